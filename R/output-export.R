#' Convert trees and networks for bnlearn, igraph and dagitty
#'
#' A [chow_liu()] tree becomes an undirected graph, as `bnlearn::chow.liu()` returns.
#' A network, such as [best_network()] returns, becomes a directed one, with every arc as it is
#' listed. igraph keeps the columns of `as.data.frame(x)` as edge attributes, and adds each arc's
#' `sign` and `size`, as [summary()][summary.bnsparsity_network] has them. `as.bn()` says if
#' the network has curves or interactions, which bnlearn's linear fit will lose. It warns of an arc
#' from a number to a factor, which `bnlearn::bn.fit()` would refuse. Neither can hold hidden
#' causes, and both warn that they leave those out.
#'
#' bnlearn has its own `as.igraph()`, which masks igraph's. Both work.
#'
#' @section Fitting in bnlearn:
#' A network can [predict()][predict.bnsparsity_network] by itself. For bnlearn's own tools, give
#' [bnlearn_data()] the arguments that the network had, and pass its result both as `data` here and
#' to `bnlearn::bn.fit()`, as in the example. To keep out arcs from numbers to factors, search with
#' the factors' names as the first of `tiers`.
#'
#' @section dagitty:
#' dagitty reads a graph from text. The last example writes that, and keeps without a direction each
#' edge that the data do not direct. dagitty then gives only adjustment sets that hold whichever way
#' those edges run.
#'
#' @param x A `bnsparsity_tree` or a `bnsparsity_network`.
#' @param ... Unused.
#' @param data `NULL`, or a data frame from [bnlearn_data()]. The graph then has its columns as
#'   nodes: constant ones go, and covariates come in as parents.
#' @param weighted `TRUE` or `FALSE`: whether the slopes are the attribute `weight`, and not
#'   `coefficient`. igraph reads a `weight` as a length, so negative ones make `distances()`,
#'   `betweenness()` and `layout_with_fr()` fail.
#' @return A `bn` or an `igraph` object.
#' @examples
#' # `Examination` has the most neighbours in this tree: three.
#' tree <- chow_liu(swiss)
#' if (requireNamespace("igraph", quietly = TRUE)) {
#'   igraph::degree(igraph::as.igraph(tree))
#'   graph <- igraph::as.igraph(best_network(swiss, 2))
#'   igraph::distances(graph)
#' }
#' # bnlearn refits the network's lines.
#' if (requireNamespace("bnlearn", quietly = TRUE)) {
#'   data <- bnlearn_data(swiss)
#'   bnlearn::bn.fit(bnlearn::as.bn(best_network(swiss), data = data), data)$Fertility
#' }
#' # dagitty lists what to adjust for, to estimate the effect of `Education` on `Fertility`.
#' if (requireNamespace("dagitty", quietly = TRUE)) {
#'   edges <- as.data.frame(best_network(swiss, tiers = list(".", "Fertility")))
#'   lines <- with(edges, sprintf('"%s" %s "%s"', from, ifelse(directed, "->", "--"), to))
#'   graph <- dagitty::dagitty(paste("pdag {", paste(lines, collapse = "; "), "}"))
#'   dagitty::adjustmentSets(graph, "Education", "Fertility")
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
as.bn.bnsparsity_network <- function(x, ..., data = NULL) {
  warn_of_lost_causes(x, "A `bn`")
  lapply(unfittable_text(x), warn, kind = "unfittable")
  lapply(linear_loss_text(x), inform, kind = "linear")
  arcs <- network_arcs(x)
  if (is.null(data)) {
    return(new_bn(x$nodes, arcs$from, arcs$to))
  }
  absent <- setdiff(x$nodes, c(names(data), x$constant))
  if (length(absent) > 0) {
    abort("argument", "`data` lacks ", quote_names(absent), ". Make it with `bnlearn_data()`, ",
          "from the network's own table and with any `lags`.", columns = absent)
  }
  required <- attr(data, "whitelist")
  of_covariates <- required[!required[, 1] %in% x$nodes, , drop = FALSE]
  new_bn(names(data), c(arcs$from, of_covariates[, 1]), c(arcs$to, of_covariates[, 2]))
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
as.igraph.bnsparsity_network <- function(x, ..., weighted = FALSE) {
  check_flag(weighted, "weighted")
  warn_of_lost_causes(x, "An `igraph`")
  arcs <- as.data.frame(x)
  names(arcs)[[3]] <- if (weighted) "weight" else "coefficient"
  arcs[c("sign", "size")] <- available_effects(x) %||% list(sign(arcs[[3]]),
                                                            rep(NA_real_, nrow(arcs)))
  new_igraph(x$nodes, if (has_factors(x)) arcs[-3] else arcs, directed = TRUE)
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
