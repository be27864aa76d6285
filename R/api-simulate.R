#' Draw rows from a network
#'
#' `simulate()` draws new rows from a fitted network, perhaps given some of their values. Any
#' question about several nodes at once is then a `mean()` of the draws. It also continues a series.
#'
#' @section Given values:
#' `given` may hold a value of any node, several levels of a factor, or the two ends of a number's
#' range. However rare those are, every draw has them. The draws are independent unless a range is
#' given, or a shape or a factor with a missing numeric parent bears on what is given. They then
#' come from 16 Markov chains, which are thinned until they are nearly independent. A warning says
#' if that fails.
#'
#' `set` imposes a value instead, and cuts the arcs from the node's parents. See
#' [predict()][predict.bnsparsity_network] for how the two differ. The draws take the fitted
#' parameters as exact.
#'
#' @inheritParams predict.bnsparsity_network
#' @param nsim A whole number: how many rows, or continuations of a series, to draw. One call draws
#'   at most 100,000,000 values, counting every node and step.
#' @param seed `NULL`, or a number: a seed to draw with, after which R's own is put back.
#' @param newdata `NULL`, or a data frame of the covariates. Each of its rows gets `nsim` draws, and
#'   any nodes in it are ignored. For a network with `lags`, it is the series to continue, as in
#'   [predict()][predict.bnsparsity_network].
#' @param given `NULL`, or a named list of what is seen of some nodes. It is not for a series.
#' @return A data frame in the columns' own units, with the attribute `"seed"` as in
#'   [stats::simulate()]. For a series it has a row for each unit, continuation and step, and its
#'   first two columns are `sim` and `step`.
#' @examples
#' set.seed(1)
#' network <- best_network(iris)
#' simulate(network, 3)
#'
#' # Among flowers with long petals, nearly all are virginica, and most have sepals over 6.5 cm.
#' long <- simulate(network, 2000, given = list(Petal.Length = c(5.5, Inf)))
#' mean(long$Species == "virginica" & long$Sepal.Length > 6.5)
#'
#' # Two ways in which the next three days' returns might go.
#' returns <- diff(log(EuStockMarkets))
#' simulate(best_network(returns, lags = 1, transform = "none"), 2, newdata = returns, n.ahead = 3)
#' @importFrom stats simulate
#' @export
simulate.bnsparsity_network <- function(object, nsim = 1, seed = NULL, ..., newdata = NULL,
                                        given = NULL, set = NULL, n.ahead = NULL) {
  check_dots_empty(...)
  check_steps_ahead(n.ahead, object)
  check_count(nsim, "nsim")
  if (!is.null(seed)) {
    check_count(seed, "seed", least = -.Machine$integer.max)
    rows <- with_own_seed(seed = seed, simulate(object, nsim, newdata = newdata, given = given,
                                                set = set, n.ahead = n.ahead))
    return(structure(rows, seed = structure(seed, kind = as.list(RNGkind()))))
  }
  state <- random_state()
  if (is_dynamic(object) && (is.null(newdata) || length(given) > 0)) {
    abort("lags", "A network with `lags` continues a series. Pass that as `newdata`, with all ",
          "that is seen of it, and leave out `given`.")
  }
  network <- fitted_network(object)
  set <- read_set(set, network, names(given))
  check_what_if(upgrade(object), set)
  rows <- if (is_dynamic(network)) {
    continuations(network, read_new_series(newdata, network$series), nsim, set, n.ahead)
  } else {
    drawn_rows(network, newdata %||% data.frame(row.names = 1), nsim, read_given(given, network),
               set)
  }
  structure(rows, seed = state)
}
