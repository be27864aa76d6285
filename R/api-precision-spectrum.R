#' All eigenvalues of the normalised precision matrix
#'
#' Estimates every eigenvalue in the four ways of Duttweiler, Thurston and
#' Almudevar, with their asymptotic covariance.
#'
#' | Estimator | What it is | Where it does well |
#' |---|---|---|
#' | `sample` | The eigenvalue of [normalized_precision()] | Large samples |
#' | `second_order` | `sample` less its second-order bias | Large, well separated eigenvalues |
#' | `shrinkage` | `sample` shrunk toward 1 | Eigenvalues near 1 |
#' | `both` | Corrected, then shrunk, as in [max_eigen_test()] | A largest eigenvalue near 2 |
#'
#' An eigenvalue is marked `close` when it lies within two standard errors of a
#' neighbour. The second-order term divides by the gaps between eigenvalues, so
#' `second_order` and `both` are then unstable. Most small eigenvalues are close.
#'
#' The intervals treat the bias term and the shrinkage as known, and do not allow
#' for the bias that remains. They describe; to test the bound, use [max_eigen_test()].
#'
#' Each eigenvalue's second-order term takes time proportional to the cube of the number
#' of variables, so all of them together are slow past about a thousand variables.
#'
#' @inheritParams max_eigen_test
#' @param method A string: `"asymptotic"`, or `"paper"` for the variance formula as
#'   printed. See [max_eigen_test()].
#' @param covariance A string: `"gaussian"` assumes Gaussian data, and `"empirical"` uses
#'   the sample's fourth moments.
#' @return A list of class `bnsparsity_spectrum`, with [methods][spectrum-methods]:
#' \item{eigenvalues}{A data frame of `rank`, the four estimators and `close`.}
#' \item{covariance}{The covariance matrix of the sample eigenvalues.}
#' \item{shrinkage}{The weight that shrinkage puts on 1.}
#' \item{n, df, dropped, left.out, method, data.name}{As in [max_eigen_test()].}
#' @inherit bnsparsity-package references
#' @examples
#' # The largest eigenvalue is 2.48 in the sample, and 2.22 after both corrections for bias.
#' spectrum <- precision_spectrum(swiss)
#' spectrum
#' # Its interval includes 2, which is the most that a tree allows.
#' confint(spectrum, 1, estimator = "both")
#' plot(spectrum)
#' @export
precision_spectrum <- function(x, ..., method = c("asymptotic", "paper"),
                               covariance = c("gaussian", "empirical"), divisor = c("n-p", "n"),
                               n = NULL, na.action = na.fail) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  settings <- eigen_settings(method, covariance, divisor, c("asymptotic", "paper"))
  sample <- read_data(own_arguments(), eigen_needs(settings, describes = TRUE))
  job <- rs_spectrum_job(sample$handle, settings$model, settings$divisor, thread_count())
  fit <- run_job(job, "Correcting eigenvalues")
  warn_of_ties(fit$ties)
  new_result(
    c(list(
      eigenvalues = list2DF(list(
        rank = seq_len(sample$p), sample = fit$sample, second_order = fit$second_order,
        shrinkage = fit$shrunk, both = fit$both, close = fit$close
      )),
      covariance = fit$covariance,
      shrinkage = fit$shrinkage,
      df = sample$n - sample$p,
      method = settings$title
    ), data_fields(sample, label)),
    "bnsparsity_spectrum"
  )
}
