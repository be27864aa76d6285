# Draws a graph in any layout, with its edges marked and a legend for the marks.

# `edges` has `from` and `to` (node names), the columns of `line_marks`, and perhaps whether each is
# `directed` and its `strength`, from 0 to 1. `legend` has those columns too, and a `label`.
# The `loadings` of any hidden causes stand beside the graph. In layers, so do the nodes that a
# `series` gives. `look` is from read_look(), and `layout` from read_layout().
draw_graph <- function(nodes, edges, main = NULL, layout = "ring", legend = NULL, caption = NULL,
                       loadings = NULL, series = NULL, look = list()) {
  if (length(loadings) > 0) {
    rownames(loadings) <- names(with_labels(rownames(loadings), look))
  }
  caption <- fitted_lines(caption, graphics::par("fin")[[1]], caption_size)
  legends <- (NROW(legend) > 0) + (length(look$groups) > 0)
  foot <- 0.4 + 1.2 * legends + 0.8 * length(caption)
  old <- graphics::par(mar = c(foot, 0.3, if (is.null(main)) 0.3 else 2,
                               0.3 + loadings_margin(loadings)))
  on.exit(graphics::par(old))
  graphics::plot.new()
  nodes <- with_labels(nodes, look)
  drawing <- if (is.complex(layout)) given_layout(nodes, layout) else switch(layout,
    ring = ring_layout(nodes), layers = layered_layout(nodes, edges, series),
    force = force_layout(nodes, edges)
  )
  graphics::title(main, cex.main = 1, line = 0.6)
  # Wide lines would hide a large graph.
  thinning <- min(1, max(sqrt(60 / length(nodes)), 0.4))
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
  drawing$nodes(node_fills(nodes, look))
  if (length(loadings) > 0) {
    draw_loadings(loadings)
  }
  if (length(caption) > 0) {
    graphics::mtext(caption, 1, line = 0.8 * (seq_along(caption) - 1), col = "grey30",
                    at = graphics::grconvertX(0.5, "nfc"),
                    cex = caption_size * graphics::par("cex"))
  }
  legend$lwd <- if (!is.null(legend)) thinning * legend$lwd
  draw_legends(look$groups, legend, drawing$cex)
  if (drawing$cex < least_label) {
    inform("labels", "The labels would be too small to read, and are left out. Use a larger ",
           "figure, shorter `labels`, or fewer nodes.")
  }
}

# One legend for any `groups` and one for any `marks`, in text about as large as labels of size
# `cex`.
draw_legends <- function(groups, marks, cex) {
  size <- min(max(cex, 0.65), 0.85)
  if (length(groups) > 0) {
    size <- legend_below(encodeString(names(groups)), lines = 1.2 * (NROW(marks) > 0), size = size,
                         fill = groups, horiz = TRUE)
  }
  if (NROW(marks) > 0) {
    legend_below(marks$label, size = size, col = marks$col, lty = marks$lty, lwd = marks$lwd,
                 horiz = TRUE)
  }
}

caption_size <- 0.7

# The `sentences` as lines of that `size` that are no wider than so many `inches`. The figure may
# not be set up yet, so the width is from the font's nominal size.
fitted_lines <- function(sentences, inches, size) {
  letter <- 0.56 * size * graphics::par("cex") * graphics::par("ps") / 72
  unlist(lapply(sentences, strwrap, width = max(inches / letter, 20)))
}

# Smaller labels than this could not be read, and are left out.
least_label <- 0.3

is_dense <- function(nodes, edges) {
  nrow(edges) > 2 * length(nodes)
}

# Of a graph with more nodes than the first figure, a part with the second is drawn by default.
readable_nodes <- c(whole = 80, part = 40)

# The `nodes` and the `edges` to draw, and a `caption` on those left out. With `chosen` nodes they
# are those nodes' own edges. Of too many, they are the `most` with the largest `sizes`. By default
# no edge that `is_kept` is left out, unless a graph that is not drawn `whole` is too large to read.
edges_to_draw <- function(nodes, edges, sizes, chosen, most, is_kept = FALSE, whole = FALSE) {
  is_near <- rep(TRUE, nrow(edges))
  caption <- NULL
  if (!is.null(chosen)) {
    check_chosen(chosen, nodes)
    is_near <- edges$from %in% chosen | edges$to %in% chosen
    nodes <- intersect(nodes, c(chosen, edges$from[is_near], edges$to[is_near]))
  } else if (all(!whole, is.null(most), length(nodes) > readable_nodes[["whole"]],
                 nrow(edges) > 0)) {
    part <- strongest_part(edges, sizes, readable_nodes[["part"]])
    caption <- paste("Only", length(part), "of the", big_number(length(nodes)), "nodes are drawn,",
                     "along the strongest edges: see `nodes` and `max_edges`.")
    is_near <- edges$from %in% part & edges$to %in% part
    nodes <- intersect(nodes, part)
  }
  most <- most %||% max(30, length(nodes) + 10, sum(is_kept & is_near))
  if (!identical(most, Inf)) {
    check_count(most, "max_edges")
  }
  kept <- sort(utils::head(which(is_near)[order(-sizes[is_near])], min(most, nrow(edges))))
  left <- sum(is_near) - length(kept)
  list(nodes = nodes, edges = edges[kept, ], caption = c(caption, if (left > 0) {
    paste(counted(left, "weaker edge is", "weaker edges are"), "left out: see `max_edges`.")
  }))
}

check_chosen <- function(chosen, nodes) {
  if (!is.character(chosen) || length(chosen) == 0 || !all(chosen %in% nodes)) {
    bad_argument("nodes", paste("some of", quote_values(nodes)), chosen)
  }
}

# About so `many` nodes. From the edge with the largest of the `sizes`, it follows the largest edge
# that leads out of those that it has, and starts afresh if there is none.
strongest_part <- function(edges, sizes, many) {
  edges <- edges[order(-sizes), ]
  part <- character()
  while (length(part) < many) {
    ends <- (edges$from %in% part) + (edges$to %in% part)
    best <- c(which(ends == 1), which(ends == 0))[1]
    if (is.na(best)) {
      break
    }
    part <- union(part, c(edges$from[[best]], edges$to[[best]]))
  }
  part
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
  order <- node_order(order, nodes, edges, layout)
  marks <- sign_marks(replace(weights, !rep_len(signed, length(weights)), NA))
  edges <- marked_edges(edges, marks)
  edges$strength <- edges[["strength"]] %||% pmin(replace(abs(weights), is.na(weights), 0.3), 1)
  edges$lwd <- 1.2 + 2 * edges$strength
  if (is_dense(nodes, edges)) {
    edges$col <- mapply(grDevices::adjustcolor, edges$col, pmin(0.6 + edges$strength, 1))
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

node_order <- function(order, nodes, edges, layout) {
  if (is.null(order)) {
    return(depth_first(nodes, edges))
  }
  if (!is.character(order) || length(order) != length(nodes) || !setequal(order, nodes)) {
    bad_argument("order", "the name of every node, once each", order)
  }
  if (!identical(layout, "ring")) {
    inform("order", "`order` places the nodes of a ring, and at most breaks ties in this layout. ",
           "To place them yourself, pass coordinates as `layout`.")
  }
  order
}
