# Runs the eigenvalue test in the core.

eigen_methods <- c("calibrated", "asymptotic", "paper")

# A NULL `covariance` or `divisor` takes the default, as in match.arg().
eigen_settings <- function(method, covariance = NULL, divisor = NULL, methods = eigen_methods) {
  method <- check_choice(method, "method", methods)
  covariance <- if (is.null(covariance)) "gaussian" else
    check_choice(covariance, "covariance", c("gaussian", "empirical"))
  if (method == "paper" && covariance == "empirical") {
    abort(
      "argument", "`method = \"paper\"` is the Gaussian formula as printed, and cannot take ",
      "`covariance = \"empirical\"`. Choose another method."
    )
  }
  list(
    method = method,
    model = if (method == "paper") "paper" else covariance,
    divisor = if (is.null(divisor)) "n-p" else check_choice(divisor, "divisor", c("n-p", "n")),
    title = if (covariance == "empirical") paste0(method, ", empirical covariance") else method
  )
}

# The estimate, with one t statistic and p-value for each of `max_parents`.
fit_largest <- function(sample, settings, max_parents) {
  fit <- unwrap(
    rs_largest(sample$handle, settings$model, settings$divisor, max_parents + 1, thread_count())
  )
  warn_of_ties(fit$ties)
  fit
}

warn_of_ties <- function(ties) {
  if (ties > 0) {
    warn(
      "ties", "Some eigenvalues are tied, so their terms are left out of the bias correction. ",
      "Exact ties suggest a designed or a theoretical matrix, not a random sample."
    )
  }
}

calibrate <- function(sample, fit, max_parents, B, p_value_t = fit$p_value) {
  job <- rs_calibration_job(sample$handle, max_parents, fit$sample, B, draw_seed(), thread_count())
  tally <- run_job(run_job(job, "Fitting the null"), "Calibrating")
  list(
    p.value = max(p_value_t, tally$p_value),
    p.value.t = p_value_t,
    p.value.simulated = tally$p_value,
    draws = tally$draws
  )
}
