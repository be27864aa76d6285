# Printing and plotting the result of sparsity_profile().

#' @export
print.bnsparsity_profile <- function(x, digits = 3, ...) {
  paragraph(
    "Estimate: the best network has up to ", counted(x$estimate, "parent"), " a node. That is no ",
    "test, and is too low in small samples."
  )
  paragraph("Data: ", x$data.name, "; n = ", big_number(x$n), "; score \"", x$score, "\"")
  table <- x$limits
  table$score <- format(round(table$score, 1), nsmall = 1)
  table[c("loss", "se", "kept")] <- round(table[c("loss", "se", "kept")], digits + 1)
  print(table, digits = digits, row.names = FALSE)
  paragraph(
    "`loss` is how much worse a limit predicts new rows than the best limit does, in log-",
    "likelihood a row (", x$folds, "-fold cross-validation). `kept` is the share that it keeps of ",
    "what the best limit gains over no arcs."
  )
  if (!is.null(x[["missed"]])) {
    paragraph("A tree ", missed_text(x$missed, is_linear_only(x$network)),
              ". That is of the truth, and ",
              "`loss` is of networks that so many rows can fit. `$missed` has the other limits.")
  } else if (!is.null(x[["missed.note"]])) {
    paragraph("There is no interval for what a limit misses: ", x$missed.note, ".")
  }
  lapply(c(causes_text(x$network[["hidden"]]), lines_text(x$network[["lines"]])), paragraph)
  if (anyNA(table$kept)) {
    paragraph("`kept` is NA: no network predicts clearly better than one with no arcs.")
  }
  cat("Next: plot() it, or take a network from `$networks`.\n")
  invisible(x)
}

#' @export
as.data.frame.bnsparsity_profile <- function(x, ...) {
  x$limits
}

#' @export
plot.bnsparsity_profile <- function(x, ..., main = NULL, what = c("missed", "loss")) {
  has_interval <- !is.null(x[["missed"]])
  what <- if (missing(what) && !has_interval) "loss" else
    check_choice(what, "what", c("missed", "loss"))
  if (what == "missed" && !has_interval) {
    abort("argument", "This profile has no interval. Leave out `what`, to draw the losses.")
  }
  above <- if (what == "loss") 3.5 else 1
  old <- graphics::par(mar = c(5.5, 4.5, above + 1.5 * !is.null(main), 1))
  on.exit(graphics::par(old))
  if (what == "loss") {
    draw_profile(x, c(Estimate = x$estimate), ...)
  } else {
    draw_missed(x$missed, c(Estimate = x$estimate), ...)
  }
  graphics::title(main, line = above - 0.1)
  invisible(x)
}

# `marked` has the limits to draw a line at, named by their labels.
draw_profile <- function(x, marked, ...) {
  table <- x$limits
  at <- table$max_parents
  ends <- table$loss + outer(table$se, c(-1, 1))
  empty_plot(
    list(...),
    xlim = range(at, marked) + c(-0.3, 0.3), ylim = range(ends, 0, 1e-3), xaxt = "n", bty = "o",
    xlab = "Limit on the parents", ylab = "Log-likelihood lost per row", mgp = c(2.2, 0.7, 0),
    las = 0
  )
  graphics::axis(3, at, table$arcs, tick = FALSE, line = -0.6)
  graphics::mtext("Arcs", 3, line = 1.6, cex = graphics::par("cex"))
  draw_by_limit(at, table$loss, ends, marked, "Loss \u00b1 1 se", colours[["orange"]])
}

# Adds the `values` at some limits, between their `ends`, with a legend that gives them this `key`.
draw_by_limit <- function(at, values, ends, marked, key, colour) {
  graphics::axis(1, union(at, marked), mgp = c(2.2, 0.7, 0))
  graphics::abline(h = 0, col = "grey85")
  marks <- line_marks[c("limit", "bound")[seq_along(marked)], ]
  # Two lines at one limit stand side by side.
  apart <- if (anyDuplicated(marked)) c(0.1, -0.1) else 0
  graphics::abline(v = marked + apart, col = marks$col, lty = marks$lty, lwd = marks$lwd)
  graphics::segments(at, ends[, 1], y1 = ends[, 2], col = colours[["grey"]])
  graphics::segments(at - 0.06, ends, at + 0.06, col = colours[["grey"]])
  graphics::points(at, values, pch = 16, col = colour)
  # In a narrow panel the keys stand two to a line.
  across <- if (graphics::par("fin")[[1]] < 2.2) 2 else 1 + length(marked)
  legend_below(
    c(key, names(marked)), ncol = across, pch = c(16, rep(NA, length(marked))),
    col = c(colour, marks$col), lty = c(NA, marks$lty), lwd = c(1, marks$lwd)
  )
}
