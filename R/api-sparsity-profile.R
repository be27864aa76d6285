#' How many parents are enough, and what each limit costs
#'
#' Learns the best network under each limit on the parents, and measures by cross-validation how
#' well it predicts rows that it has not seen.
#'
#' **This is an estimate, and no test.** It is too low in small samples, which cannot pay for weak
#' parents. It assumes the model of the `score` (see [bnsparsity-scores]): curved edges, for one,
#' can pass for extra parents. Rows must be independent, unless you say how they are related, as in
#' [bnsparsity-related]. For what tests can show, see [assess_sparsity()].
#'
#' The `estimate` and the networks come from all the rows. The folds only compare the limits: each
#' learns its own networks from the other rows, and gives its own rows their log-likelihood. With
#' missing values, a node counts in the rows that have it and its parents.
#' Losses describe prediction at this sample size, and not the true graph. `se` leaves out the
#' variation of the search, so it gives no confidence interval; `vignette("validation")` shows how
#' far it holds. The folds and the search follow [set.seed()].
#'
#' Numbers with factors get the [second pass][bnsparsity-scores], unless the rows times the number
#' of indicators are over 200,000. A factor has one indicator fewer than it has levels.
#'
#' With `hidden`, the number of causes is chosen once, from all the rows, and each fold refits them.
#' The limits then count observed parents, and a gain is over the causes with no arcs.
#'
#' @inheritParams best_network
#' @param max_parents `NULL`, for the limits from 1 to one past the estimate; a whole number, for
#'   those from 1 to it; or a numeric vector of limits. They start higher if `whitelist` needs it.
#' @param folds A whole number: the number of parts that the rows are split into.
#' @return A list of class `bnsparsity_profile`:
#' \item{estimate}{The most parents that a node has in the best network under no limit.}
#' \item{limits}{A data frame, which `as.data.frame()` returns. For each `max_parents` it has the
#'   `arcs` and the `score` of the best network. `loss` is how far the mean log-likelihood of a
#'   held-out row falls short of the best limit's, and `se` is its standard error. A network's
#'   *gain* is how far that mean exceeds the one of a network with no arcs. `kept` is a limit's gain
#'   as a share of the best limit's; it is `NA` if that is within two standard errors of nothing.}
#' \item{networks}{The network under each limit, as from [best_network()], named by the limit.}
#' \item{network}{The network under no limit.}
#' \item{gain}{The best limit's gain over a network with no arcs: its `mean` and `se`.}
#' \item{score, folds}{The kind of score, and the number of folds.}
#' \item{n, dropped, data.name}{As in [max_eigen_test()].}
#'
#' `plot()` shows each loss with one standard error either side, and the number of arcs along the
#' top. It passes its `...` to [plot.default()].
#' @examples
#' set.seed(1)
#' profile <- sparsity_profile(quakes)
#' profile
#' plot(profile)
#' profile$networks[["2"]]
#' @export
sparsity_profile <- function(x, ..., max_parents = NULL,
                             score = c("ebic", "bic", "loglik", "qnml", "dirichlet"), folds = 5,
                             whitelist = NULL, blacklist = NULL, covariates = NULL,
                             na.action = na.fail, weights = NULL, transform = c("none", "auto"),
                             tiers = NULL, hidden = 0, id = NULL, lags = 0, time = NULL,
                             independent = FALSE, restarts = NULL) {
  check_dots_empty(...)
  if (identical(unname(max_parents), Inf)) {
    max_parents <- NULL
  }
  lapply(max_parents, check_count, "max_parents", most = limits$variables)
  check_count(folds, "folds", least = 2)
  tried <- sort(unlist(max_parents))
  asked <- replace(own_arguments(), "max_parents", list(tried))
  problem <- read_problem(asked, data_label(substitute(x)), profile_rows)
  check_size(problem$table$rows, problem$table, folds)
  if (length(tried) == 1) {
    tried <- seq(max(required_parents(problem$lists, problem$table), 1), tried)
  }
  searched <- search_problem(problem, function(table) {
    profile_plan(table, problem$lists, tried, folds, score,
                 choose_transform(transform, problem$table), restarts)
  })
  found <- found_profile(searched, problem$fields)
  if (is.null(found$profile)) {
    abort("too_few_rows", "The limits cannot be compared: ", unpriced_text, " Use more `folds`, ",
          "or fewer covariates.")
  }
  warn_of_learned(problem, found$network)
  found$profile
}
