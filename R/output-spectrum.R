#' Methods for an estimated spectrum
#'
#' `plot()` draws a scree plot of the sample eigenvalues and of one corrected estimator,
#' with their intervals and the bound `max_parents + 1`. Hollow points are too close to
#' a neighbour for the correction to be trusted, and may fall outside the plot.
#'
#' @param x,object A `bnsparsity_spectrum`, from [precision_spectrum()].
#' @param estimator A string: `"sample"`, `"second_order"`, `"shrinkage"` or `"both"`.
#' @param parm A numeric vector: the ranks of the eigenvalues wanted. All by default.
#' @param level A number between 0 and 1: the confidence level.
#' @param max_parents A whole number: the bound on parents to draw.
#' @param digits A whole number: the significant digits to print.
#' @param ... For `plot()`, arguments to [plot.default()], such as `main`. Otherwise unused.
#' @return `as.data.frame()` gives the table of eigenvalues, `vcov()` their covariance
#'   matrix, and `confint()` a matrix of two-sided limits. The others return `x` invisibly.
#' @examples
#' # With 32 rows the eigenvalues are uncertain. Once corrected, the largest is well below 3, the
#' # most that two parents allow.
#' spectrum <- precision_spectrum(mtcars)
#' head(as.data.frame(spectrum), 3)
#' sqrt(diag(vcov(spectrum)))
#' confint(spectrum, 1:2, level = 0.9)
#' plot(spectrum, max_parents = 2)
#' @name spectrum-methods
NULL

estimators <- c("sample", "second_order", "shrinkage", "both")

#' @rdname spectrum-methods
#' @export
print.bnsparsity_spectrum <- function(x, digits = 4, ...) {
  cat("Eigenvalues of the normalised precision matrix (", x$method, ")\n", sep = "")
  cat("data: ", x$data.name, "; n = ", big_number(x$n), "; shrinkage = ",
      format(x$shrinkage, digits = digits), "\n\n", sep = "")
  table <- x$eigenvalues
  table$close <- ifelse(table$close, "*", "")
  print_head(table, digits)
  if (any(x$eigenvalues$close)) {
    cat("\n* Too close to a neighbour for `second_order` and `both` to be trusted.\n")
  }
  invisible(x)
}

#' @rdname spectrum-methods
#' @export
as.data.frame.bnsparsity_spectrum <- function(x, ...) {
  x$eigenvalues
}

#' @rdname spectrum-methods
#' @export
vcov.bnsparsity_spectrum <- function(object, estimator = "sample", ...) {
  shrunk <- check_choice(estimator, "estimator", estimators) %in% c("shrinkage", "both")
  names <- paste0("lambda", object$eigenvalues$rank)
  structure(object$covariance * (1 - shrunk * object$shrinkage)^2, dimnames = list(names, names))
}

#' @rdname spectrum-methods
#' @export
confint.bnsparsity_spectrum <- function(object, parm, level = 0.95, estimator = "sample", ...) {
  check_probability(level, "level")
  estimator <- check_choice(estimator, "estimator", estimators)
  tails <- c(1 - level, 1 + level) / 2
  errors <- sqrt(diag(vcov(object, estimator)))
  bounds <- object$eigenvalues[[estimator]] + outer(errors, qt(tails, object$df))
  colnames(bounds) <- paste(format(100 * tails, trim = TRUE, digits = 4), "%")
  if (missing(parm)) {
    return(bounds)
  }
  if (!all(parm %in% c(seq_along(errors), names(errors)))) {
    bad_argument("parm", paste("ranks from 1 to", length(errors)), parm)
  }
  bounds[parm, , drop = FALSE]
}

#' @rdname spectrum-methods
#' @export
plot.bnsparsity_spectrum <- function(x, estimator = "both", level = 0.95, max_parents = 1, ...) {
  check_count(max_parents, "max_parents")
  shown <- unique(c("sample", check_choice(estimator, "estimator", estimators)))
  table <- x$eigenvalues
  top <- max(confint(x, level = level), max_parents + 1)
  empty_plot(
    list(...),
    xlim = c(0.7, nrow(table) + 0.3), ylim = c(0, 1.25 * top), xlab = "Rank", ylab = "Eigenvalue",
    xaxt = "n"
  )
  graphics::axis(1, unique(pmax(1, round(pretty(table$rank)))))
  limit <- line_marks["limit", ]
  graphics::abline(h = max_parents + 1, col = limit$col, lty = limit$lty, lwd = limit$lwd)
  colour <- colours[c("grey", "blue")]
  for (i in seq_along(shown)) {
    at <- table$rank + 0.3 * (i - mean(seq_along(shown)))
    bounds <- confint(x, level = level, estimator = shown[[i]])
    hollow <- table$close & shown[[i]] %in% c("second_order", "both")
    graphics::segments(at, bounds[, 1], y1 = bounds[, 2], col = colour[[i]])
    graphics::points(
      at, table[[shown[[i]]]],
      pch = c(22, 21)[[i]], col = colour[[i]], bg = ifelse(hollow, "white", colour[[i]])
    )
  }
  corrected <- c(second_order = "Corrected", shrinkage = "Shrunk", both = "Corrected and shrunk")
  bound <- paste("Bound for", counted(max_parents, "parent"))
  keys <- c(TRUE, length(shown) == 2, any(hollow), TRUE)
  # The legend leaves the left of the plot to the largest eigenvalues.
  fitted_legend(
    0.7 * graphics::par("pin")[[1]],
    c("Sample", corrected[shown[2]], "Too close to a neighbour", bound)[keys], x = "topright",
    pch = c(15, 16, 1, NA)[keys], lty = c(rep("solid", 3), limit$lty)[keys],
    col = c(colours[c("grey", "blue", "blue")], limit$col)[keys]
  )
  invisible(x)
}
