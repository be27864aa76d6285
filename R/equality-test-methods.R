# Printing and plotting the result of network_equality_test().

#' @export
print.bnsparsity_equality_test <- function(x, ...) {
  NextMethod()
  if (x$degenerate > 0) {
    paragraph(
      counted(x$degenerate, "permutation"), " left a column constant or two columns perfectly ",
      "correlated, and counted against rejecting."
    )
    cat("\n")
  }
  invisible(x)
}

#' @export
plot.bnsparsity_equality_test <- function(x, ...) {
  old <- graphics::par(c("mfrow", "mar", "cex"))
  on.exit(graphics::par(old))
  graphics::layout(rbind(1:2, 3, 4), heights = c(10, 1, 5.5))
  graphics::par(cex = 0.85)
  nodes <- x$trees[[1]]$nodes
  order <- depth_first(nodes, x$trees[[1]]$edges)
  keys <- lapply(x$trees, function(tree) {
    ends <- list(match(tree$edges$from, nodes), match(tree$edges$to, nodes))
    paste(do.call(pmin, ends), do.call(pmax, ends))
  })
  for (i in 1:2) {
    edges <- x$trees[[i]]$edges
    shared <- keys[[i]] %in% keys[[3 - i]]
    edges$col <- unname(colours[ifelse(shared, "blue", "orange")])
    edges$lty <- ifelse(shared, 1, 2)
    edges$lwd <- ifelse(shared, 2.5, 1.5)
    draw_graph(order, edges, main = names(x$trees)[[i]])
  }
  graphics::par(mar = rep(0, 4))
  graphics::plot.new()
  graphics::legend(
    "center", sprintf(c("In both trees (%d)", "In this tree only (%d)"), tabulate(2 - shared, 2)),
    col = colours[c("blue", "orange")], lty = 1:2, lwd = c(2.5, 1.5), horiz = TRUE, bty = "n",
    xpd = NA
  )
  graphics::par(mar = c(4, 4, 1.5, 1))
  draw_permutations(x)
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
  graphics::abline(v = x$statistic, lwd = 2)
  graphics::mtext(
    paste("Observed, p =", format_p(x$p.value)),
    at = x$statistic, adj = as.numeric(x$statistic > mean(span)), line = 0.2, cex = 0.8
  )
}
