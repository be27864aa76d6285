# The one runner. It takes a plan from R/rule-plan.R through its stages, and draws the verdict.

# The `verdict` on a `hypothesis`, with its `p.value` and whether it `is_borderline`. `results` has
# each test that ran, by name, and `deciding` is the one that gave the p-value. There are none if
# the hypothesis could not be tested. The results of the `first` stage may be known already.
judge <- function(found, hypothesis, level, B, plan = test_plan(found, hypothesis), first = NULL) {
  # The draws have a seed of their own, so that trying other seeds cannot change a verdict.
  run <- function(stage, ...) with_own_seed(run_stage(stage, hypothesis, level, B, ...))
  first <- first %||% run(plan$first)
  stages <- list(first = first)
  # Where the rows are at fault, the first tests of a tree took no notice of that.
  is_adjusted <- is_tree(hypothesis) && has_row_faults(found)
  known <- if (is_adjusted) list() else first
  for (name in names(plan)[-1]) {
    if (!all(vapply(stages, has_rejection, NA))) {
      break
    }
    stages[[name]] <- run(plan[[name]], known)
    # A test that serves in several stages is listed once, with the least level at which it rejects.
    fresh <- setdiff(names(stages[[name]]), if (name == "guarding") rejecting_tests(known))
    known[fresh] <- stages[[name]][fresh]
  }
  p_values <- vapply(stages, function(results) min(shared_p_values(results, level), 1), 0)
  last <- stages[[which.max(p_values)]]
  results <- if (!is_adjusted) known else c(first, lapply(known, replace, "adjusted", TRUE))
  list(
    verdict = verdict_of_stages(vapply(stages, has_rejection, NA)),
    p.value = if (length(last) > 0) max(p_values) else NA_real_,
    is_borderline = any(p_values > level / 1.5 & p_values < min(1.5 * level, 1)),
    results = results, first = first,
    deciding = strongest_of(last, level) %||% strongest_of(first, level)
  )
}

verdict_of_stages <- function(rejects) {
  if (all(rejects)) "refuted" else if (rejects[[1]]) "inconclusive" else "not refuted"
}

rejecting_tests <- function(results) {
  names(Filter(function(result) result$rejects, results))
}

has_rejection <- function(results) {
  length(rejecting_tests(results)) > 0
}

# For each of the `results` of a stage: the least level at which it would reject, with its share.
shared_p_values <- function(results, level) {
  vapply(results, function(result) result$p.value * level / result$level, 0)
}

strongest_of <- function(results, level) {
  if (length(results) > 0) results[[which.min(shared_p_values(results, level))]]
}

# The verdict on a tree. A table that allows no test of one, even in few of its rows, is refused.
judge_tree <- function(found, level, B, hypothesis = at_most(1), first = NULL) {
  judged <- judge(found, hypothesis, level, B, first = first)
  if (length(judged$first) == 0) {
    check_work(found$whole, if (is_numeric_table(found$whole)) "local" else "robust", 1)
  }
  judged
}

# The witness of the local test of a tree, if that was of all the columns and found one.
tree_witness <- function(found, judged) {
  if (is_numeric_table(found$whole)) judged$first$local$witness
}

# Where only faults in the rows may stand in the way: what follows if the rows are independent.
judge_as_independent <- function(found, hypothesis, judged, level, B) {
  stands <- if (is_tree(hypothesis)) "inconclusive" else c("inconclusive", "not refuted")
  if (!judged$verdict %in% stands || !has_row_faults(found)) {
    return(NULL)
  }
  trusting <- examine(found$whole, independent = TRUE)
  first <- if (is_tree(hypothesis)) judged$first
  judge(trusting, hypothesis, level, B, first = first)[c("verdict", "p.value")]
}

# The results of those tests of the `stage` that can run, by name. Some may be `known` already.
run_stage <- function(stage, hypothesis, level, B, known = NULL) {
  results <- list()
  tests <- names(stage$shares)
  stage$numbers <- numbers_of(stage$table)
  if (any(c("exact", if (is_tree(hypothesis)) "local") %in% tests)) {
    stage$numbers <- filled_within_budget(stage$numbers, hypothesis)
  }
  is_lazy <- stage$lazy || isTRUE(hypothesis[["is_brief"]])
  for (test in tests) {
    is_open <- !has_rejection(results)
    if (any(is_open, !is_lazy, !is.null(known[[test]]))) {
      results[[test]] <- stage_result(test, stage, hypothesis, level, B, known[[test]], is_open)
    }
  }
  results
}

# That of one `test`, or NULL. The stage `is_open` if no test of it has rejected yet.
stage_result <- function(test, stage, hypothesis, level, B, known, is_open) {
  share <- min(level * stage$shares[[test]], (1 + level) / 2)
  result <- known
  if (!serves_again(known, share, is_open)) {
    acyclic <- acyclic_for(hypothesis, share, is_open, names(stage$shares))
    result <- run_planned(test, stage, hypothesis, share, B, acyclic)
    if (is.null(result)) {
      return(NULL)
    }
    result$allows_cycles <- test %in% c("local", "robust") && is_tree(hypothesis) && !is_open
  }
  replace(result, c("level", "rejects", "decisive"), list(share, result$p.value <= share, TRUE))
}

# Whether a `result` of one stage is all that a later one needs, at that `level`. It is not if it
# was found without the search that allows no cycle, and the verdict now turns on that.
serves_again <- function(result, level, is_open) {
  !is.null(result) && !(isTRUE(result$allows_cycles) && is_open && result$p.value > level)
}

# The search that allows no cycle is the costliest part. It is needless unless the stage `is_open`,
# and above a tree if the exact test is among its `tests`.
acyclic_for <- function(hypothesis, level, is_open, tests) {
  if (isTRUE(hypothesis[["acyclic"]])) {
    acyclic_search("acyclic")
  } else if (is_graph(hypothesis) || isFALSE(hypothesis[["acyclic"]]) || !is_open) {
    NULL
  } else if (is_tree(hypothesis)) {
    acyclic_search("acyclic_tree", level)
  } else if (!"exact" %in% tests) {
    acyclic_search("acyclic_bound", level)
  }
}

# The paper's test is reported where it can run, and decides nothing.
eigenvalue_test <- function(found, level, B) {
  if (can_be_exact(found$table, eigen_discount(found$table))) {
    settings <- eigen_settings("calibrated")
    sample <- eigen_sample(found$table, settings)
    fit <- fit_largest(sample, settings, 1)
    p_value <- calibrate(sample, fit, 1, B)$p.value
    list(eigenvalue = list(
      statistic = fit$statistic, p.value = p_value, level = level, rejects = p_value <= level,
      decisive = FALSE, n = found$table$n
    ))
  }
}

tests_table <- function(results) {
  types <- list(statistic = 0, p.value = 0, rejects = NA, decisive = NA, level = 0, n = 0)
  column <- function(type, name) unname(vapply(results, `[[`, type, name))
  adjusted <- unname(vapply(results, function(result) isTRUE(result$adjusted), NA))
  list2DF(c(list(test = sprintf("%s%s", names(results), ifelse(adjusted, " (adjusted)", ""))),
            Map(column, types, names(types)),
            list(method = as.character(names(results)), adjusted = adjusted)))
}

# The fields that an htest takes from what was `judged`. Where no test could confirm a rejection,
# nothing is shown, and the p-value is 1.
judged_fields <- function(judged) {
  p_value <- if (is.na(judged$p.value)) 1 else judged$p.value
  tests <- tests_table(judged$results)
  deciding <- judged$deciding
  is_far <- !is.null(deciding$log.p.value) && p_value < 1e-300
  underflow <- if (is_far) deciding$log.p.value - log(deciding$p.value) else 0
  c(deciding[intersect(c("statistic", "parameter"), names(deciding))], list(
    p.value = p_value, log.p.value = log(p_value) + underflow, verdict = judged$verdict,
    borderline = judged$is_borderline, tests = tests,
    p.values = stats::setNames(tests$p.value, tests$test),
    complete = !any(vapply(judged$results, function(result) isFALSE(result$complete), NA))
  ))
}

tests_run <- function(judged) {
  unique(names(judged$results))
}

# Such as "exact, local and flips".
judged_title <- function(judged) {
  if (length(judged$results) > 0) enumerate(tests_run(judged)) else "no test could run"
}
