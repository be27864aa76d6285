#' The normalised precision matrix
#'
#' The inverse of the sample covariance matrix, scaled to a unit diagonal. Off the
#' diagonal it holds the partial correlations, with their signs reversed.
#'
#' @inheritParams precision_spectrum
#' @param shrink `TRUE` or `FALSE`: whether to shrink toward the identity, by the
#'   Stein-type intensity of Duttweiler, Thurston and Almudevar. `method`, `covariance`
#'   and `divisor` affect only that intensity.
#' @return A symmetric numeric matrix, named by the variables. Its attribute `shrinkage`
#'   is the weight on the identity, 0 unless `shrink = TRUE`.
#' @examples
#' # Off the diagonal are the partial correlations, with their signs reversed.
#' round(normalized_precision(swiss), 2)
#' # With 47 rows, shrinkage moves them about 12% of the way to zero.
#' attr(normalized_precision(swiss, shrink = TRUE), "shrinkage")
#' @export
normalized_precision <- function(x, shrink = FALSE, ..., method = c("asymptotic", "paper"),
                                 covariance = c("gaussian", "empirical"),
                                 divisor = c("n-p", "n"), n = NULL, na.action = na.fail) {
  check_dots_empty(...)
  check_flag(shrink, "shrink")
  settings <- eigen_settings(method, covariance, divisor, c("asymptotic", "paper"))
  sample <- read_data(own_arguments(), eigen_needs(settings, describes = TRUE))
  fit <- unwrap(
    rs_precision(sample$handle, shrink, settings$model, settings$divisor, thread_count())
  )
  names <- sample$names
  structure(fit$omega, dimnames = list(names, names), shrinkage = fit$shrinkage)
}
