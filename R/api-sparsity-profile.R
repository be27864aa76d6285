#' How many parents are enough, and what each limit costs
#'
#' Learns the best network under each limit on the parents, and measures by cross-validation how
#' well it predicts rows that it has not seen. It also gives an interval for [the share of the
#' dependence that each limit misses][bnsparsity-missed].
#'
#' **The `estimate` is no test.** It is too low in small samples, where a
#' weak parent does not improve the fit by as much as the score's penalty. It also assumes the model
#' behind the [`score`][bnsparsity-scores]. For what tests can show, see [assess_sparsity()].
#'
#' @section The cross-validation:
#' The `estimate` and the networks come from all the rows, and the folds only compare the limits.
#' For each fold, a network is learned under each limit from the other rows, and is judged by the
#' log-likelihood of the fold's own rows. With missing values, a node is judged in the rows that
#' have both it and its parents. The folds and the search follow [set.seed()].
#'
#' The losses describe prediction at this sample size, and not the true graph. Their standard errors
#' leave out the variation of the search, so they give no confidence interval.
#'
#' A table of numbers and factors gets the [second pass][bnsparsity-scores] of the search, unless
#' its rows times its indicator variables are over 200,000. With `hidden`, the number of causes is
#' chosen once, from all the rows, and each fold fits that many. The limits then count only observed
#' parents, and a gain is measured from a network that has the causes and no arcs.
#'
#' @inheritParams best_network
#' @param max_parents `NULL`, a whole number or a numeric vector: the limits to compare. `NULL`
#'   compares those from 1 to one past the estimate, and a single number those from 1 to it. They
#'   start higher if `whitelist` needs more parents.
#' @param folds A whole number: the number of parts that the rows are split into.
#' @return A list of class `bnsparsity_profile`:
#' \item{estimate}{The most parents that a node has in the best network under no limit.}
#' \item{limits}{A data frame, which `as.data.frame()` returns. For each `max_parents` it has the
#'   `arcs` and the `score` of the best network. `loss` is how far the mean log-likelihood of a
#'   held-out row falls short of the best limit's, and `se` is its standard error. A network's
#'   *gain* is how far that mean exceeds the one of a network with no arcs. `kept` is a limit's gain
#'   as a share of the best limit's; it is `NA` if that is within two standard errors of nothing.}
#' \item{missed}{The interval for what each limit misses, as in [assess_sparsity()].}
#' \item{networks}{The network under each limit, as from [best_network()], named by the limit.}
#' \item{network}{The network under no limit.}
#' \item{gain}{The best limit's gain over a network with no arcs: its `mean` and `se`.}
#' \item{score, folds}{The kind of score, and the number of folds.}
#' \item{n, dropped, data.name}{As in [max_eigen_test()].}
#'
#' `plot()` draws the intervals. With `what = "loss"`, or if there are none, it draws each loss with
#' one standard error either side, and the number of arcs along the top. It passes its `...` to
#' [plot.default()].
#' @examples
#' # The best network gives some variable three parents. The second plot shows that a tree
#' # predicts clearly worse, and that a limit of two loses little.
#' set.seed(1)
#' profile <- sparsity_profile(quakes)
#' profile
#' plot(profile)
#' plot(profile, what = "loss")
#'
#' # The best network under that limit.
#' profile$networks[["2"]]
#' @export
sparsity_profile <- function(x, ..., max_parents = NULL,
                             score = c("ebic", "bic", "loglik", "qnml", "dirichlet"), folds = 5,
                             whitelist = NULL, blacklist = NULL, covariates = NULL,
                             na.action = na.pass, weights = NULL, transform = c("auto", "none"),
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
  table <- read_data(asked, search_needs(asked, least_rows = profile_rows))
  problem <- new_problem(asked, table, data_label(substitute(x)))
  check_size(problem$table$rows, problem$table, folds)
  if (length(tried) == 1) {
    tried <- seq(max(required_parents(problem$lists, problem$table), 1), tried)
  }
  searched <- search_problem(problem, function(table) {
    profile_plan(table, problem$lists, tried, folds, score, transform, restarts)
  })
  found <- found_profile(searched, searched$fields)
  if (is.null(found$profile)) {
    abort("too_few_rows", "The limits cannot be compared: ", unpriced_text, " Use more `folds`, ",
          "or fewer covariates.")
  }
  warn_of_learned(problem, found$network)
  missed <- if (count_causes(found$network) > 0) {
    list(missed = NULL, missed.note = "there are hidden causes")
  } else {
    missed_fields(searched$table, max(found$profile$limits$max_parents), transform = transform,
                  least_unrefuted(examine(table, independent)))
  }
  replace(found$profile, names(missed), missed)
}
