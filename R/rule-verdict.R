# The rule of assess_sparsity(): which tests the checks call for, and what follows from them.

# The `checks`, and what answers them: a `source` without repeated rows, a `discount` of its
# size, and whether the tests must be `robust`. `adjusted` says if the rows needed either.
examine <- function(source) {
  numeric <- is_numeric_table(source$table)
  if (numeric && !source_sample(source)$has_rows) {
    return(list(checks = diagnose_shape(source), source = source, discount = 1, robust = FALSE,
                adjusted = FALSE))
  }
  repeats <- diagnose_repeats(source)
  if (!is.null(repeats$copies)) {
    distinct <- !seq_len(source$table$rows) %in% repeats$copies
    source <- new_source(keep_rows(source$table, distinct), quiet = TRUE)
  }
  shape <- diagnose_shape(source)
  order <- diagnose_order(source)
  list(
    checks = list2DF(Map(c, shape, order$checks, repeats$checks)), source = source,
    discount = order$discount, robust = !numeric || any(shape$flagged),
    adjusted = order$checks$flagged || repeats$checks$flagged, edges = order$edges
  )
}

gaussian_tree_method <- function(source, discount = 1) {
  if (source_size(source) / discount < source$table$p + 1) "local" else "exact"
}

# The test for the columns as they are, taking no notice of the checks.
first_method <- function(source) {
  if (is_numeric_table(source$table)) gaussian_tree_method(source) else "robust"
}

# Up to this size the robust test has too little power to confirm alone. The bootstrap that
# joins it runs at half the level, which absorbs its drift.
bootstrap_rows <- 500

# The tests that withstand all that was found. There are none to run if the first one does.
confirming_methods <- function(found) {
  source <- found$source
  if (!is_numeric_table(source$table)) {
    return(if (found$adjusted) "robust")
  }
  if (!found$robust) {
    return(if (found$adjusted) gaussian_tree_method(source, found$discount))
  }
  small <- source$table$rows <= bootstrap_rows && source_size(source) > source$table$p
  c(if (small) "bootstrap", "robust")
}

# One tree test's result, or NULL if it cannot run on these data.
try_tree_test <- function(method, source, level, B, discount = 1) {
  if (method != "robust") {
    test <- function() run_tree_test(source_sample(source), method, B, level, discount)
    return(tryCatch(test(), bnsparsity_error_ranks = function(error) NULL))
  }
  if (search_work(source$table, method, 1) <= limits$work) {
    run_search(source, method, 1, level, discount)
  }
}

# The `tests` table, the `verdict`, and any `witness` from the local tree test.
judge_tree <- function(source, found, level, B) {
  first <- first_method(source)
  if (first == "robust") {
    check_work(source$table, first, 1)
  }
  results <- stats::setNames(list(try_tree_test(first, source, level, B)), first)
  rejected <- results[[1]]$p.value <= level
  methods <- if (rejected) confirming_methods(found)
  # Either of two confirming tests will do, so they share the level.
  share <- level / length(methods)
  confirming <- lapply(methods, try_tree_test, found$source, share, B, found$discount)
  names(confirming) <- sprintf(if (found$adjusted) "%s (adjusted)" else "%s", methods)
  results <- c(results, Filter(Negate(is.null), confirming))
  decisive <- length(results)
  if (first == "exact") {
    fit <- fit_largest(source$sample, eigen_settings("calibrated"), 1)
    results$eigenvalue <- c(list(statistic = fit$statistic), calibrate(source$sample, fit, 1, B))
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
bound_beyond_tree <- function(source, method, level, discount = 1) {
  refutes <- function(k) refutes_parents(source, method, k, level, discount)
  climb(source, method, refutes, first = 2L, budget = limits$work / 10)
}

# `bound` and `linear.bound`, and in `untested` the limits at which either had to stop.
find_bounds <- function(source, found, judged, level) {
  one <- list(bound = 1L)
  linear <- if (!is_numeric_table(source$table)) {
    list(bound = NA_integer_)
  } else if (judged$verdict == "not refuted") {
    one
  } else {
    bound_beyond_tree(source, "gaussian", level)
  }
  held <- if (judged$verdict != "refuted") {
    one
  } else if (found$robust || found$adjusted) {
    method <- if (found$robust) "robust" else "gaussian"
    bound_beyond_tree(found$source, method, level, found$discount)
  } else {
    linear
  }
  list(
    bound = held$bound, linear.bound = linear$bound,
    untested = c(bound = held$untested, linear.bound = linear$untested)
  )
}
