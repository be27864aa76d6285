#' Convert trees and networks for bnlearn and igraph
#'
#' A [chow_liu()] tree becomes an undirected graph, as `bnlearn::chow.liu()` returns.
#' A network, such as [best_network()] returns, becomes a directed one.
#' igraph keeps the columns of `as.data.frame(x)` as edge attributes, unless a network has factors.
#' `as.bn()` warns of an arc from a number to a factor, which `bnlearn::bn.fit()` would refuse.
#'
#' bnlearn has its own `as.igraph()`, which masks igraph's. Both work.
#'
#' @param x A `bnsparsity_tree` or a `bnsparsity_network`.
#' @param ... Unused.
#' @param weighted `TRUE` or `FALSE`. igraph reads an attribute named `weight` as a length, so
#'   signed coefficients make `distances()`, `betweenness()` and `layout_with_fr()` fail.
#'   `FALSE` names them `coefficient` instead, and gives every arc a length of 1.
#' @return A `bn` or an `igraph` object.
#' @examples
#' tree <- chow_liu(swiss)
#' if (requireNamespace("igraph", quietly = TRUE)) {
#'   igraph::degree(igraph::as.igraph(tree))
#'   graph <- igraph::as.igraph(best_network(swiss, 2), weighted = FALSE)
#'   igraph::distances(graph)
#' }
#' if (requireNamespace("bnlearn", quietly = TRUE)) {
#'   # To fit the tree's parameters, direct its edges as they are listed.
#'   graph <- bnlearn::as.bn(tree)
#'   bnlearn::arcs(graph) <- as.data.frame(tree)[c("from", "to")]
#'   bnlearn::bn.fit(graph, as.data.frame(scale(swiss)))
#' }
#' @name bnsparsity-export
NULL

# lintr cannot see the generics of packages that are only suggested.
# nolint start: object_name_linter.

#' @rdname bnsparsity-export
#' @rawNamespace S3method(bnlearn::as.bn, bnsparsity_tree)
#' @method as.bn bnsparsity_tree
as.bn.bnsparsity_tree <- function(x, ...) {
  new_bn(x$nodes, c(x$edges$from, x$edges$to), c(x$edges$to, x$edges$from))
}

#' @rdname bnsparsity-export
#' @rawNamespace S3method(bnlearn::as.bn, bnsparsity_network)
#' @method as.bn bnsparsity_network
as.bn.bnsparsity_network <- function(x, ...) {
  lapply(unfittable_text(x), warn, kind = "unfittable")
  arcs <- as.data.frame(x)
  new_bn(x$nodes, arcs$from, arcs$to)
}

#' @rdname bnsparsity-export
#' @rawNamespace S3method(igraph::as.igraph, bnsparsity_tree)
#' @rawNamespace S3method(bnlearn::as.igraph, bnsparsity_tree)
#' @method as.igraph bnsparsity_tree
as.igraph.bnsparsity_tree <- function(x, ...) {
  new_igraph(x$nodes, x$edges, directed = FALSE)
}

#' @rdname bnsparsity-export
#' @rawNamespace S3method(igraph::as.igraph, bnsparsity_network)
#' @rawNamespace S3method(bnlearn::as.igraph, bnsparsity_network)
#' @method as.igraph bnsparsity_network
as.igraph.bnsparsity_network <- function(x, ..., weighted = TRUE) {
  check_flag(weighted, "weighted")
  arcs <- as.data.frame(x)
  names(arcs) <- c("from", "to", if (weighted) "weight" else "coefficient")
  new_igraph(x$nodes, if (has_factors(x)) arcs[1:2] else arcs, directed = TRUE)
}

# nolint end

new_bn <- function(nodes, from, to) {
  need_package("bnlearn", "to make a `bn` object")
  graph <- bnlearn::empty.graph(nodes)
  bnlearn::arcs(graph) <- cbind(from = from, to = to)
  graph
}

new_igraph <- function(nodes, edges, directed) {
  need_package("igraph", "to make an `igraph` object")
  igraph::graph_from_data_frame(edges, directed, data.frame(name = nodes))
}
