# Plotting the result of assess_sparsity().

#' Plot an assessment
#'
#' Draws the suggested network, beside the share of the dependence that each limit on the parents
#' misses. If there is no network, the best-fitting tree takes its place. If there is no interval,
#' what each limit loses in predicting new rows takes its place, or else the tests'
#' p-values do. For a figure of the network alone, use [`plot(x$network)`][network-methods].
#'
#' @param x A result of [assess_sparsity()].
#' @param ... Unused.
#' @inheritParams network-methods
#' @return `x`, invisibly.
#' @examples
#' # On the left, `len` has two parents. On the right is how much a tree misses.
#' set.seed(1)
#' plot(assess_sparsity(ToothGrowth), labels = c(len = "Tooth length", supp = "Supplement"))
#' @export
plot.bnsparsity_assessment <- function(x, ..., labels = NULL, col = NULL, groups = NULL) {
  check_dots_empty(...)
  given <- x
  x <- upgrade(x)
  old <- graphics::par(c("mfrow", "mar", "cex"))
  on.exit(graphics::par(old))
  graphics::layout(rbind(1:2), widths = c(4, 3))
  graphics::par(cex = min(0.85, graphics::par("din")[[1]] / 6.5))
  if (is.null(x$network)) {
    plot(x$tree, main = "Best-fitting tree", layout = "layers", labels = labels, col = col,
         groups = groups)
  } else {
    title <- paste("Best network with up to", counted(x$suggested, "parent"))
    plot(x$network, main = title, labels = labels, col = col, groups = groups)
  }
  marked <- c(Suggested = x$suggested, Shown = x$bound[x$bound > 1])
  if (!is.null(x[["missed"]])) {
    graphics::par(mar = c(6, 3.8, 2.5, 0.8))
    draw_missed(x$missed, marked)
    graphics::title(paste("Verdict:", x$verdict), cex.main = 1, line = 1)
  } else if (is.null(x$profile)) {
    draw_tests(x)
  } else {
    graphics::par(mar = c(6, 3.8, 4.8, 0.8))
    draw_profile(x$profile, marked)
    graphics::title(paste("Verdict:", x$verdict), cex.main = 1, line = 3.4)
  }
  invisible(given)
}

draw_tests <- function(x) {
  graphics::par(mar = c(7, 1, 2, 1.5), mgp = c(2.2, 0.8, 0))
  tests <- x$tests
  least <- min(1e-4, x$level / 10)
  at <- rev(seq_len(nrow(tests)))
  empty_plot(
    list(),
    xlim = c(least, 1), ylim = c(0.5, nrow(tests) + 0.7), log = "x", yaxt = "n", xaxt = "n",
    ylab = "", xlab = "p-value", frame.plot = FALSE
  )
  ticks <- 10^seq(0, ceiling(log10(least)), by = -1)
  graphics::axis(1, ticks, format(ticks, scientific = FALSE, drop0trailing = TRUE))
  graphics::title(paste("Verdict:", x$verdict), cex.main = 1, line = 0.6)
  graphics::segments(least, at, 1, col = "grey85")
  limit <- line_marks["limit", ]
  graphics::segments(tests$level, at - 0.17, y1 = at + 0.17,
                     col = limit$col, lty = limit$lty, lwd = limit$lwd)
  colour <- colours[ifelse(tests$rejects, "purple", "black")]
  graphics::points(pmax(tests$p.value, least), at, pch = 21, cex = 1.6, col = colour,
                   bg = ifelse(tests$decisive, colour, "white"))
  graphics::text(least, at + 0.33, paste0(test_titles(tests), ": ", format_p(tests$p.value)),
                 adj = 0, xpd = NA, cex = 0.9)
  legend_below(
    c("Rejects", "Does not reject", "Not decisive", "Level"),
    pch = c(16, 16, 1, NA), lty = c(NA, NA, NA, limit$lty), lwd = c(1, 1, 1, limit$lwd),
    col = c(colours[c("purple", "black", "black")], limit$col), ncol = 2, pt.cex = 1.3
  )
}
