# Gives directions to the edges of a graph that have none.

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

# Refuses a `graph` that no DAG extends. Those `arcs` then make a collider that it did not have.
refuse_new_colliders <- function(graph, arcs) {
  nodes <- unique(c(arcs$from, arcs$to))
  joined <- pair_keys(arcs, nodes)
  is_new <- !arc_keys(arcs, nodes) %in% arc_keys(graph$arcs, nodes)
  collides <- function(i) {
    others <- setdiff(arcs$from[arcs$to == arcs$to[[i]]], arcs$from[[i]])
    !all(pair_keys(list(from = others, to = rep(arcs$from[[i]], length(others))),
                   nodes) %in% joined)
  }
  colliders <- unique(arcs$to[Filter(collides, which(is_new))])
  if (length(colliders) > 0) {
    abort("arcs", "No directed graph has these edges and only these colliders: the edges with no ",
          "direction would make a new one, as at ", quote_names(colliders, most = 4), ". Direct ",
          "those edges yourself.", columns = colliders)
  }
}
