# What a reader of an assessment should know. The print has the first caveat, and the summary all.

main_caveat <- function(x) {
  caveats(x)[[1]]
}

# The most important first. Each fits three lines of the print.
caveats <- function(x) {
  of_checks <- c(rows_caveats(x), shape_caveat(x))
  c(
    if (x$verdict == "inconclusive") c(misfit_caveat(x), of_checks),
    if (!x$has.rows) "a covariance matrix cannot be checked for outliers, curves or a series.",
    lower_first(x$search.note),
    if (x$n <= length(x$tree$nodes) && x$has.rows) {
      paste("there are no more rows than variables.", transposed_hint)
    },
    if (x$verdict != "inconclusive") of_checks,
    if (!is.null(x$comparison.rows)) {
      paste("incomplete rows were used, taking values as missing at random.", comparison_text(x))
    },
    lower_first(thinning_text(x)),
    if (length(x$untested) > 0) lower_first(untested_text(min(x$untested))),
    general_caveat(x)
  )
}

# The sign-flip test runs only once all the earlier stages have rejected.
misfit_caveat <- function(x) {
  if ("flips" %in% x$tests$method) {
    paste("in so few rows, a curve or a very strong edge can pass for a second parent, above all",
          "at a hub. More rows could settle it.")
  }
}

general_caveat <- function(x) {
  if (x$verdict == "refuted") {
    "a hidden common cause, or noise in a measurement, can also show as an extra parent."
  } else if (isTRUE(in_degree(x$network) > 1) && any(grepl("interaction", edge_forms(x$network)))) {
    "the tests look at pairs of columns, and can miss parents that act only together."
  } else {
    "the tests can miss a second parent that is weak, above all in few rows."
  }
}

is_flagged <- function(x, check) {
  x$checks$flagged & x$checks$check == check
}

# A discount is a caveat only if the verdict turns on it, or if it is large.
rows_caveats <- function(x) {
  is_open <- x$verdict == "inconclusive"
  copies <- x$checks$statistic[is_flagged(x, "repeated rows")]
  turns <- is_open && length(copies) == 0 && !identical(x$if.independent$verdict, "inconclusive")
  is_large <- is_discounted(x) && x$discount >= 2
  is_series <- all(any(is_flagged(x, "dependent rows")), any(turns, is_large))
  remedy <- if (is_open) " If they are independent units, pass `independent = TRUE`."
  c(
    if (length(copies) > 0) {
      paste0(counted(copies, "row repeats", "rows repeat"), " an earlier one, so such copies were ",
             "left out.", remedy)
    },
    if (is_series) {
      paste0("neighbouring rows are alike, so the verdict counts them as fewer. Use `id` for ",
             "repeated measures, or `lags` in a search for a series.", remedy)
    },
    if (!is_series) search_discount_caveat(x),
    if (is_large && !is.null(x[["units"]])) {
      paste0("a unit's rows are alike, so the tests count every ", format(x$discount, digits = 2),
             " as one, on average. More units would tell more than more rows in each.")
    }
  )
}

search_discount_caveat <- function(x) {
  discount <- x$network[["discount"]]
  if (is.null(x[["units"]]) && isTRUE(discount >= 1.5)) {
    paste0("neighbouring rows are alike, so the search counts every ", format(discount, digits = 2),
           " as one, and draws fewer arcs. If they are independent, pass `independent = TRUE`.")
  }
}

is_discounted <- function(x) {
  is_adjusted <- !is.null(x[["units"]]) || any(x$tests$adjusted)
  x$discount >= 1.1 && is_adjusted
}

shape_caveat <- function(x) {
  checks <- x$checks[x$checks$flagged & !x$checks$check %in% row_checks, ]
  # Faults of shape make the tests reject too often, so they do not weaken a tree that stands.
  if (x$verdict == "not refuted") {
    checks <- checks[checks$check == "few distinct values", ]
  }
  if (nrow(checks) == 0) {
    return(NULL)
  }
  # Changing slopes and codes have their own remedies, so they come first.
  checks <- checks[order(!checks$check %in% c(effects_check, "few distinct values")), ]
  worst <- checks[1, ]
  worst[c("column", "given")] <- list(shortened(worst$column, 20), shortened(worst$given, 20))
  found <- describe_findings(worst)
  remedy <- if (worst$check == "few distinct values") {
    "If those are codes, use factor()."
  } else if (x$verdict == "refuted") {
    "The verdict allows for that."
  } else if (worst$check == effects_check) {
    "Assess each group alone."
  } else {
    "A transformation, or more rows, could settle it."
  }
  paste0("the checks found ", enumerate(c(found, checks$check[-1])), ". ", remedy)
}

# Where a test had too many rows for its budget, or could not run at all.
thinning_text <- function(x) {
  tests <- x$tests
  copies <- sum(x$checks$statistic[is_flagged(x, "repeated rows")])
  # The tests of the numbers can also lose the rows that lack a factor, or all but one of a unit's.
  is_fewer <- tests$n < x$n - copies
  is_for_work <- tests$method == "robust" | length(x[["given"]]) == 0 & tests$method != "residuals"
  thinned <- tests$n[is_fewer & is_for_work]
  is_confirmed <- any(tests$adjusted, tests$method %in% c("robust", "bootstrap", "flips"))
  c(
    if (x$verdict == "inconclusive" && !is_confirmed) "The robust test is too much work here.",
    if (length(thinned) > 0) paste0("For its work, a test used ", thinned_text(min(thinned)), "."),
    if (any(is_fewer & !is_for_work)) {
      paste0("A test of the numbers had only ", counted(min(tests$n[!is_for_work]), "row"), ".")
    },
    if (!is.null(x$bound.rows)) {
      paste0("The tests of more parents used as few as ", thinned_text(x$bound.rows), ".")
    }
  )
}
