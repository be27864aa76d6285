# Draws a graph in any layout, with its edges marked and a legend for the marks.

# `edges` has `from` and `to` (node names), the columns of `line_marks`, and perhaps whether each is
# `directed` and its `strength`, from 0 to 1. `legend` has those columns too, and a `label`.
# The `loadings` of any hidden causes stand beside the graph. In layers, so do the nodes that a
# `series` gives.
draw_graph <- function(nodes, edges, main = NULL, layout = "ring", legend = NULL, caption = NULL,
                       loadings = NULL, series = NULL) {
  foot <- 0.3 + 1.2 * (NROW(legend) > 0) + 0.9 * length(caption)
  old <- graphics::par(mar = c(foot, 0.3, if (is.null(main)) 0.3 else 2,
                               0.3 + loadings_margin(loadings)))
  on.exit(graphics::par(old))
  graphics::plot.new()
  drawing <- switch(layout,
    ring = ring_layout(nodes), layers = layered_layout(nodes, edges, series),
    force = force_layout(nodes, edges)
  )
  graphics::title(main, cex.main = 1, line = 0.6)
  # Wide lines would hide a large graph.
  thinning <- min(1, sqrt(60 / length(nodes)))
  edges$lwd <- thinning * edges$lwd
  for (i in seq_len(nrow(edges))) {
    path <- drawing$path(match(c(edges$from[[i]], edges$to[[i]]), nodes))
    head <- if (isTRUE(edges[["directed"]][i])) drawing$head(path, edges$lwd[[i]])
    graphics::lines(head$line %||% path, col = edges$col[[i]], lty = edges$lty[[i]],
                    lwd = edges$lwd[[i]], lend = "butt")
    if (!is.null(head)) {
      graphics::polygon(head$corners, col = edges$col[[i]], border = NA)
    }
  }
  drawing$nodes()
  if (length(loadings) > 0) {
    draw_loadings(loadings)
  }
  if (length(caption) > 0) {
    size <- min(0.75, graphics::par("pin")[[1]] / graphics::strwidth(caption, "inches"))
    graphics::mtext(caption, 1, line = 0.9 * (seq_along(caption) - 1), col = "grey30",
                    cex = size * graphics::par("cex"))
  }
  if (NROW(legend) > 0) {
    legend_below(legend$label, col = legend$col, lty = legend$lty, lwd = thinning * legend$lwd,
                 horiz = TRUE)
  }
}

# Smaller labels than this could not be read, and are left out.
least_label <- 0.3

is_dense <- function(nodes, edges) {
  nrow(edges) > 2 * length(nodes)
}

# The `nodes` and the `edges` to draw, and a `caption` on those left out. With `chosen` nodes they
# are those nodes' own edges. Of too many, they are those with the largest `sizes`.
edges_to_draw <- function(nodes, edges, sizes, chosen, most) {
  is_near <- rep(TRUE, nrow(edges))
  if (!is.null(chosen)) {
    if (!is.character(chosen) || length(chosen) == 0 || !all(chosen %in% nodes)) {
      bad_argument("nodes", paste("some of", quote_values(nodes)), chosen)
    }
    is_near <- edges$from %in% chosen | edges$to %in% chosen
    nodes <- intersect(nodes, c(chosen, edges$from[is_near], edges$to[is_near]))
  }
  most <- most %||% max(30, length(nodes) + 10)
  if (!identical(most, Inf)) {
    check_count(most, "max_edges")
  }
  kept <- sort(utils::head(which(is_near)[order(-sizes[is_near])], min(most, nrow(edges))))
  left <- sum(is_near) - length(kept)
  list(nodes = nodes, edges = edges[kept, ], caption = if (left > 0) {
    paste(counted(left, "weaker edge is", "weaker edges are"), "left out: see `max_edges`.")
  })
}

usual_layout <- function(order, series = NULL) {
  if (!is.null(series)) {
    return("layers")
  }
  if (is.null(order) && requireNamespace("igraph", quietly = TRUE)) "force" else "ring"
}

undirected_caption <- function(edges) {
  if (!all(edges$directed)) "No arrowhead: the data do not tell the direction."
}

# Positions are complex numbers. This is the curve between two `ends` that bends toward `control`.
bowed_path <- function(ends, control) {
  along <- seq(0, 1, length.out = 41)
  (1 - along)^2 * ends[[1]] + 2 * along * (1 - along) * control + along^2 * ends[[2]]
}

# The corners of an arrowhead of that `length`, which points from `base` to `tip`.
head_corners <- function(base, tip, length) {
  tip + length * (tip - base) / Mod(tip - base) * c(0, -1 + 0.38i, -1 - 0.38i)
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
  list2DF(c(edges[intersect(c("from", "to", "directed", "strength"), names(edges))],
            line_marks[marks, ]))
}

sign_marks <- function(signs) {
  as.character(ifelse(is.na(signs), "unsigned", ifelse(signs < 0, "negative", "positive")))
}

# The legend's labels for those of the `marks` that are used.
sign_labels <- function(marks, noun = NULL) {
  labels <- c(positive = paste(c("Positive", noun), collapse = " "),
              negative = paste(c("Negative", noun), collapse = " "), unsigned = "No sign")
  labels[names(labels) %in% marks]
}

# Draws edges by the sign of their `weights`, and returns the order of the nodes. Their width shows
# their `strength` or, without one, the size of their weights.
draw_weighted <- function(nodes, edges, weights, noun, order, layout, ..., signed = TRUE) {
  order <- node_order(order, nodes, edges)
  marks <- sign_marks(replace(weights, !rep_len(signed, length(weights)), NA))
  edges <- marked_edges(edges, marks)
  edges$strength <- edges[["strength"]] %||% pmin(replace(abs(weights), is.na(weights), 0.3), 1)
  edges$lwd <- 0.7 + 2.1 * edges$strength
  if (is_dense(nodes, edges)) {
    edges$col <- mapply(grDevices::adjustcolor, edges$col, pmin(0.2 + 2 * edges$strength^1.5, 1))
  }
  labels <- sign_labels(marks, if (all(signed)) noun)
  draw_graph(order, edges, layout = layout, ...,
             legend = cbind(label = labels, line_marks[names(labels), ]))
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
