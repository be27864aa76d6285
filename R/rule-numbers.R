# The numbers of a table, given its factors. A forest stays a forest when some of its nodes are held
# fixed, so the tests for numbers can test a tree on these. They cannot test more parents, since
# holding a child fixed joins its parents.

# Two columns always form a tree.
least_numbers <- 3

# The numbers need this many rows beyond those that the factors' levels use up.
least_spare_rows <- 10

# The table with its `numbers`, or with the reason why there are `no_numbers`. A table of numbers
# alone needs neither. Their sample lasts until the `caller` ends.
with_numbers <- function(table, caller = parent.frame()) {
  if (is_numeric_table(table) || !is.null(table[["numbers"]] %||% table[["no_numbers"]])) {
    return(table)
  }
  found <- numbers_given_factors(table, caller)
  table[[if (is.character(found)) "no_numbers" else "numbers"]] <- found
  table
}

numbers_of <- function(table) {
  if (is_numeric_table(table)) table else table[["numbers"]]
}

# A table of the numbers and the ordered columns' codes, with the factors among its covariates. If
# there can be none, a phrase that says why. It has at most so many rows.
numbers_given_factors <- function(table, caller, most = rows_given_factors(table)) {
  factors <- which(table$kinds == "factor")
  if (table$p - length(factors) < least_numbers) {
    return("it has fewer than three columns of numbers")
  }
  rows <- which(Reduce(`&`, lapply(table$data[factors], Negate(is.na)), rep(TRUE, table$rows)))
  if (length(rows) < least_complete_share * table$rows) {
    gappy <- table$names[intersect(factors, columns_where(table, anyNA))]
    return(paste("over a quarter of the rows lack",
                 enumerate(encodeString(shortened(gappy, 20), quote = "`"), "or", most = 2)))
  }
  rows <- rows[spread_evenly(length(rows), min(length(rows), most))]
  part <- take_rows(table, rows)
  given <- labelled_columns(keep_columns(part, factors))
  is_free <- function(j) table$kinds[[j]] != "factor" && !is_decided(table_column(part, j), given)
  numbers <- as_numbers(keep_columns(part, Filter(is_free, seq_len(table$p))))
  numbers$given_factors <- names(given)
  numbers <- with_basis(with_more_covariates(numbers, given))
  if (free_rows(numbers) < least_spare_rows) {
    return("its factors' levels use up its rows")
  }
  testable_numbers(numbers, caller)
}

# Whether `values` are constant within the levels of one of the `factors`. Such a number is held
# fixed with them, and so is left out.
is_decided <- function(values, factors) {
  known <- which(!is.na(values))
  is_constant <- function(codes) all(values[known] == values[known][match(codes, codes)])
  any(vapply(factors, function(factor) is_constant(as.integer(factor)[known]), NA))
}

as_numbers <- function(table) {
  table$kinds[] <- "numeric"
  table$levels[] <- 0L
  table[c("incomplete", "discounts")] <- list(anyNA(table$data, recursive = TRUE), NULL)
  table
}

# The `numbers` with a sample and discounts, where those apply. Several factors may decide a number
# together, and it is then left out too.
testable_numbers <- function(numbers, caller) {
  if (numbers$p < least_numbers) {
    return("fewer than three of its numbers vary within the factors' levels")
  }
  attempt <- function() {
    if (!numbers$incomplete) {
      return(with_sample(numbers, caller = caller))
    }
    check_values(numbers)
    check_collinear_with_gaps(numbers)
    numbers
  }
  found <- tryCatch(attempt(), bnsparsity_error = identity)
  if (!inherits(found, "error")) {
    with_discounts(found)
  } else if (found$kind %in% c("constant", "explained")) {
    testable_numbers(keep_columns(numbers, which(!numbers$names %in% found$columns)), caller)
  } else {
    "some of its numbers follow from others"
  }
}

# The observations that are left once the covariates have been fitted.
free_rows <- function(table) {
  table$n - if (is.null(table$covariates)) 0 else ncol(covariate_basis(table))
}
