# The layout for comparing graphs: nodes on a circle, clockwise from the top. Labels point outward
# along their own radius and shrink to the space between nodes, so they cannot overlap.

# Sets up the plot for `nodes` that are named by their labels. Every layout returns the labels'
# size `cex`, and three functions: for the `path` between two nodes, for the `head` of a path (its
# `corners`, and the `line` that leads to it), and to draw the `nodes`.
ring_layout <- function(nodes) {
  labels <- names(nodes)
  half <- min(graphics::par("pin")) / 2
  width <- max(graphics::strwidth(labels, "inches"))
  height <- 1.45 * graphics::strheight("M", "inches")
  room <- 2 * pi / length(nodes)
  cex <- min(0.9, 0.42 * half / width, 0.9 * room * half / (height + room * width))
  extent <- c(-1, 1) * 1.1 * half / (half - cex * width)
  graphics::plot.window(extent, extent, asp = 1, xaxs = "i", yaxs = "i")
  at <- 1i * exp(-1i * room * (seq_along(nodes) - 0.5))
  list(
    cex = cex,
    # An edge bows toward the centre, clear of the nodes that it passes.
    path = function(ends) {
      bowed_path(at[ends], mean(at[ends]) * max(0, 1 - 0.75 * Mod(diff(at[ends]))))
    },
    # Heads sit short of the node, where those of different arcs are still apart.
    head = function(path, width) {
      tip <- max(23, which(Mod(path - path[[length(path)]]) > 0.08))
      list(line = path,
           corners = head_corners(path[[tip - 2]], path[[tip]], max(0.12, graphics::xinch(0.1))))
    },
    nodes = function(fills) {
      graphics::points(at, pch = 21, bg = fills, cex = max(0.2, 1.4 * cex))
      if (cex >= least_label) {
        draw_ring_labels(at, labels, cex)
      }
    }
  )
}

draw_ring_labels <- function(at, labels, cex) {
  left <- Re(at) < 0
  for (i in seq_along(left)) {
    graphics::text(
      1.07 * at[[i]], labels = labels[[i]], adj = c(as.numeric(left[[i]]), 0.5),
      srt = Arg(at[[i]]) * 180 / pi + 180 * left[[i]], cex = cex, xpd = NA
    )
  }
}
