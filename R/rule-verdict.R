# The rule of assess_sparsity(): which tests the checks call for, and what follows from them.

# The `checks`, and what answers them: a `table` without repeated rows, a `discount` of its
# size, and whether the tests must be `robust`. `adjusted` says if the rows needed either.
examine <- function(table, caller = parent.frame()) {
  numeric <- is_numeric_table(table)
  if (numeric && !table$has_rows) {
    return(list(checks = diagnose_shape(table), table = table, discount = 1, robust = FALSE,
                adjusted = FALSE))
  }
  repeats <- diagnose_repeats(table)
  if (!is.null(repeats$copies)) {
    distinct <- !seq_len(table$rows) %in% repeats$copies
    table <- keep_rows(table, distinct)
    if (numeric) {
      table <- with_sample(table, caller = caller)
    }
  }
  shape <- diagnose_shape(table)
  order <- diagnose_order(table)
  list(
    checks = list2DF(Map(c, shape, order$checks, repeats$checks)), table = table,
    discount = order$discount, robust = !numeric || any(shape$flagged),
    adjusted = order$checks$flagged || repeats$checks$flagged, edges = order$edges
  )
}

gaussian_tree_method <- function(table, discount = 1) {
  if (table$effective / discount < table$p + 1) "local" else "exact"
}

# The test for the columns as they are, taking no notice of the checks.
first_method <- function(table) {
  if (is_numeric_table(table)) gaussian_tree_method(table) else "robust"
}

# Up to this size the robust test has too little power to confirm alone. The bootstrap that
# joins it runs at half the level, which absorbs its drift.
bootstrap_rows <- 500

# The tests that withstand all that was found. There are none to run if the first one does.
confirming_methods <- function(found) {
  table <- found$table
  if (!is_numeric_table(table)) {
    return(if (found$adjusted) "robust")
  }
  if (!found$robust) {
    return(if (found$adjusted) gaussian_tree_method(table, found$discount))
  }
  small <- table$rows <= bootstrap_rows && table$effective > table$p
  c(if (small) "bootstrap", "robust")
}

# One tree test's result, or NULL if it cannot run on these data.
try_tree_test <- function(method, table, level, B, discount = 1) {
  if (method != "robust") {
    if (method == "bootstrap") {
      table <- with_sample(table, keep_rows = TRUE)
    }
    test <- function() run_tree_test(table, method, B, level, discount)
    return(tryCatch(test(), bnsparsity_error_ranks = function(error) NULL))
  }
  if (search_work(table, method, 1) <= limits$work) {
    run_search(table, method, 1, level, discount)
  }
}

# The `tests` table, the `verdict`, and any `witness` from the local tree test.
judge_tree <- function(table, found, level, B) {
  first <- first_method(table)
  if (first == "robust") {
    check_work(table, first, 1)
  }
  results <- stats::setNames(list(try_tree_test(first, table, level, B)), first)
  rejected <- results[[1]]$p.value <= level
  methods <- if (rejected) confirming_methods(found)
  # Either of two confirming tests will do, so they share the level.
  share <- level / length(methods)
  confirming <- lapply(methods, try_tree_test, found$table, share, B, found$discount)
  names(confirming) <- sprintf(if (found$adjusted) "%s (adjusted)" else "%s", methods)
  results <- c(results, Filter(Negate(is.null), confirming))
  decisive <- length(results)
  if (first == "exact") {
    fit <- fit_largest(table, eigen_settings("calibrated"), 1)
    results$eigenvalue <- c(list(statistic = fit$statistic), calibrate(table, fit, 1, B))
  }
  p_values <- unname(vapply(results, `[[`, 0, "p.value"))
  is_confirming <- seq_along(results) %in% seq_len(decisive)[-1]
  levels <- ifelse(is_confirming, share, level)
  tests <- list2DF(list(
    test = names(results), statistic = unname(vapply(results, `[[`, 0, "statistic")),
    p.value = p_values, rejects = p_values <= levels, decisive = seq_along(results) <= decisive,
    level = levels
  ))
  list(
    tests = tests, verdict = decide(rejected, length(methods) > 0, tests$rejects[is_confirming]),
    witness = results[["local"]]$witness
  )
}

decide <- function(rejected, needs_confirming, confirmed) {
  if (!rejected) {
    "not refuted"
  } else if (!needs_confirming || any(confirmed)) {
    "refuted"
  } else {
    "inconclusive"
  }
}

# The bound above a refuted tree. An assessment should be quick, so it has a smaller budget.
bound_beyond_tree <- function(table, method, level, discount = 1) {
  refutes <- function(k) refutes_parents(table, method, k, level, discount)
  climb(table, method, refutes, first = 2L, budget = limits$work / 10)
}

# `bound` and `linear.bound`, and in `untested` the limits at which either had to stop.
find_bounds <- function(table, found, judged, level) {
  one <- list(bound = 1L)
  linear <- if (!is_numeric_table(table)) {
    list(bound = NA_integer_)
  } else if (judged$verdict == "not refuted") {
    one
  } else {
    bound_beyond_tree(table, "gaussian", level)
  }
  held <- if (judged$verdict != "refuted") {
    one
  } else if (found$robust || found$adjusted) {
    method <- if (found$robust) "robust" else "gaussian"
    bound_beyond_tree(found$table, method, level, found$discount)
  } else {
    linear
  }
  list(
    bound = held$bound, linear.bound = linear$bound,
    untested = c(bound = held$untested, linear.bound = linear$untested)
  )
}
