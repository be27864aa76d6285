#' The best network within a limit on the parents
#'
#' Finds the network with the highest score among those that give no node more than `max_parents`
#' parents. It takes any number of columns, of any kind that [assess_sparsity()] takes. It returns
#' a network whether or not the limit is right: [sparsity_profile()] says what a limit costs.
#'
#' | `score` | Is the maximised log-likelihood, less |
#' |---|---|
#' | `"loglik"` | Nothing. Nodes then take as many parents as they may |
#' | `"bic"` | `log(n) / 2` for each parameter |
#' | `"ebic"` | That, and `2 * log(p)` for each arc. The default if a column is numeric |
#' | `"qnml"` | The regret of each table of counts. For factors alone, and their default |
#'
#' On factors these are bnlearn's scores of the same names. On numbers its `"bic-g"` and `"ebic-g"`
#' differ slightly, since it estimates each variance on its degrees of freedom.
#'
#' @section When the result is proven best:
#' The search is exhaustive, and `complete` is `TRUE`, in these cases:
#' * With one parent a node and no lists, for any number of numeric columns or of factors.
#' * For up to 21 numeric columns, or up to 25 with up to 5 parents.
#' * For a table with factors, within the same sizes, if scoring every family takes a few seconds.
#'   With 5,000 rows of factors that is 11 columns under no limit, or 22 with 3 parents.
#'
#' Elsewhere it is a local search over the orders of the nodes, with `restarts`. That follows
#' [set.seed()], and neither the clock nor the number of threads changes it.
#'
#' @section Factors among numbers:
#' Ordered, logical and text columns count as factors. A numeric node is a regression on its
#' numeric parents within each combination of its factor parents; combinations with too few rows
#' share the regression on all rows. A skewed or flat node is first mapped towards the normal
#' shape, where that scores higher. A factor may have numeric parents, by linear discriminant
#' analysis. Covariates are parents of every node, and do not count towards the limit.
#'
#' bnlearn allows no arc from a number to a factor. For a network that `bnlearn::bn.fit()` takes,
#' pass `blacklist = bnlearn::tiers2blacklist(list(factors, numbers))`, with those columns' names.
#'
#' @section Which directions mean nothing:
#' Networks that have the same edges and the same colliders (`a -> c <- b`, with no edge between
#' `a` and `b`) fit numbers, or factors, equally well, and one of them is returned.
#' `bnlearn::cpdag(bnlearn::as.bn(network))` leaves undirected the arcs that could go either way.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param max_parents A whole number, or `Inf`: the most parents that a node may have. `Inf` stops
#'   at `n / log(n)`, since a node with nearly as many parents as rows fits anything.
#' @param score A string: `"ebic"`, `"bic"`, `"loglik"` or `"qnml"`.
#' @param whitelist,blacklist `NULL`, or a character matrix or data frame with the columns from and
#'   to, or two names for one arc: the arcs that the network must have, and may not have. As in
#'   bnlearn, each row is one direction, and an arc in both lists is required.
#' @param restarts `NULL`, or a whole number: how often the search over orders shakes its best
#'   order and descends again. `NULL` takes fewer the larger the problem.
#' @param na.action A function: `na.fail` refuses missing values, and `na.omit` drops
#'   incomplete rows and reports how many.
#' @return A `bnsparsity_network`, with [methods][network-methods]. For numeric columns it is as
#'   from [as_network()]: `weights`, `intercept` and `sd` are each node's regression on its parents,
#'   as [lm()] gives them. Intercepts are for average covariates, and 0 for a covariance matrix.
#'   Otherwise `weights` is 1 for each arc, and `factors` names the columns that are not numeric.
#'   Either has:
#' \item{score}{The score, named by its kind.}
#' \item{complete}{Whether no network within `limit` and the lists can score higher.}
#' \item{max_parents, limit}{The limit that was asked for, and the one that the data allowed.}
#' \item{constant}{The names of any constant columns, which have no arcs.}
#' \item{n, dropped, data.name}{As in [max_eigen_test()].}
#' @references Silander, T. and Myllymaki, P. (2006). A simple approach for finding the globally
#'   optimal Bayesian network structure. *Uncertainty in Artificial Intelligence* 22.
#' @seealso `vignette("methods")` has the searches and the scores.
#' @examples
#' network <- best_network(swiss, max_parents = 2, score = "bic")
#' network
#' plot(network, layout = "layers")
#'
#' set.seed(1)
#' best_network(iris, blacklist = cbind(names(iris)[1:4], "Species"))
#' @export
best_network <- function(x, max_parents = Inf,
                         score = c("ebic", "bic", "loglik", "qnml", "dirichlet"), ...,
                         whitelist = NULL, blacklist = NULL, restarts = NULL, n = NULL,
                         covariates = NULL, weights = NULL, na.action = na.fail,
                         transform = c("none", "auto")) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  check_limit(max_parents)
  if (!is.null(restarts)) {
    check_count(restarts, "restarts", least = 0, most = limits$draws)
  }
  least_rows <- function(table) {
    if (is.finite(max_parents) && is_numeric_table(table)) min(max_parents, table$p - 1) + 2 else 4
  }
  wanted <- needs(categories = TRUE, incomplete = TRUE, least_rows = least_rows)
  table <- read_data(x, wanted, n, covariates, na.action, weights)
  lists <- read_arc_lists(whitelist, blacklist, table)
  check_required(lists, table, max_parents)
  plan <- search_plan(table, max_parents, choose_score(score, table), lists, restarts, transform)
  network <- run_network_search(table, plan, max_parents, data_fields(table, label))
  inform_of_unscored(network$unscored)
  network
}
