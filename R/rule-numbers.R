# The numbers of a table, given its factors. A forest stays a forest when some of its nodes are held
# fixed, so the tests for numbers can test a tree on these. They cannot test more parents, since
# holding a child fixed joins its parents.

# Two columns always form a tree.
least_numbers <- 3

# The numbers need this many rows beyond those that the factors' levels use up.
least_spare_rows <- 10

# They are the table itself if it has no factors, and NULL if there can be none.
numbers_of <- function(table) {
  if (is_numeric_table(table)) {
    return(table)
  }
  numbers <- cached(table, "numbers", numbers_given_factors(table))
  if (is.character(numbers)) {
    return(NULL)
  }
  if (is_serial(table)) with_discounts(numbers, table$discounts$numbers) else numbers
}

# Why there can be none.
why_no_numbers <- function(table) {
  cached(table, "numbers", numbers_given_factors(table))
}

# The factors that the numbers are tested given.
given_factors <- function(table) {
  numbers_of(table)$given_factors
}

# A table of the numbers and the ordered columns' codes, with the factors among its covariates. If
# there can be none, a phrase that says why. It has at most so many rows.
numbers_given_factors <- function(table, most = rows_given_factors(table)) {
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
  numbers <- with_discounts(keep_columns(part, Filter(is_free, seq_len(table$p))), NULL)
  numbers <- with_codes_as_numbers(numbers, which(numbers$kinds == "ordered"))
  numbers$incomplete <- has_missing(numbers$data)
  numbers$given_factors <- names(given)
  numbers <- with_more_covariates(numbers, given)
  if (free_rows(numbers) < least_spare_rows) {
    return("its factors' levels use up its rows")
  }
  testable_numbers(numbers)
}

# Whether `values` are constant within the levels of one of the `factors`. Such a number is held
# fixed with them, and so is left out.
is_decided <- function(values, factors) {
  known <- which(!is.na(values))
  is_constant <- function(codes) all(values[known] == values[known][match(codes, codes)])
  any(vapply(factors, function(factor) is_constant(as.integer(factor)[known]), NA))
}

# The `numbers` with a sample and discounts, where those apply. Several factors may decide a number
# together, and it is then left out too.
testable_numbers <- function(numbers) {
  if (numbers$p < least_numbers) {
    return("fewer than three of its numbers vary within the factors' levels")
  }
  attempt <- function() {
    if (!numbers$incomplete) {
      return(with_sample(numbers))
    }
    check_values(numbers)
    check_collinear(numbers, needs(kept = numbers$names))
    numbers
  }
  found <- tryCatch(attempt(), bnsparsity_error = identity)
  if (!inherits(found, "error")) {
    with_discounts(found, unit_discounts(found))
  } else if (found$kind %in% c("constant", "explained")) {
    testable_numbers(keep_columns(numbers, which(!numbers$names %in% found$columns)))
  } else {
    "some of its numbers follow from others"
  }
}
