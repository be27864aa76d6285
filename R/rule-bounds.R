# What assess_sparsity() shows above a refuted tree: the fewest parents that some node needs.

# The bound above a refuted tree, and the fewest `rows` that a limit was tested on.
bound_beyond_tree <- function(table, robust, level, serial = NULL) {
  if (!robust) {
    table <- mostly_complete(table)
  }
  fewest <- table$rows
  reached <- climb(table, first = 2L, function(k) {
    tests <- if (robust) "robust" else linear_tests(table, k, mean_discount(serial))
    is_curved <- robust && k > 2 && any(table$kinds != "factor")
    rows <- rows_within(table, tests, k, if (is_curved) "curved" else "bound")
    if (rows < min(table$rows, least_thinned) || rows_for(table, tests) < k + 3) {
      return(NA)
    }
    fewest <<- min(fewest, rows)
    refutes_parents(thinned(table, rows, environment()), tests, k, level, serial, "acyclic_bound")
  })
  c(reached, list(rows = if (fewest < table$rows) fewest))
}

# `bound` and `linear.bound`, in `untested` the limits at which either had to stop, and in
# `bound.rows` the rows that the highest limits were tested on, if those are not all.
find_bounds <- function(table, found, verdict, level) {
  one <- list(bound = 1L)
  linear <- if (!is_numeric_table(table)) {
    list(bound = NA_integer_)
  } else if (verdict == "not refuted") {
    one
  } else {
    bound_beyond_tree(table, robust = FALSE, level, units_serial(table))
  }
  held <- if (verdict != "refuted") {
    one
  } else if (needs_robust(found) || has_row_faults(found)) {
    bound_beyond_tree(found$table, needs_robust(found), level, found$serial)
  } else {
    linear
  }
  list(
    bound = held$bound, linear.bound = linear$bound,
    untested = c(bound = held$untested, linear.bound = linear$untested), bound.rows = held$rows
  )
}
