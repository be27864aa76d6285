# A network's arcs. They are stored, since an arc's weight may be 0, or may be no number at all.

# The network with the arcs whose ends are in the two columns of `places`, by child and then by
# parent. They take their weights from its `weights`.
with_arcs <- function(network, places = which(network$weights != 0, arr.ind = TRUE)) {
  places <- unname(places[order(places[, 2], places[, 1]), , drop = FALSE])
  weight <- if (has_factors(network)) rep(NA_real_, nrow(places)) else network$weights[places]
  network$arcs <- list2DF(list(
    from = network$nodes[places[, 1]], to = network$nodes[places[, 2]], weight = weight
  ))
  network
}

# A data frame of `from`, `to` and `weight`. A network that has no `arcs`, or whose `weights` or
# `nodes` have been edited away from them, has an arc for each weight that is not 0.
network_arcs <- function(network) {
  arcs <- network[["arcs"]]
  places <- arc_places(network, arcs)
  weights <- replace(arcs$weight, is.na(arcs$weight), 1)
  agrees <- !is.null(arcs) && !anyNA(places) && all(network$weights[places] == weights) &&
    sum(network$weights != 0) == sum(weights != 0)
  if (isTRUE(agrees)) arcs else with_arcs(network)$arcs
}

arc_places <- function(network, arcs = network_arcs(network)) {
  cbind(match(arcs$from, network$nodes), match(arcs$to, network$nodes))
}

# Text that is equal for equal arcs, whatever the names of the `nodes` hold.
arc_keys <- function(arcs, nodes) {
  paste(match(arcs$from, nodes), match(arcs$to, nodes))
}

# The same, whichever way each runs.
pair_keys <- function(arcs, nodes) {
  ends <- arc_places(list(nodes = nodes), arcs)
  paste(pmin(ends[, 1], ends[, 2]), pmax(ends[, 1], ends[, 2]))
}

# The matrix with a 1 for each arc.
adjacency <- function(network) {
  replace(0 * network$weights, arc_places(network), 1)
}

in_degree <- function(network) {
  if (!is.null(network)) max(tabulate(arc_places(network)[, 2], length(network$nodes)))
}

causal_order <- function(network) {
  unwrap(rs_network_order(adjacency(network), numeric(length(network$nodes))), network$nodes)
}

# The nodes `start`, and all those that the `arcs` lead to from them. Those have `from` and `to`.
reached_from <- function(arcs, start) {
  reached <- start
  while (length(start) > 0) {
    start <- setdiff(arcs$to[arcs$from %in% start], reached)
    reached <- c(reached, start)
  }
  reached
}

leads_to <- function(arcs, start, end) {
  end %in% reached_from(arcs, start)
}

# The `arcs`, each turned round if it would close a cycle with those before it.
without_cycles <- function(arcs) {
  arcs <- as.list(arcs)
  for (i in seq_along(arcs$from)) {
    ends <- c(arcs$from[[i]], arcs$to[[i]])
    if (leads_to(lapply(arcs, utils::head, i - 1), ends[[2]], ends[[1]])) {
      arcs$from[[i]] <- ends[[2]]
      arcs$to[[i]] <- ends[[1]]
    }
  }
  list2DF(arcs)
}

parents_of <- function(network, arcs = network_arcs(network)) {
  split(arcs$from, factor(arcs$to, network$nodes))
}

has_factors <- function(network) {
  length(network[["factors"]]) > 0
}
