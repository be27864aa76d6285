# The limits above a tree, and the fewest parents that some node needs.
#
# A network within one limit is within every higher one. So the limits are tested in turn, and none
# is refuted unless all those below it are.

# What was `judged` of the lower limits, followed by the verdicts on higher ones. They end at the
# first that stands or cannot be tested, or at the `last`. `...` are for at_most().
climb_limits <- function(found, judged, level, B, last = Inf, ...) {
  while (length(judged) < last && judged[[length(judged)]]$verdict == "refuted") {
    judged <- c(judged, list(judge_above(found, judged, length(judged) + 1L, level, B, ...)))
  }
  judged
}

# The verdict on a limit of `k`, which is no stronger than the last of those on `lower` ones.
judge_above <- function(found, lower, k, level, B, ...) {
  judged <- judge(found, at_most(k, ...), level, B)
  below <- lower[[length(lower)]]
  judged$p.value <- max(judged$p.value, below$p.value)
  if (judged$verdict == "refuted" && below$verdict != "refuted") {
    judged$verdict <- "inconclusive"
  }
  if (judged$verdict != "not refuted") {
    judged$is_borderline <- judged$is_borderline || below$is_borderline
  }
  judged
}

# The `bound` that such a list gives, and the same as `untested` if that limit could not be tested.
# With p - 1 parents allowed, any distribution fits.
reached_bound <- function(judged, table) {
  k <- length(judged)
  list(bound = k, untested = if (length(judged[[k]]$results) == 0 && k + 1 < table$p) k)
}

# The same by the Gaussian tests alone, which take no notice of the checks.
linear_bound <- function(found, judged, level, B) {
  if (!is_numeric_table(found$whole)) {
    return(list(bound = NA_integer_))
  }
  # These have had the very same tests.
  judged <- if (any(found$checks$flagged)) judged[1] else judged
  plain <- list(table = found$whole, checks = found$checks[0, ])
  while (has_rejection(judged[[length(judged)]]$first)) {
    hypothesis <- at_most(length(judged) + 1L, is_brief = TRUE)
    plan <- test_plan(plain, hypothesis)["first"]
    judged <- c(judged, list(judge(plain, hypothesis, level, B, plan)))
  }
  reached_bound(judged, found$whole)
}

# An assessment's `bound` and `linear.bound` above the verdict on a `tree`. `untested` has the
# limits at which either had to stop, and `bound.rows` the fewest rows that a higher limit was
# tested on, if those are not all.
find_bounds <- function(found, tree, level, B) {
  judged <- climb_limits(found, list(tree), level, B, is_brief = TRUE)
  held <- reached_bound(judged, found$table)
  linear <- linear_bound(found, judged, level, B)
  rows <- min(unlist(lapply(judged[-1], function(own) tests_table(own$results)$n)), Inf)
  list(
    bound = held$bound, linear.bound = linear$bound,
    untested = c(bound = held$untested, linear.bound = linear$untested),
    bound.rows = if (rows < found$table$n) rows
  )
}

# The `bound` of an assessment with the default settings.
least_unrefuted <- function(found, level = 0.05, B = 999) {
  length(climb_limits(found, list(judge_tree(found, level, B)), level, B, is_brief = TRUE))
}

# The columns that break a refuted limit of `k` in any causal order, if peeling finds some.
find_witness <- function(found, k, level) {
  test <- if (needs_robust(found)) "robust" else "local"
  rows <- rows_to_take(test, found$table, at_most(k, is_asking = TRUE))
  if (!is.na(rows)) {
    tested <- thinned(found$table, rows)
    run_test(test, tested, k, level, decide = TRUE, witness = TRUE)$witness
  }
}
