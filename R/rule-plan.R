# The one plan of tests: which of them a table gets, for a limit on the parents or for a graph.
#
# A *hypothesis* is from at_most() or given_graph(). Its *plan* is a list of stages, and it is
# refuted only if every stage rejects. A stage has `shares` of the level, named by their tests, and
# rejects if any of those does. R/rule-runner.R runs it.

# A limit of `k` parents. One that the user `is_asking` for runs even past its budget. If only the
# decision counts, it `is_brief`. `acyclic` is as the user gave it.
at_most <- function(k, is_asking = FALSE, is_brief = FALSE, acyclic = NULL) {
  as.list(environment())
}

# A graph, with what it has `implied` by graph_claims(), and whether every node `is_measured`.
given_graph <- function(implied, is_measured) {
  as.list(environment())
}

is_graph <- function(hypothesis) {
  is.null(hypothesis[["k"]])
}

is_tree <- function(hypothesis) {
  isTRUE(hypothesis[["k"]] == 1)
}

# A stage runs on its `table`. A `lazy` one runs no more tests once one rejects.
new_stage <- function(shares, table, lazy = FALSE) {
  as.list(environment())
}

# The plan for a `hypothesis`, on a table of which examine() has `found` all this.
test_plan <- function(found, hypothesis) {
  checked <- function(shares, ...) new_stage(shares, found$table, ...)
  plan <- if (is_tree(hypothesis)) {
    list(first = new_stage(first_shares(found$whole), found$whole),
         confirming = if (any(found$checks$flagged)) checked(confirming_shares(found)))
  } else {
    list(first = checked(if (needs_robust(found)) c(robust = 1) else
      linear_shares(found, hypothesis)))
  }
  plan <- Filter(Negate(is.null), plan)
  is_robust <- identical(names(plan[[length(plan)]]$shares), "robust")
  shares <- if (!is_robust) guarding_shares(found, hypothesis)
  plan$guarding <- if (!is.null(shares)) checked(shares, lazy = TRUE)
  plan
}

# The tests of a tree, as in ?"bnsparsity-verdict". "exact" is the stronger when many nodes have a
# second parent, and "local" when few do. In up to 500 rows the robust test has too little power to
# confirm alone. The bootstrap that joins it drifts above its level on curves, so it gets more than
# half only in a small table.
tree_shares <- list(
  tall = list(first = c(exact = 0.8, local = 0.2), confirming = c(robust = 1)),
  medium = list(first = c(exact = 0.8, local = 0.2), confirming = c(bootstrap = 0.5, robust = 0.5)),
  small = list(first = c(exact = 0.8, local = 0.2), confirming = c(bootstrap = 0.8, robust = 0.2)),
  square = list(first = c(exact = 0.4, residuals = 0.4, local = 0.2),
                confirming = c(bootstrap = 0.25, residuals = 0.25, robust = 0.5)),
  wide = list(first = c(residuals = 0.8, local = 0.2),
              confirming = c(residuals = 0.5, robust = 0.5)),
  other = list(first = c(local = 1), confirming = c(robust = 1)),
  factors = list(first = c(robust = 1), confirming = c(robust = 1))
)

# Beside factors, the robust test takes this share from the tests of the numbers, since it alone
# sees the factors' own parents. It has too little power to earn that in confirming a small table.
robust_share <- 0.3

# The resampling tests take at most this many rows. Past them, their curves are too coarse, and the
# checks are sure to see a curve that matters.
most_resampled <- 500

# By this size the bootstrap's rate has doubled on quadratic edges.
drift_rows <- 100

# The row of `tree_shares` for a table.
kind_of <- function(table) {
  numbers <- numbers_of(table)
  if (is.null(numbers)) {
    return("factors")
  }
  rows <- free_rows(numbers) / mean_discount(numbers)
  takes_residuals <- rows < 2 * numbers$p && is.null(why_no_residuals(numbers))
  if (!is.null(why_unfilled(numbers))) {
    "other"
  } else if (rows < numbers$p + 1) {
    if (takes_residuals) "wide" else "other"
  } else if (!numbers$has_rows || numbers$rows > most_resampled) {
    "tall"
  } else if (takes_residuals) {
    "square"
  } else {
    if (numbers$rows > drift_rows) "medium" else "small"
  }
}

# Why the residuals' test cannot run on `numbers` that are too wide for the deviance, or NULL.
why_no_residuals <- function(numbers) {
  if (!numbers$has_rows) {
    return("it is a covariance matrix of too few rows")
  }
  rows <- length(unrelated_rows(numbers, most_resampled))
  if (rows - (numbers$n - free_rows(numbers)) < least_spare_rows) {
    paste("it has too few", if (has_units(numbers)) "units" else
      if (is_serial(numbers)) "independent rows" else "rows")
  } else if (200 * draw_cost(numbers, rows) > budgets[["tree"]]) {
    "it has too many columns to resample"
  }
}

# The tests of a tree for the columns as they are, taking no notice of their shape.
first_shares <- function(table) {
  beside_factors(tree_shares[[kind_of(table)]]$first, table)
}

beside_factors <- function(shares, table) {
  others <- shares[names(shares) != "robust"]
  if (is_numeric_table(table) || length(others) == 0) {
    return(shares)
  }
  others <- (1 - robust_share) * others
  c(others, robust = 1 - sum(others))
}

# The tests of a tree that withstand all that was `found`. Faults in the rows are met by running
# them on found$table, with its discounts.
confirming_shares <- function(found) {
  table <- found$table
  problems <- found$checks$check[found$checks$flagged]
  if (all(problems %in% row_checks)) {
    return(first_shares(table))
  }
  kind <- kind_of(if (is_serial(table)) with_discounts(table, NULL) else table)
  is_resampled <- !kind %in% c("tall", "other", "factors")
  if (is_resampled && (effects_check %in% problems || !is.null(cut_off_pair(numbers_of(table))))) {
    kind <- "other"
  }
  shares <- tree_shares[[kind]]$confirming
  if ("residuals" %in% names(shares) && !is.null(why_no_residuals(numbers_of(table)))) {
    shares <- shares[names(shares) != "residuals"]
  }
  if (kind == "small") shares else beside_factors(shares / sum(shares), table)
}

# The tests of a higher limit or of a graph, for numbers of no other shape than the normal one.
linear_shares <- function(found, hypothesis) {
  table <- found$table
  k <- hypothesis[["k"]]
  has_rows <- free_rows(table) / mean_discount(table) >= table$p + 1
  has_moments <- has_sample(table) || table$incomplete && is.null(why_unfilled(table))
  if (!has_rows || !has_moments || isFALSE(hypothesis[["is_measured"]])) {
    c(local = 1)
  } else if (!is_graph(hypothesis) && (k + 1 >= table$p || rs_is_complete(table$p, k))) {
    c(exact = 1)
  } else {
    c(local = 0.5, exact = 0.5)
  }
}

# In a small table, the other tests take a parent's misfit for a missing arc, and the checks can
# miss it. So one of these two must reject as well. As they can only undo a rejection, they need not
# share the level.
guarding_shares <- function(found, hypothesis) {
  numbers <- numbers_of(found$table)
  rows <- numbers$n / mean_discount(numbers)
  if (numbers$has_rows && rows <= max(most_resampled, 2 * numbers$p)) {
    # A regression takes the rows that have both a child and its parent.
    present <- if (numbers$incomplete) mean(!is.na(table_matrix(numbers))) else 1
    flips <- flips_share(rows * present^2, hypothesis)
    c(flips = if (!isFALSE(hypothesis[["is_measured"]])) flips, robust = 1)
  }
}

# In under 100 rows the sign-flip test is conservative, and gets up to four times the level. Above a
# tree it tests the graph that fits best, and so is conservative in twice as many.
flips_share <- function(rows, hypothesis) {
  enough <- if (isTRUE(hypothesis[["k"]] > 1)) 200 else 100
  min(max(enough / rows, 1), 4)
}

# Whether a higher limit or a graph needs the robust test.
needs_robust <- function(found) {
  !is_numeric_table(found$table) || nrow(shape_faults(found)) > 0
}

# Why it does, or NULL.
reason_for_robust <- function(found) {
  others <- found$table$names[found$table$kinds != "numeric"]
  if (length(others) > 0) {
    paste(quote_names(others, most = 4), plural(length(others), "is", "are"), "not numeric")
  } else if (needs_robust(found)) {
    faults <- shape_faults(found)
    paste0("the checks found ", enumerate(describe_findings(faults)),
           if ("few distinct values" %in% faults$check) ". If those are codes, use factor()")
  }
}

shape_faults <- function(found) {
  found$checks[found$checks$flagged & !found$checks$check %in% row_checks, ]
}

has_row_faults <- function(found) {
  any(found$checks$flagged & found$checks$check %in% row_checks)
}
