# Draws a graph in either layout, with its edges marked and a legend for the marks.

# `edges` has `from` and `to` (node names), and the columns of `line_marks`.
# `legend` has the label of each mark to explain.
draw_graph <- function(nodes, edges, main = NULL, arrows = FALSE, layout = "ring", legend = NULL) {
  margins <- c(if (length(legend) > 0) 1.5 else 0.3, 0.3, if (is.null(main)) 0.3 else 2, 0.3)
  old <- graphics::par(mar = margins)
  on.exit(graphics::par(old))
  graphics::plot.new()
  drawing <- if (layout == "ring") ring_layout(nodes) else layered_layout(nodes, edges)
  graphics::title(main, cex.main = 1, line = 0.6)
  for (i in seq_len(nrow(edges))) {
    path <- drawing$path(match(c(edges$from[[i]], edges$to[[i]]), nodes))
    graphics::lines(path, col = edges$col[[i]], lty = edges$lty[[i]], lwd = edges$lwd[[i]])
    if (arrows) {
      draw_head(path, drawing$head, edges$col[[i]])
    }
  }
  graphics::points(drawing$at, pch = 21, bg = "white", cex = max(0.2, 1.1 * drawing$cex))
  # Smaller labels could not be read.
  if (drawing$cex >= 0.3) {
    drawing$label()
  }
  if (length(legend) > 0) {
    marks <- line_marks[names(legend), ]
    legend_below(legend, col = marks$col, lty = marks$lty, lwd = marks$lwd, horiz = TRUE)
  }
}

# Positions are complex numbers. This is the curve between two `ends` that bends toward `control`.
bowed_path <- function(ends, control) {
  along <- seq(0, 1, length.out = 41)
  (1 - along)^2 * ends[[1]] + 2 * along * (1 - along) * control + along^2 * ends[[2]]
}

# Heads sit short of the node, where those of different arcs are still apart.
draw_head <- function(path, size, col) {
  tip <- max(23, which(Mod(path - path[[length(path)]]) > 3 * size))
  heading <- (path[[tip + 1]] - path[[tip - 1]]) / Mod(path[[tip + 1]] - path[[tip - 1]])
  graphics::polygon(path[[tip]] + size * heading * c(1, -1 + 0.7i, -1 - 0.7i), col = col,
                    border = NA)
}

short_labels <- function(nodes) {
  labels <- encodeString(nodes)
  long <- nchar(labels) > 24
  labels[long] <- paste0(
    substr(labels[long], 1, 12), "...", substring(labels[long], nchar(labels[long]) - 8)
  )
  labels
}

marked_edges <- function(edges, marks) {
  list2DF(c(edges[c("from", "to")], line_marks[marks, ]))
}

# Draws edges by the sign and the size of their `weights`, and returns the order of the nodes.
draw_weighted <- function(nodes, edges, weights, noun, order, layout, ..., signed = TRUE) {
  layout <- check_choice(layout, "layout", c("ring", "layers"))
  order <- node_order(order, nodes, edges)
  marks <- ifelse(weights < 0, "negative", "positive")
  marks[is.na(weights) | !rep_len(signed, length(weights))] <- "unsigned"
  edges <- marked_edges(edges, as.character(marks))
  edges$lwd <- 0.8 + 1.7 * pmin(replace(abs(weights), is.na(weights), 0.3), 1)
  labels <- c(
    positive = paste("Positive", noun), negative = paste("Negative", noun),
    unsigned = "With a factor"
  )
  if (!all(signed)) {
    labels[1:2] <- c("Positive", "Negative")
  }
  labels <- labels[names(labels) %in% marks[!is.na(weights)]]
  draw_graph(order, edges, layout = layout, legend = labels, ...)
  invisible(order)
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
