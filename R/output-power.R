# Plotting the result of sparsity_power().

#' @export
plot.bnsparsity_power <- function(x, ...) {
  tests <- unique(x$test)
  empty_plot(
    list(...),
    xlim = range(x$n), ylim = c(0, 1), log = "x", xlab = "Sample size", ylab = "Rejection rate",
    xaxt = "n"
  )
  graphics::axis(1, unique(x$n))
  limit <- line_marks["limit", ]
  graphics::abline(h = attr(x, "level"), col = limit$col, lty = limit$lty, lwd = limit$lwd)
  colour <- rep_len(colours, length(tests))
  symbol <- rep_len(c(16, 17, 15, 18, 1, 2, 0), length(tests))
  for (i in seq_along(tests)) {
    curve <- x[x$test == tests[[i]], ]
    curve <- curve[order(curve$n), ]
    graphics::segments(curve$n, curve$lower, y1 = curve$upper, col = colour[[i]])
    graphics::lines(curve$n, curve$rate, "o", col = colour[[i]], pch = symbol[[i]], lwd = 1.5)
  }
  # Above the plot, where no curve can run through it.
  fitted_legend(
    graphics::par("pin")[[1]] + 2 * graphics::par("mai")[[4]], c(tests, "Level"), x = "bottom",
    col = c(colour, limit$col), pch = c(symbol, NA),
    lty = c(rep("solid", length(tests)), limit$lty),
    lwd = 1.5, inset = c(0, 1), ncol = min(length(tests) + 1, 4)
  )
  invisible(x)
}
