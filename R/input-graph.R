# Reads a graph that is to be fitted: its `nodes`, or NULL if it does not say, its `arcs`, and its
# `edges` that have no direction.

read_graph <- function(x) {
  none <- data.frame(from = character(), to = character())
  if (inherits(x, "bnsparsity_stability")) {
    edges <- stable_edges(x, 0.5)
    list(nodes = attr(x, "nodes"), arcs = without_cycles(edges[edges$directed, 1:2]),
         edges = edges[!edges$directed, 1:2])
  } else if (inherits(x, "bnsparsity_tree")) {
    list(nodes = x$nodes, arcs = none, edges = x$edges[1:2])
  } else if (inherits(x, "bn")) {
    c(list(nodes = names(x$nodes)), split_arcs(x$arcs))
  } else if (inherits(x, "bn.fit")) {
    parents <- lapply(unclass(x), `[[`, "parents")
    arcs <- cbind(as.character(unlist(parents)), rep(names(parents), lengths(parents)))
    c(list(nodes = names(parents)), split_arcs(arcs))
  } else if (inherits(x, "bnsparsity_network") || is.numeric(x)) {
    network <- if (is.numeric(x)) network_of_parts(weight_parts(x)) else x
    list(nodes = network$nodes, arcs = network_arcs(network)[1:2], edges = none)
  } else {
    read_arc_table(x)
  }
}

read_arc_table <- function(x) {
  has_ends <- all(c("from", "to") %in% colnames(x))
  arcs <- as_arc_matrix(if (has_ends) x[, c("from", "to"), drop = FALSE] else x)
  if (!is.matrix(arcs) || ncol(arcs) != 2 || !is.character(arcs)) {
    bad_argument("x", "a network, a tree, a stability, a `bn` or a table of arcs", x)
  }
  split_arcs(arcs)
}

# As in bnlearn, an arc that is listed both ways is an edge with no direction.
split_arcs <- function(arcs) {
  arcs <- unique(data.frame(from = unname(arcs[, 1]), to = unname(arcs[, 2])))
  nodes <- unique(unlist(arcs))
  reverse <- match(arc_keys(list(from = arcs$to, to = arcs$from), nodes), arc_keys(arcs, nodes))
  is_edge <- !is.na(reverse) & arcs$from != arcs$to
  list(arcs = arcs[!is_edge, ], edges = arcs[is_edge & reverse > seq_along(reverse), ])
}

# The `arcs` of a graph with its `edges` directed. It takes away one node at a time, which becomes
# the child of its edges that are left. That is a node with no child left, and one that makes the
# fewest new colliders (Dor and Tarsi, 1992). Among those it is one that `is_late`, and then the
# last.
directed_arcs <- function(graph, nodes, is_late = logical(length(nodes))) {
  as_matrix <- function(arcs) {
    replace(diag(0, length(nodes)), arc_places(list(nodes = nodes), arcs), 1) == 1
  }
  arcs <- as_matrix(graph$arcs)
  edges <- as_matrix(graph$edges) | t(as_matrix(graph$edges))
  apart <- !(arcs | t(arcs) | edges | diag(length(nodes)))
  left <- order(is_late)
  while (any(edges)) {
    free <- rev(left[rowSums(arcs[left, left, drop = FALSE]) == 0])
    colliders <- function(j) sum(apart[edges[, j], edges[, j] | arcs[, j]])
    last <- Find(function(j) colliders(j) == 0, free) %||%
      free[which.min(vapply(free, colliders, 0))]
    arcs[edges[, last], last] <- TRUE
    edges[last, ] <- edges[, last] <- FALSE
    left <- setdiff(left, last)
  }
  places <- which(arcs, arr.ind = TRUE)
  data.frame(from = nodes[places[, 1]], to = nodes[places[, 2]])
}
