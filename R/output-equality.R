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
  old <- graphics::par(c("mfrow", "mar", "cex"))
  on.exit(graphics::par(old))
  pairs <- differing_pairs(x, level)
  rings <- length(x$trees) + !is.null(pairs)
  across <- ceiling(sqrt(rings))
  cells <- seq_len(across * ceiling(rings / across))
  panels <- matrix(cells * (cells <= rings), ncol = across, byrow = TRUE)
  if (is.null(pairs)) {
    graphics::layout(rbind(panels, 3, 4), heights = c(10, 1, 5.5))
  } else {
    # The legend takes a spare cell, or else a row of its own.
    spare <- rings < length(cells)
    panels <- if (spare) replace(panels, panels == 0, rings + 1) else rbind(panels, rings + 1)
    graphics::layout(panels, heights = c(rep(10, length(cells) / across), if (!spare) 1))
  }
  graphics::par(cex = 0.85)
  order <- depth_first(x$trees[[1]]$nodes, x$trees[[1]]$edges)
  shared <- Reduce(intersect, lapply(x$trees, edge_numbers))
  for (i in seq_along(x$trees)) {
    marks <- ifelse(edge_numbers(x$trees[[i]]) %in% shared, "shared", "own")
    draw_graph(order, marked_edges(x$trees[[i]]$edges, marks), main = names(x$trees)[[i]])
  }
  every <- if (length(x$trees) == 2) "both" else "all"
  labels <- c(
    shared = sprintf("In %s trees (%d)", every, length(shared)),
    own = sprintf(
      if (length(x$trees) == 2) "In this tree only (%d)" else "Not in all trees (%d)",
      length(order) - 1 - length(shared)
    )
  )
  if (!is.null(pairs)) {
    draw_graph(order, marked_edges(pairs, rep("differs", nrow(pairs))), main = "Pairs that differ")
    labels[["differs"]] <- sprintf("Differs at level %s (%d)", format(level), nrow(pairs))
  }
  graphics::par(mar = rep(0, 4))
  graphics::plot.new()
  marks <- line_marks[names(labels), ]
  graphics::legend("center", labels, col = marks$col, lty = marks$lty, lwd = marks$lwd,
                   horiz = rings == length(cells), bty = "n", xpd = NA, seg.len = 2.5)
  if (is.null(pairs)) {
    graphics::par(mar = c(4, 4, 1.5, 1))
    draw_permutations(x)
  }
  invisible(order)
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
    at = x$statistic, adj = as.numeric(x$statistic > mean(span)), line = 0.2, cex = 0.8
  )
}
