#' The log-likelihood of a network
#'
#' `logLik()` says how likely some rows are under a fitted network. It counts the parameters, so
#' that [AIC()] and [BIC()] work.
#'
#' A row with gaps counts for the values that it has, with the others summed out. That is exact
#' where a [prediction][bnsparsity-model] is. Elsewhere it is sampled, and a warning gives
#' the standard error if that is over 0.25. For a series it is the likelihood of each step given the
#' earlier ones, apart from each unit's first `lags` rows.
#'
#' As in `logLik()` of an [lm()], a linear node takes its likeliest standard deviation, and not the
#' unbiased one. A table counts every combination of its parents' levels, as `bnlearn::nparams()`
#' does. A number's density is in its own units, and one that is ranked counts the up to 49
#' parameters of its scale. Under hidden causes, a network with factors has no likelihood.
#'
#' @inheritParams predict.bnsparsity_network
#' @param newdata A data frame, each of whose rows counts once, or `NULL` for the fitted rows. Those
#'   must be passed again if they had gaps and the network has `lags` or hidden causes.
#' @return A number of class `logLik`.
#' @examples
#' # The lower AIC is the better: here the network's, against that of the best tree.
#' network <- best_network(ToothGrowth)
#' AIC(network, best_network(ToothGrowth, max_parents = 1))
#'
#' # New rows may have missing values, which are integrated out.
#' logLik(network, data.frame(len = c(20, 25), supp = c("OJ", NA), dose = c(1, 2)))
#' @export
logLik.bnsparsity_network <- function(object, newdata = NULL, ...) {
  check_dots_empty(...)
  network <- fitted_network(object)
  if (!has_density(network)) {
    abort("type", "Under hidden causes ", quote_names(names(network$recipe$numbered)), " is ",
          "fitted as a number, so the network gives its levels no probabilities, and has no ",
          "likelihood. Compare the scores in `network$hidden$tried`.")
  }
  found <- if (is.null(newdata)) {
    fitted_likelihood(network)
  } else if (is_dynamic(network)) {
    series_likelihood(network, read_new_series(newdata, network$series))
  } else {
    inform_of_absent(read_new_rows(newdata, "newdata", network$recipe), network)
    rows_likelihood(network, model_rows(network, newdata))
  }
  check_likelihood(found, is.null(newdata))
  structure(found$value, df = count_parameters(network), nobs = found$rows, class = "logLik")
}

inform_of_absent <- function(x, network) {
  warn_of_misspelt(x, network, NULL)
  absent <- setdiff(names(network$families), names(x))
  if (length(absent) > 0) {
    inform("columns", "`newdata` lacks ", quote_names(absent, most = 6), ", so this is the ",
           "likelihood of the other nodes.", columns = absent)
  }
}
