# Printing and plotting the result of assess_sparsity(). A stored result may lack `bound`,
# `linear.bound`, `discount`, `placeholders` and the tests' own levels.

test_titles <- function(tests) {
  methods <- sub(" (adjusted)", ", adjusted", tests, fixed = TRUE)
  ifelse(tests == "eigenvalue", "Eigenvalue test", paste0("Tree test (", methods, ")"))
}

#' @export
print.bnsparsity_assessment <- function(x, ...) {
  cat("Verdict: ", verdict_titles[[x$verdict]], "\n", sep = "")
  lapply(c(parents_text(x), verdict_text(x)), paragraph, indent = 2)
  paragraph(
    "Data: ", x$data.name, ", with ", counted(x$n, "observation"), " of ",
    counted(length(x$tree$nodes), "variable")
  )
  paragraph(paste(checks_text(x), collapse = " "), indent = 2)
  cat("Tests at level ", format(x$level), "\n", sep = "")
  p_values <- sub("^p = <", "p < ", paste("p =", format_p(x$tests$p.value)))
  shared <- if (is.null(x$tests$level)) FALSE else x$tests$level < x$level
  writeLines(paste0(
    "  ", format(test_titles(x$tests$test)), "  ", format(p_values), "  ",
    ifelse(x$tests$rejects, "rejects", "does not reject"),
    ifelse(shared, paste(" at", format(x$level / 2)), ""),
    ifelse(x$tests$decisive, "", " (not decisive)")
  ))
  lapply(disagreement_text(x), paragraph, indent = 2)
  cat("Next", placeholder_text(x), ":\n", sep = "")
  writeLines(paste0("  ", strsplit(x$code, "\n", fixed = TRUE)[[1]]))
  invisible(x)
}

verdict_titles <- c(
  "refuted" = "the tree is refuted", "not refuted" = "the tree is not refuted",
  "inconclusive" = "inconclusive"
)

parents_text <- function(x) {
  bound <- x[["bound"]]
  if (is.null(bound) || x$verdict == "not refuted") {
    return(NULL)
  }
  linear <- x$linear.bound
  some <- paste("node has at least", bound, "parents.")
  needs <- if (is.na(linear) || linear == bound) {
    paste("Some", some)
  } else {
    paste0(
      "Given what the checks found, ",
      if (bound == 1) "no second parent is proved." else paste("some", some),
      " A linear network of independent rows needs at least ", linear, "."
    )
  }
  paste0(
    needs, " Set bnlearn's `maxp` to ", max(bound, linear, na.rm = TRUE),
    " or more: it is no upper limit.",
    if (length(x$untested) > 0) paste0(" ", untested_text(min(x$untested)))
  )
}

verdict_text <- function(x) {
  switch(x$verdict,
    "not refuted" = paste(
      "The data do not contradict a network with one parent a node. That does not prove it, and",
      "is no upper limit on `maxp`: the sample may be too small to show more, which",
      "sparsity_power() can tell you."
    ),
    "refuted" = c(
      paste(
        "Extra parents can also come from an unmeasured common cause, from measurement noise, or",
        "from coarsening into categories."
      ),
      if (!is.null(x$witness)) witness_text(x$witness)
    ),
    "inconclusive" = paste(c(
      "The first test rejects the tree, but what the checks found could explain that.",
      remedies(x$checks$check[x$checks$flagged], x$discount)
    ), collapse = " ")
  )
}

remedies <- function(found, discount) {
  # A slight discount is not what stands in the way, if anything else was found.
  if (length(found) > 1 && isTRUE(discount < 1.1)) {
    found <- setdiff(found, "dependent rows")
  }
  rows <- c(
    "dependent rows" =
      "Difference a time series, or give what the rows are sorted by as a covariate.",
    "repeated rows" = "Remove the copies if they are mistakes."
  )
  c(
    rows[intersect(names(rows), found)],
    if (!all(found %in% names(rows))) "Transform the columns, or collect more rows."
  )
}

checks_text <- function(x) {
  checks <- x$checks
  size <- if (x$n <= length(x$tree$nodes)) {
    c("There are no more rows than variables.", if (nrow(checks) > 0) transposed_hint)
  }
  if (nrow(checks) == 0) {
    return(c(size, "Tails and curvature cannot be checked from a covariance matrix."))
  }
  if (!any(checks$flagged)) {
    return(c(size, paste0("No ", enumerate(checks$check, "or"), " found.")))
  }
  flagged <- function(check) checks$flagged & checks$check == check
  shapes <- describe_findings(checks[!checks$check %in% c("dependent rows", "repeated rows"), ])
  c(
    size,
    if (length(shapes) > 0) paste0("Found ", enumerate(shapes), "."),
    if (any(flagged("repeated rows"))) {
      copies <- checks$statistic[flagged("repeated rows")]
      paste0("Found ", counted(copies, "repeated row"), ", which adjusted tests leave out.")
    },
    if (any(flagged("dependent rows"))) {
      paste0(
        "Rows depend on earlier rows, as in a time series or a merely sorted table: adjusted ",
        "tests divide the sample size by ", format(x$discount, digits = 3), "."
      )
    }
  )
}

disagreement_text <- function(x) {
  if (!x$disagree) {
    return(NULL)
  }
  paste(
    "The eigenvalue test disagrees:",
    if (x$tests$rejects[[1]]) "it has less power." else
      "alone, it can reject by chance or because of heavy tails."
  )
}

placeholder_text <- function(x) {
  names <- x[["placeholders"]]
  if (is.null(names) && nrow(x$checks) == 0 && x$algorithm == "tabu") {
    names <- c(rows = "the observations")
  }
  if (length(names) > 0) paste0(", with ", enumerate(paste0(names, " as `", names(names), "`")))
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
  plot(x$tree, main = "Best-fitting tree", layout = "layers")
  graphics::par(mar = c(7, 1, 2, 1.5), mgp = c(2.2, 0.8, 0))
  tests <- x$tests
  levels <- if (is.null(tests$level)) x$level else tests$level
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
  graphics::segments(levels, at - 0.17, y1 = at + 0.17,
                     col = limit$col, lty = limit$lty, lwd = limit$lwd)
  colour <- colours[ifelse(tests$rejects, "purple", "black")]
  graphics::points(pmax(tests$p.value, least), at, pch = 21, cex = 1.6, col = colour,
                   bg = ifelse(tests$decisive, colour, "white"))
  graphics::text(least, at + 0.33, paste0(test_titles(tests$test), ": ", format_p(tests$p.value)),
                 adj = 0, xpd = NA, cex = 0.9)
  legend_below(
    c("Rejects", "Does not reject", "Not decisive", "Level"),
    pch = c(16, 16, 1, NA), lty = c(NA, NA, NA, limit$lty), lwd = c(1, 1, 1, limit$lwd),
    col = c(colours[c("purple", "black", "black")], limit$col), ncol = 2, pt.cex = 1.3
  )
  invisible(x)
}
