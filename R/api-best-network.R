#' The best Gaussian network within a limit on the parents
#'
#' Finds the network with the highest score among all that give no node more than `max_parents`
#' parents. The search is exhaustive, so unlike `bnlearn::tabu()` it cannot stop at a local
#' optimum. It returns a network whether or not the limit is right; [parents_test()] tests that.
#'
#' It solves any number of variables with one parent, up to 25 with up to 5 parents, and up
#' to 21 with any number. Past that it refuses.
#'
#' | `score` | Is the maximised Gaussian log-likelihood, less |
#' |---|---|
#' | `"loglik"` | Nothing. Every node then takes as many parents as it may |
#' | `"bic"` | `log(n) / 2` for each arc, mean and variance |
#' | `"ebic"` | That, and `2 * log(p)` more for each arc |
#'
#' These penalties are those of bnlearn's `"bic-g"` and `"ebic-g"`. Its scores differ slightly,
#' since it estimates each variance on its degrees of freedom.
#'
#' @section Which directions mean nothing:
#' Networks that have the same edges and the same colliders (`a -> c <- b`, with no edge between
#' `a` and `b`) fit any Gaussian data equally well, and one of them is returned. So the data
#' identify an arc's direction only if it is part of such a collider, or if reversing it would
#' force a new one or a cycle. With one parent a node, they identify none.
#' `bnlearn::cpdag(bnlearn::as.bn(network))` leaves undirected the arcs that could go either way.
#'
#' @inheritParams max_eigen_test
#' @param max_parents A whole number: the most parents that a node may have.
#' @param score A string: `"ebic"`, `"bic"` or `"loglik"`.
#' @return A `bnsparsity_network`, as from [as_network()], with [methods][network-methods].
#'   Its `weights`, `intercept` and `sd` are those of each node's regression on its parents, as
#'   [lm()] gives them. Intercepts are for average covariates, and 0 for a covariance matrix.
#'   It also has:
#' \item{score}{The best score, named by its kind.}
#' \item{max_parents, n, dropped, data.name}{The limit, and as in [max_eigen_test()].}
#' @references Silander, T. and Myllymaki, P. (2006). A simple approach for finding the globally
#'   optimal Bayesian network structure. *Uncertainty in Artificial Intelligence* 22.
#' @examples
#' network <- best_network(swiss, max_parents = 2, score = "bic")
#' network
#' plot(network, layout = "layers")
#' @export
best_network <- function(x, max_parents, score = c("ebic", "bic", "loglik"), ..., n = NULL,
                         covariates = NULL, na.action = na.fail) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  if (missing(max_parents)) {
    abort(
      "argument", "`max_parents` is missing. `indegree_bound(x, method = \"direct\")` says how ",
      "many parents the data need at least."
    )
  }
  check_count(max_parents, "max_parents", most = limits$variables)
  score <- check_choice(score, "score", c("ebic", "bic", "loglik"))
  limit <- function(table) min(max_parents, table$p - 1)
  wanted <- needs(
    least_rows = function(table) limit(table) + 2,
    check = function(table) check_solvable(table$p, limit(table))
  )
  sample <- table <- read_data(x, wanted, n, covariates, na.action)
  k <- limit(table)

  nodes <- table$names
  job <- rs_best_network_job(sample$handle, k, score, sample$threads)
  fit <- run_job(job, "Searching networks", nodes)
  weights <- matrix(0, table$p, table$p, dimnames = list(nodes, nodes))
  weights[cbind(fit$from, fit$to)] <- fit$weight
  network <- as_network(weights, fit$sd)
  fields <- c(
    list(intercept = fit$intercept, score = stats::setNames(fit$score, score),
         max_parents = max_parents[[1]]),
    data_fields(table, label)
  )
  network[names(fields)] <- fields
  network
}

check_solvable <- function(p, k) {
  if (!rs_is_complete(p, k)) {
    abort(
      "limit", "An exact search among ", counted(p, "variable"), " with ", k, " parents is out of ",
      "reach. It solves up to 25 variables with up to 5 parents, up to 21 with any number, and ",
      "any number with one. Use the greedy `bnlearn::tabu(x, maxp = ", k, ")` instead."
    )
  }
}
