# Runs one direct test in the core.

# Its statistic, its p-value, and what else an htest needs. To `decide` is to need only to know
# whether the p-value is within `level`, which is often much quicker. `acyclic` is NULL, or what
# acyclic_search() gives.
run_test <- function(test, table, k, level, decide = FALSE, witness = !decide, acyclic = NULL) {
  pairs <- choose(max(table$p - k, 0), 2)
  if (test == "exact") {
    job <- rs_deviance_job(table$handle, k, deviance_discount(table, pairs, level), thread_count())
    found <- run_job(job, "Searching networks")
    return(list(
      statistic = c(deviance = found$statistic), parameter = c(df = pairs),
      p.value = max(exp(found$log_p_value), .Machine$double.xmin), log.p.value = found$log_p_value,
      complete = found$complete
    ))
  }
  is_r <- test == "local" && has_sample(table)
  largest <- if (decide) level else if (is_r) NA else 1
  detail <- as.double(c(largest, if (witness) level else NA, acyclic %||% c(NA, NA)))
  job <- evidence_job(test, table, k, detail, jobs = list(
    robust = rs_robust_peeling_job, gaussian = rs_gaussian_peeling_job,
    incomplete = rs_incomplete_peeling_job
  ))
  found <- run_job(job, "Searching sets of parents")
  result <- list(
    statistic = stats::setNames(found$statistic, if (is_r) "r" else "evidence"),
    parameter = if (is_r) c(df = max(free_rows(table) - k - 2, 0)) else c(pairs = pairs),
    p.value = max(found$p_value, .Machine$double.xmin), complete = found$complete
  )
  if (length(found$witness) > 0) {
    result$witness <- table$names[found$witness]
  }
  result
}

# The one of the `jobs` that takes its evidence as that `test` does on this table, for a task that
# the `...` describe.
evidence_job <- function(test, table, ..., jobs) {
  discounts <- pair_discounts(table)
  if (test == "robust") {
    jobs$robust(ranked_variables(table), discounts, ..., thread_count())
  } else if (has_sample(table)) {
    jobs$gaussian(table$handle, discounts, ..., thread_count())
  } else {
    jobs$incomplete(table$data, table$rows, covariate_basis(table), discounts, ..., thread_count())
  }
}

# For an incomplete table, a result's field on the rows that pairs have with `k` parents.
comparison_fields <- function(table, k) {
  if (table$incomplete) {
    job <- rs_shared_rows_job(table$data, table$rows, table$p, min(k + 2, table$p))
    list(comparison.rows = unlist(run_job(job, "Counting rows")))
  }
}
