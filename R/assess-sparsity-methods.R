# Printing and plotting the result of assess_sparsity().

test_titles <- c(
  exact = "Tree test (exact)", permutation = "Tree test (permutation)",
  local = "Tree test (local)", eigenvalue = "Eigenvalue test"
)

#' @export
print.bnsparsity_assessment <- function(x, ...) {
  cat("Is a tree enough for ", x$data.name, "?\n", sep = "")
  cat(counted(x$n, "observation"), " of ", counted(length(x$tree$nodes), "variable"), "\n\n",
      sep = "")
  cat("Checks\n")
  lapply(check_lines(x), paragraph, indent = 2)
  cat("Tests at level ", format(x$level), "\n", sep = "")
  p_values <- sub("^p = <", "p < ", paste("p =", format_p(x$tests$p.value)))
  outcome <- ifelse(x$tests$rejects, "rejects", "does not reject")
  writeLines(paste0(
    "  ", format(test_titles[x$tests$test]), "  ", format(p_values), "  ", outcome,
    ifelse(x$tests$decisive, "", " (not decisive)")
  ))
  cat("\nVerdict: ", verdict_titles[[x$verdict]], "\n", sep = "")
  lapply(c(verdict_text(x), disagreement_text(x)), paragraph, indent = 2)
  placeholder <- nrow(x$checks) == 0 && x$algorithm == "tabu"
  cat("\nNext", if (placeholder) ", with the observations as `rows`", ":\n  ", x$code, "\n",
      sep = "")
  invisible(x)
}

verdict_titles <- c(
  "refuted" = "the tree is refuted", "not refuted" = "the tree is not refuted",
  "inconclusive" = "inconclusive"
)

check_lines <- function(x) {
  size <- if (x$n <= length(x$tree$nodes)) {
    "No more rows than variables, so only the local test applies."
  }
  if (nrow(x$checks) == 0) {
    return(c(size, "Tails and curvature cannot be checked from a covariance matrix."))
  }
  found <- x$checks[x$checks$flagged, ]
  if (nrow(found) == 0) {
    return(c(size, "No heavy tails, outliers or curvature found."))
  }
  quoted <- function(names) encodeString(names, quote = "`")
  given <- ifelse(is.na(found$given), "", paste(" given", quoted(found$given)))
  c(size, paste0("Found ", found$check, ", worst in ", quoted(found$column), given, "."))
}

verdict_text <- function(x) {
  switch(x$verdict,
    "not refuted" = paste(
      "The data do not contradict a network with one parent a node. That does not prove it:",
      "the sample may be too small to show more, which sparsity_power() can tell you."
    ),
    "refuted" = c(
      paste(
        "No linear network with one parent a node fits. Some node has several parents, or a",
        "common cause was not measured. The tests cannot tell which, nor how many parents."
      ),
      if (!is.null(x$witness)) witness_text(x$witness)
    ),
    "inconclusive" = paste(
      "A linear tree does not fit, but the problem found above could explain that, and no test",
      "that withstands it confirms the rejection. Transform the columns and assess again.",
      "Until then, treat a fitted tree as a summary, not as the network."
    )
  )
}

disagreement_text <- function(x) {
  if (!x$disagree) {
    return(NULL)
  }
  paste(
    "The eigenvalue test and the tree test disagree.",
    if (x$verdict == "not refuted") {
      "The eigenvalue test alone can reject by chance, or because of heavy tails."
    } else {
      paste(
        "The eigenvalue test has less power, and cannot see a network that is no tree but",
        "keeps its eigenvalues below 2. The tree test also reacts to non-linear edges."
      )
    }
  )
}

#' @export
as.data.frame.bnsparsity_assessment <- function(x, ...) {
  x$tests
}

#' @export
plot.bnsparsity_assessment <- function(x, ...) {
  old <- graphics::par(c("mfrow", "mar", "cex"))
  on.exit(graphics::par(old))
  graphics::layout(rbind(1:2), widths = c(4, 3))
  graphics::par(cex = 0.85)
  plot(x$tree, main = "Best-fitting tree")
  graphics::par(mar = c(5.5, 1, 2, 1.5))
  tests <- x$tests
  least <- min(1e-4, x$level / 10)
  at <- rev(seq_len(nrow(tests)))
  empty_plot(
    list(),
    xlim = c(least, 1), ylim = c(0.5, nrow(tests) + 0.7), log = "x", yaxt = "n", xaxt = "n",
    ylab = "", xlab = paste0("p-value (dashed: level ", format(x$level), ")"), frame.plot = FALSE
  )
  ticks <- 10^seq(0, ceiling(log10(least)), by = -1)
  graphics::axis(1, ticks, format(ticks, scientific = FALSE, drop0trailing = TRUE))
  graphics::title(paste("Verdict:", x$verdict), cex.main = 1, line = 0.6)
  graphics::mtext("Hollow: not decisive", side = 1, line = 4.2, cex = 0.75)
  graphics::segments(least, at, 1, col = "grey85")
  graphics::segments(x$level, at - 0.12, y1 = at + 0.12, lty = "22", lwd = 1.5)
  colour <- colours[ifelse(tests$rejects, "orange", "blue")]
  graphics::points(pmax(tests$p.value, least), at, pch = 21, cex = 1.6, col = colour,
                   bg = ifelse(tests$decisive, colour, "white"))
  graphics::text(least, at + 0.25, paste0(test_titles[tests$test], ": ", format_p(tests$p.value)),
                 adj = 0, xpd = NA)
  invisible(x)
}
