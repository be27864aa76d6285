# Draws a node's fitted curves, with a panel for each parent.

# `others` names the arguments of plot() that were given, and that this plot has no use for.
plot_curves <- function(network, node, main, others) {
  if (length(others) > 0) {
    abort("argument", "`node` draws curves and no graph, so leave out ", quote_names(others), ".")
  }
  network <- fitted_network(network)
  if (!is.character(node) || length(node) != 1 || !node %in% names(network$families)) {
    bad_argument("node", "the name of one node", node)
  }
  if (length(network$families[[node]]$parents) == 0) {
    abort("argument", quote_names(node), " has no parents, and so no curves. To fit some, put it ",
          "in the last of `tiers`.", columns = node)
  }
  curves <- node_curves_along(network, node)
  levels <- levels(network$recipe$nodes[[node]])
  label <- if (is.null(levels)) paste("Mean of", node) else if (length(levels) == 2) {
    paste("Probability that", node, "is", levels[[2]])
  } else {
    paste("Probabilities of", node)
  }
  old <- graphics::par(mfrow = rev(grDevices::n2mfrow(length(curves))), mar = c(4, 3, 2, 1),
                       oma = c(0, 1.5, 2 * !is.null(main), 0), mgp = c(2.2, 0.7, 0))
  on.exit(graphics::par(old))
  limits <- range(unlist(lapply(curves, `[[`, "fit")))
  Map(draw_curves, curves, names(curves), list(limits))
  graphics::mtext(label, 2, outer = TRUE, cex = graphics::par("cex"))
  graphics::title(main, outer = TRUE)
  invisible(curves)
}

# The `points` along one `parent`.
draw_curves <- function(points, parent, limits) {
  is_factor <- is.factor(points$value)
  x <- as.double(points$value)
  empty_plot(list(), xlim = range(x) + is_factor * c(-0.3, 0.3), ylim = limits, xlab = parent,
             ylab = "", xaxt = if (is_factor) "n" else "s")
  if (is_factor) {
    graphics::axis(1, seq_len(nlevels(points$value)), levels(points$value))
  }
  lines <- unique(points$line)
  inks <- rep_len(colours, length(lines))
  for (i in seq_along(lines)) {
    own <- points$line == lines[[i]]
    graphics::lines(x[own], points$fit[own], type = if (is_factor) "b" else "l", col = inks[[i]],
                    lty = i, lwd = 2, pch = 16)
  }
  if (length(lines) > 1) {
    fitted_legend(graphics::par("pin")[[1]], lines, x = "bottom", inset = 1, col = inks, lwd = 2,
                  lty = seq_along(lines), ncol = min(length(lines), 3))
  }
}
