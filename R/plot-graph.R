# Draws a graph with its nodes on a circle. Labels point outward along their own
# radius and shrink to the space between nodes, so they cannot overlap.

# `edges` has `from` and `to` (node names), and may have `col`, `lty` and `lwd`.
draw_graph <- function(nodes, edges, main = NULL, arrows = FALSE) {
  old <- graphics::par(mar = c(0.3, 0.3, if (is.null(main)) 0.3 else 2, 0.3))
  on.exit(graphics::par(old))
  graphics::plot.new()
  layout <- circle_layout(nodes)
  graphics::plot.window(c(-1, 1) * layout$extent, c(-1, 1) * layout$extent,
                        asp = 1, xaxs = "i", yaxs = "i")
  graphics::title(main, cex.main = 1, line = 0.6)
  style <- utils::modifyList(list(col = colours[["grey"]], lty = 1, lwd = 1.5), as.list(edges))
  style <- lapply(style, rep_len, nrow(edges))
  for (i in seq_len(nrow(edges))) {
    ends <- layout$at[match(c(edges$from[[i]], edges$to[[i]]), nodes)]
    draw_edge(ends, arrows, col = style$col[[i]], lty = style$lty[[i]], lwd = style$lwd[[i]])
  }
  graphics::points(layout$at, pch = 21, bg = "white", cex = max(0.2, 1.1 * layout$cex))
  if (layout$cex >= 0.3) {
    draw_labels(layout)
  }
}

# Positions are complex numbers on the unit circle, clockwise from the top.
circle_layout <- function(nodes) {
  labels <- encodeString(nodes)
  long <- nchar(labels) > 24
  labels[long] <- paste0(
    substr(labels[long], 1, 12), "...", substring(labels[long], nchar(labels[long]) - 8)
  )
  half <- min(graphics::par("pin")) / 2
  width <- max(graphics::strwidth(labels, "inches"))
  height <- 1.45 * graphics::strheight("M", "inches")
  room <- 2 * pi / length(nodes)
  cex <- min(0.9, 0.42 * half / width, 0.9 * room * half / (height + room * width))
  list(
    at = 1i * exp(-1i * room * (seq_along(nodes) - 0.5)),
    labels = labels, cex = cex, extent = 1.1 * half / (half - cex * width)
  )
}

draw_labels <- function(layout) {
  left <- Re(layout$at) < 0
  for (i in seq_along(left)) {
    graphics::text(
      1.07 * layout$at[[i]], labels = layout$labels[[i]], adj = c(as.numeric(left[[i]]), 0.5),
      srt = Arg(layout$at[[i]]) * 180 / pi + 180 * left[[i]], cex = layout$cex, xpd = NA
    )
  }
}

# An edge bows toward the centre, clear of the nodes that it passes.
draw_edge <- function(ends, arrow, col, lty, lwd) {
  control <- mean(ends) * max(0, 1 - 0.75 * Mod(diff(ends)))
  along <- seq(0, 1, length.out = 41)
  path <- (1 - along)^2 * ends[[1]] + 2 * along * (1 - along) * control + along^2 * ends[[2]]
  graphics::lines(path, col = col, lty = lty, lwd = lwd)
  if (arrow) {
    # Heads sit short of the node, where those of different arcs are still apart.
    tip <- max(23, which(Mod(path - ends[[2]]) > 0.12))
    heading <- (path[[tip + 1]] - path[[tip - 1]]) / Mod(path[[tip + 1]] - path[[tip - 1]])
    graphics::polygon(path[[tip]] + 0.04 * heading * c(1, -1 + 0.7i, -1 - 0.7i), col = col,
                      border = NA)
  }
}

# The nodes in depth-first order. On a circle, no two edges of a tree then cross.
depth_first <- function(nodes, edges) {
  ends <- match(c(edges$from, edges$to), nodes)
  neighbours <- split(match(c(edges$to, edges$from), nodes), factor(ends, seq_along(nodes)))
  seen <- integer()
  stack <- seq_along(nodes)
  while (length(stack) > 0) {
    seen <- c(seen, stack[[1]])
    stack <- setdiff(c(neighbours[[stack[[1]]]], stack), seen)
  }
  nodes[seen]
}

node_order <- function(order, nodes, edges) {
  if (is.null(order)) {
    return(depth_first(nodes, edges))
  }
  if (!is.character(order) || length(order) != length(nodes) || !setequal(order, nodes)) {
    bad_argument("order", "the name of every node, once each", order)
  }
  order
}

# Styles edges by the sign and the size of `weights`.
signed_edges <- function(edges, weights) {
  edges$col <- unname(colours[ifelse(weights < 0, "orange", "blue")])
  edges$lty <- ifelse(weights < 0, 2, 1)
  edges$lwd <- 0.8 + 1.7 * pmin(abs(weights), 1)
  edges
}
