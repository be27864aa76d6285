# The layout that puts related nodes together. igraph places them, and their labels are then moved
# apart.

force_layout <- function(nodes, edges) {
  need_package("igraph", "for `layout = \"force\"`")
  size <- window_in_inches()
  unit <- label_boxes(nodes)
  # The boxes may cover this share of the plot.
  cex <- min(0.9, sqrt(0.1 * prod(size) / sum(4 * Re(unit) * Im(unit))),
             0.2 * size[[1]] / max(Re(unit)))
  boxes <- label_boxes(nodes, cex)
  margins <- c(max(Re(boxes)), max(Im(boxes))) + 0.03
  places <- igraph_places(nodes, edges, is_wide = size[[1]] >= size[[2]])
  stretched <- function(side) {
    # Going halfway to the ranks opens up a crowded middle.
    share <- (from_0_to_1(places[, side]) + from_0_to_1(rank(round(places[, side], 3)))) / 2
    margins[[side]] + share * (size[[side]] - 2 * margins[[side]])
  }
  at <- complex(real = stretched(1), imaginary = stretched(2))
  boxed_layout(nodes, if (cex >= least_label) moved_apart(at, boxes, size) else at, cex)
}

# Values that span no more than the `least` are taken as equal.
from_0_to_1 <- function(values, least = 1e-3) {
  span <- diff(range(values))
  if (span > least) (values - min(values)) / span else rep(0.5, length(values))
}

# Kamada and Kawai's layout, in which a stronger edge is shorter. In a dense graph all paths are
# short, so Fruchterman and Reingold's goes on from there, and lets the strong edges pull.
# The longer side is turned to lie along the plot's.
igraph_places <- function(nodes, edges, is_wide) {
  if (length(nodes) == 1) {
    return(matrix(0, 1, 2))
  }
  ends <- rbind(match(edges$from, nodes), match(edges$to, nodes))
  graph <- igraph::make_graph(as.vector(ends), n = length(nodes), directed = FALSE)
  # Parts that no edge joins hang from one unseen node, or they would drift far apart.
  parts <- igraph::components(graph)$membership
  anchors <- if (max(parts) > 1) tapply(seq_along(nodes), parts, min) else integer()
  if (length(anchors) > 0) {
    graph <- igraph::add_vertices(graph, 1)
    graph <- igraph::add_edges(graph, as.vector(rbind(anchors, length(nodes) + 1)))
  }
  lengths <- c(1 / (0.4 + edges$strength), rep(0.8, length(anchors)))
  places <- igraph::layout_with_kk(graph, weights = lengths)
  if (is_dense(nodes, edges)) {
    pulls <- c(0.02 + edges$strength^2, rep(0.2, length(anchors)))
    places <- with_own_seed(igraph::layout_with_fr(graph, coords = places, weights = pulls))
  }
  stats::prcomp(places[seq_along(nodes), ])$x[, if (is_wide) 1:2 else 2:1]
}

# Pushes boxes apart, within the plot, until there is room for an arrowhead between each two.
moved_apart <- function(at, boxes, size) {
  room <- outer(boxes, boxes, `+`) + 2.4 * Im(boxes[[1]]) * (1 + 1i)
  # Two nodes in one place need a direction to part in.
  at <- at + 1e-3 * exp(1i * seq_along(at))
  for (step in seq_len(300)) {
    offsets <- outer(at, at, `-`)
    nearness <- pmax(abs(Re(offsets)) / Re(room), abs(Im(offsets)) / Im(room))
    diag(nearness) <- 1
    if (all(nearness > 0.97)) {
      break
    }
    pushes <- 0.3 * Im(room) * pmax(1 - nearness, 0) * offsets / pmax(Mod(offsets), 1e-9)
    at <- at + rowSums(pushes)
    at <- complex(
      real = pmin(pmax(Re(at), Re(boxes)), size[[1]] - Re(boxes)),
      imaginary = pmin(pmax(Im(at), Im(boxes)), size[[2]] - Im(boxes))
    )
  }
  at
}
