# Printing and plotting the result of network_equality_test().

differing_pairs <- function(x, level) {
  check_probability(level, "level")
  x$pairs[x$pairs$p.adjusted <= level, ]
}

#' @export
print.bnsparsity_equality_test <- function(x, ..., level = 0.05) {
  NextMethod()
  if (x$degenerate > 0) {
    note(
      counted(x$degenerate, "permutation"), " left a column constant or two columns perfectly ",
      "correlated, and counted against rejecting."
    )
  }
  if (!is.null(x$pairs)) {
    print_pairs(differing_pairs(x, level), nrow(x$pairs), level)
  }
  invisible(x)
}

print_pairs <- function(pairs, total, level, most = 10) {
  control <- paste0("at level ", format(level), ", adjusted over ", counted(total, "pair"))
  if (nrow(pairs) == 0) {
    return(note("No single pair differs ", control, "."))
  }
  paragraph(counted(nrow(pairs), "pair differs", "pairs differ"), " ", control, ":")
  shown <- utils::head(pairs, most)
  correlations <- startsWith(names(shown), "cor.")
  shown[correlations] <- round(shown[correlations], 2)
  print(shown, digits = 3, row.names = FALSE)
  note(
    if (nrow(pairs) > most) paste("... and", big_number(nrow(pairs) - most), "more in `$pairs`. "),
    "A flagged pair need not be an edge."
  )
}

#' @export
plot.bnsparsity_equality_test <- function(x, ..., level = 0.05) {
  check_dots_empty(...)
  old <- graphics::par(c("mfrow", "mar", "cex"))
  on.exit(graphics::par(old))
  order <- depth_first(x$trees[[1]]$nodes, x$trees[[1]]$edges)
  pairs <- differing_pairs(x, level)
  if (is.null(pairs)) draw_two_trees(x, order) else draw_pairs(x$pairs, nrow(pairs), level)
  invisible(order)
}

# Each group's correlation in the first of the `pairs`, of which so `many` differ at that `level`.
# If none does, the nearest are shown.
draw_pairs <- function(pairs, many, level) {
  room <- max(floor((graphics::par("fin")[[2]] - 1.5) / 0.17), 3)
  pairs <- utils::head(pairs[order(pairs$p.adjusted), ], min(if (many > 0) many else 5, room))
  correlations <- as.matrix(pairs[startsWith(names(pairs), "cor.")])
  labels <- paste(short_labels(pairs[[1]]), "and", short_labels(pairs[[2]]))
  width <- max(graphics::strwidth(labels, "inches"))
  cex <- min(0.8, 0.5 * graphics::par("fin")[[1]] / width)
  graphics::par(mar = c(4.6, 0.9 + cex * width / graphics::par("csi"), 2.2, 0.8))
  rows <- rev(seq_len(nrow(pairs)))
  empty_plot(list(), xlim = range(correlations, 0), ylim = c(0.5, nrow(pairs) + 0.5), yaxt = "n",
             xlab = "Correlation", ylab = "", mgp = c(2, 0.6, 0), cex.axis = 0.85, cex.lab = 0.85)
  graphics::abline(v = 0, col = "grey70")
  graphics::mtext(labels, 2, line = 0.4, at = rows, las = 1, cex = cex)
  graphics::segments(apply(correlations, 1, min), rows, apply(correlations, 1, max), col = "grey50")
  marks <- list(pch = rep_len(c(16, 2, 15, 5, 4, 6), ncol(correlations)),
                col = rep_len(colours, ncol(correlations)))
  graphics::matpoints(correlations, rows + 0 * correlations, pch = marks$pch, col = marks$col)
  title <- if (many == 0) paste0("No pair differs at level ", level, ". These come nearest.") else
    paste0(counted(many, "pair differs", "pairs differ"), " at level ", level,
           if (many > nrow(pairs)) paste0(". These are the first ", nrow(pairs), "."))
  lines <- rev(fitted_lines(title, graphics::par("fin")[[1]], 0.8))
  graphics::mtext(lines, 3, line = 0.8 * seq_along(lines) - 0.5, cex = 0.8,
                  at = graphics::grconvertX(0.5, "nfc"))
  legend_below(encodeString(substring(colnames(correlations), 5)), pch = marks$pch, col = marks$col,
               horiz = TRUE)
}

# The two groups' trees, with their nodes in that `order`, above the permutations.
draw_two_trees <- function(x, order) {
  graphics::layout(rbind(1:2, 3, 4), heights = c(10, 1, 5.5))
  graphics::par(cex = min(0.85, graphics::par("din")[[2]] / 6))
  shared <- Reduce(intersect, lapply(x$trees, edge_numbers))
  for (i in seq_along(x$trees)) {
    marks <- ifelse(edge_numbers(x$trees[[i]]) %in% shared, "shared", "own")
    draw_graph(order, marked_edges(x$trees[[i]]$edges, marks), main = names(x$trees)[[i]])
  }
  labels <- c(shared = sprintf("In both trees (%d)", length(shared)),
              own = sprintf("In this tree only (%d)", length(order) - 1 - length(shared)))
  graphics::par(mar = rep(0, 4))
  graphics::plot.new()
  marks <- line_marks[names(labels), ]
  graphics::legend("center", labels, col = marks$col, lty = marks$lty, lwd = marks$lwd,
                   horiz = TRUE, bty = "n", xpd = NA, seg.len = 2.5)
  graphics::par(mar = c(4.3, 4.5, 1.8, 1))
  draw_permutations(x)
}

draw_permutations <- function(x) {
  finite <- x$permutations[is.finite(x$permutations)]
  span <- range(finite, x$statistic) + c(-0.5, 0.5)
  counts <- graphics::hist(c(finite, span), pretty(span, 50), plot = FALSE)
  counts$counts <- tabulate(findInterval(finite, counts$breaks), length(counts$counts))
  graphics::plot(
    counts,
    col = colours[["sky"]], border = "white", main = NULL, las = 1, ylab = "Permutations",
    xlab = paste0(
      "Twice the log-likelihood ratio",
      if (x$degenerate > 0) paste0(" (", x$degenerate, " infinite, not shown)")
    )
  )
  graphics::arrows(x$statistic, graphics::par("usr")[[4]], y1 = 0, length = 0.08)
  graphics::mtext(
    paste("Observed, p =", format_p(x$p.value)),
    at = x$statistic, adj = as.numeric(x$statistic > mean(span)), line = 0.2,
    cex = graphics::par("cex")
  )
}
