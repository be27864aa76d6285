#' The best network within a limit on the parents
#'
#' Finds the network with the highest score, among those that give no node more than `max_parents`
#' parents. It takes any number of columns, of any kind that [assess_sparsity()] takes. The default
#' score would rather miss an edge than draw a false one.
#'
#' It returns a network whether or not the limit is right. [sparsity_profile()] says what a limit
#' costs, and [arc_stability()] says which arcs would survive another sample. These pages have the
#' details:
#' * [bnsparsity-scores]: the scores, when the search is exhaustive, and how it takes curves,
#'   factors and skewed numbers.
#' * [bnsparsity-missing]: missing values.
#' * [bnsparsity-hidden]: unmeasured causes, such as a batch effect.
#' * [bnsparsity-related]: repeated measures and time series.
#'
#' @section Directions and causes:
#' A *collider* is `a -> c <- b`, with no edge between `a` and `b`. Networks with the same edges and
#' the same colliders are *Markov equivalent*: they state the same independences, so data cannot
#' tell them apart. One of them is returned. An arc is `directed` if every equivalent network that
#' obeys `whitelist`, `blacklist` and `tiers` has it.
#'
#' **Even a directed arc is causal only if there is no hidden common cause.** And the best network
#' is the one that scores highest on this sample, which need not be the true one.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param max_parents A whole number, or `Inf`: the most parents that a node may have. `Inf` stops
#'   at `n / log(n)`, since a node with nearly as many parents as rows fits anything.
#' @param score A string: `"ebic"`, `"bic"`, `"loglik"`, `"qnml"` or `"dirichlet"`.
#' @param whitelist,blacklist `NULL`, or a character matrix or data frame with the columns from and
#'   to, or two names for one arc: the arcs that the network must have, and may not have. Columns
#'   that are named `from` and `to` may come in either order. As in bnlearn, each row is one
#'   direction, and an arc in both lists is required.
#' @param tiers `NULL`, or a list of character vectors, such as `list(c("sex", "age"), ".", "y")`.
#'   No arc runs into an earlier tier, unless `whitelist` has it. `"."` stands for the other
#'   columns, which otherwise come last.
#' @param restarts `NULL`, or a whole number: how often the local search starts again, from a shaken
#'   copy of its best order. `NULL` takes fewer the larger the problem.
#' @param na.action A function: `na.fail` refuses missing values, `na.pass` uses every value that is
#'   present, and `na.omit` drops incomplete rows and reports how many.
#' @param transform A string. `"auto"` takes a skewed column by its ranks, and allows for curves,
#'   interactions and counts. `"none"` gives the plain linear network: see [bnsparsity-scores].
#' @param hidden A whole number, or `"auto"`: how many hidden causes to fit beside the arcs. See
#' [bnsparsity-hidden].
#' @param id `NULL`, a formula that names one column, as `~ subject` does, or a vector: each row's
#'   unit. That column is then no node. See [bnsparsity-related].
#' @param lags A whole number: how many earlier rows a row may depend on. See [bnsparsity-related].
#' @param time `NULL`, or a formula such as `~ day` that names a column of numbers or dates. With
#'   `lags`, it puts the rows in order and finds any steps that were skipped. It is not a node.
#' @param independent `TRUE` or `FALSE`: whether you know the rows to be independent units. `TRUE`
#'   skips the checks of related and repeated rows, and takes no column for `id`.
#' @return A `bnsparsity_network`, which is a fitted model: see
#'   [summary()][summary.bnsparsity_network], [predict()][predict.bnsparsity_network] and its
#'   [other methods][network-methods]. For numeric columns it is as
#'   from [as_network()]: `weights`, `intercept` and `sd` are each node's regression on its parents,
#'   as [lm()] gives them, or as average slopes where parents interact. Intercepts are for average
#'   covariates, and 0 for a covariance matrix. Otherwise `weights` is 1 for each arc, and `factors`
#'   names the columns that are not numeric. Either has:
#' \item{nodes, arcs}{The names of the columns, and a data frame of `from`, `to` and `weight`.}
#' \item{score}{The score, named by its kind.}
#' \item{complete}{Whether it is certain that no network within `limit` and the lists scores
#'   higher.}
#' \item{stopped}{Whether the search ran out of its budget, which only [assess_sparsity()] sets.}
#' \item{max_parents, limit}{The limit that was asked for, and the one that the data allowed.}
#' \item{evidence}{A data frame of the arcs: `from`, `to`, the `gain` that the score would lose
#'   without each, and whether the lists have `fixed` its direction.}
#' \item{whitelist, blacklist}{Any arcs that the search had to draw or could not, tiers included.}
#' \item{families, recipe, price, is.bent}{Each node's fitted distribution, how the rows were read,
#'   and how the arcs were chosen. What they hold is private, and may change in any release. Use
#'   `coef()` and the other methods.}
#' \item{transformed}{The names of the columns that were taken by their ranks.}
#' \item{lines}{Why the search took every parent as a line, if it had to.}
#' \item{hidden}{If `hidden` was not 0, a list that [bnsparsity-hidden] describes.}
#' \item{units}{With `id`, the number of units, if there are five or more.}
#' \item{series}{With `lags`, a list: their number, the columns that are `lagged`, those that are
#'   `fixed` within units or otherwise `known` in advance, the column that `id` named, whether the
#'   rows were `in_units`, any `time`, and the `courses` that a forecast carries on.}
#' \item{constant, unscored}{The names of columns that can get no arcs: constant ones, and those of
#'   which nothing is left once rare levels are pooled and the covariates are regressed out.}
#' \item{n, dropped, left.out, discount, data.name}{As in [max_eigen_test()].}
#' @references Silander, T. and Myllymaki, P. (2006). A simple approach for finding the globally
#'   optimal Bayesian network structure. *Uncertainty in Artificial Intelligence* 22.
#' @seealso `vignette("methods")` has the searches and the scores.
#' @examples
#' # With six columns the search is exhaustive, so the print says that no network scores higher.
#' network <- best_network(swiss, max_parents = 2, score = "bic", transform = "none")
#' network
#' plot(network)
#'
#' # The tiers keep the outcome `len` from causing anything. Both treatments act on it.
#' set.seed(1)
#' summary(best_network(ToothGrowth, tiers = list(".", "len")))
#'
#' # Two columns have missing values, and all 153 rows are used.
#' best_network(airquality[1:4], independent = TRUE)
#' @export
best_network <- function(x, max_parents = Inf,
                         score = c("ebic", "bic", "loglik", "qnml", "dirichlet"), ...,
                         whitelist = NULL, blacklist = NULL, restarts = NULL, n = NULL,
                         covariates = NULL, weights = NULL, na.action = na.pass,
                         transform = c("auto", "none"), tiers = NULL, hidden = 0,
                         id = NULL, lags = 0, time = NULL, independent = FALSE) {
  check_dots_empty(...)
  check_limit(max_parents)
  least_rows <- function(table) {
    if (is.finite(max_parents) && is_numeric_table(table)) min(max_parents, table$p - 1) + 2 else 4
  }
  asked <- own_arguments()
  table <- read_data(asked, search_needs(asked, least_rows = least_rows))
  problem <- new_problem(asked, table, data_label(substitute(x)))
  searched <- search_problem(problem, function(table) {
    search_plan(table, problem$lists, max_parents, score, transform, restarts)
  })
  network <- found_networks(searched, searched$fields, max_parents)[[1]]
  warn_of_learned(problem, network)
  network
}
