# What prints, plots and conversions say of hidden causes.

# For the print of a network, a profile or a stability. `hidden` is a network's field.
causes_text <- function(hidden) {
  if (is.null(hidden)) {
    return(NULL)
  }
  if (hidden$number == 0) {
    return("No hidden cause was found. One that is weak, or acts on few columns, can be missed.")
  }
  paste0(
    "This is under ", counted(hidden$number, "hidden cause"), ", which ",
    plural(hidden$number, "explains", "explain"), " ", round(100 * sum(hidden$explained)),
    "% of the variance. That is an estimate, and no test."
  )
}

# The margin that the `loadings` need, in lines. It is at most half of the figure.
loadings_margin <- function(loadings) {
  if (length(loadings) == 0) {
    return(0)
  }
  labels <- max(graphics::strwidth(rownames(loadings), "inches", cex = 0.7))
  inches <- min(labels + 0.2 + 0.45 * ncol(loadings), graphics::par("fin")[[1]] / 2)
  inches / (graphics::par("csi") * graphics::par("mex"))
}

# Draws them in the right margin, with a column of bars for each cause. A node stands with the cause
# that it loads on most.
draw_loadings <- function(loadings) {
  main <- max.col(abs(loadings), "first")
  loadings <- loadings[order(main, -loadings[cbind(seq_along(main), main)]), , drop = FALSE]
  frame <- graphics::par("usr")
  left <- frame[[2]] + graphics::xinch(0.1)
  right <- graphics::grconvertX(0.99, "nfc")
  top <- frame[[4]] - 2.6 * graphics::strheight("H")
  step <- min((top - frame[[3]]) / nrow(loadings), 2.2 * graphics::strheight("H"))
  heights <- top - step * (seq_len(nrow(loadings)) - 0.5)
  labels <- rownames(loadings)
  cex <- min(0.7, 0.7 * step / graphics::strheight("H"),
             0.5 * (right - left) / max(graphics::strwidth(labels)))
  if (cex >= least_label) {
    left <- left + max(graphics::strwidth(labels, cex = cex))
    graphics::text(left, heights, labels, adj = 1, cex = cex, xpd = NA)
  }
  width <- (right - left) / ncol(loadings)
  zeros <- left + width * (seq_len(ncol(loadings)) - 0.5)
  at <- zeros[col(loadings)]
  graphics::rect(at, heights - 0.38 * step, at + 0.45 * width * loadings / max(abs(loadings)),
                 heights + 0.38 * step, col = line_marks[sign_marks(loadings), "col"], border = NA,
                 xpd = NA)
  graphics::segments(zeros, top, y1 = top - step * nrow(loadings), col = "grey60", xpd = NA)
  graphics::text(zeros, top, colnames(loadings), adj = c(0.5, -0.4), cex = 0.7, xpd = NA)
  title <- paste("Loadings, up to", format(max(abs(loadings)), digits = 2))
  graphics::text(right, frame[[4]], title, adj = c(1, 1), cex = 0.7, xpd = NA)
}
