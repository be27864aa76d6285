#' Make a random network
#'
#' `random_network()` makes a weighted directed acyclic graph. `add_random_edges()` adds
#' arcs to one, to move it away from a tree a step at a time.
#'
#' | `shape` | Arcs |
#' |---|---|
#' | `"random"` | Each node takes earlier nodes as parents, from 1 to `max_parents` of them |
#' | `"chain"` | Each node's parent is the one before it |
#' | `"star"` | The first node is the parent of all the others |
#' | `"families"` | Disjoint groups of `max_parents` parents and their child |
#' | `"empty"` | None |
#'
#' For `"random"`, both the number of parents and their choice are uniform. For
#' `"families"`, nodes left over stand alone. Each node also gets, at random, its
#' distribution and its curve for the `"glm"` and `"nonlinear"` models of [simulate_data()].
#'
#' New arcs are uniform among the absent ones that agree with one causal order of the
#' network, so it stays acyclic.
#'
#' @param p A whole number: the number of nodes.
#' @param max_parents A whole number: the most parents a node may have.
#' @param shape A string: `"random"`, `"chain"`, `"star"`, `"families"` or `"empty"`.
#' @param weight `NULL` for standard normal weights, a non-zero number for every arc, or a
#'   function that takes a count and returns that many weights.
#' @param sd A positive numeric vector: the noise standard deviations, one for all or one each.
#' @param edges A whole number: how many arcs to add.
#' @inheritParams network_covariance
#' @inheritParams precision_spectrum
#' @inherit as_network return
#' @examples
#' # A tree of 15 nodes has 14 arcs, and its largest eigenvalue is at most 2. Six more arcs take
#' # it above that.
#' set.seed(1)
#' tree <- random_network(15)
#' tree
#' denser <- add_random_edges(tree, 6)
#' c(network_spectrum(tree)[1], network_spectrum(denser)[1])
#' @export
random_network <- function(p, max_parents = 1, ...,
                           shape = c("random", "chain", "star", "families", "empty"),
                           weight = NULL, sd = 1) {
  check_dots_empty(...)
  check_count(p, "p", least = 2, most = limits$variables)
  check_count(max_parents, "max_parents")
  shape <- check_choice(shape, "shape", c("random", "chain", "star", "families", "empty"))
  parents <- lapply(seq_len(p - 1), parent_rule(shape, max_parents))
  arcs <- cbind(as.integer(unlist(parents)), rep(2:p, lengths(parents)))
  nodes <- paste0("X", seq_len(p))
  weights <- matrix(0, p, p, dimnames = list(nodes, nodes))
  weights[arcs] <- draw_weights(weight, nrow(arcs))
  network <- new_network(weights, sd, 0, sample(glm_families, p, TRUE),
                         sample(node_curves, p, TRUE))
  with_arcs(network)
}

# A function from the number of earlier nodes to the parents of the next.
parent_rule <- function(shape, max_parents) {
  switch(shape,
    random = function(earlier) sample.int(earlier, sample.int(min(max_parents, earlier), 1)),
    chain = function(earlier) earlier,
    star = function(earlier) 1,
    families = function(earlier) {
      if ((earlier + 1) %% (max_parents + 1) == 0) earlier + 1 - seq_len(max_parents)
    },
    empty = function(earlier) NULL
  )
}

draw_weights <- function(weight, count) {
  if (is.null(weight)) {
    return(stats::rnorm(count))
  }
  values <- if (is.function(weight)) weight(count) else if (is_number(weight)) rep(weight, count)
  if (!is.numeric(values) || length(values) != count || !all(is.finite(values) & values != 0)) {
    bad_argument("weight", "a non-zero number, or a function that returns them", weight)
  }
  values
}

#' @rdname random_network
#' @export
add_random_edges <- function(network, edges, weight = NULL) {
  network <- check_network(network)
  place <- order(causal_order(network))
  has_arc <- adjacency(network) == 1
  absent <- which(outer(place, place, `<`) & !has_arc)
  check_count(edges, "edges", least = 0, most = length(absent))
  network$weights[absent[sample.int(length(absent), edges)]] <- draw_weights(weight, edges)
  with_arcs(network, which(has_arc | network$weights != 0, arr.ind = TRUE))
}
