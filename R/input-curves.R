# Takes a numeric covariate out as a curve, where the columns show one. Left as a line, it would
# leave that curve in them all, as a hidden common cause.
#
# A curve is one more of the covariates' `terms`, whose attribute `curve` describes a natural
# spline. Terms are kept in a recipe, so new rows get the same curve.

# The degrees of freedom that are tried, each with at least so many rows to a degree.
curve_degrees <- c(3, 6, 12)
rows_a_degree <- 6

# The level of the test of each, over all the columns, and the most rows that it reads.
curve_level <- 0.01
curve_rows <- 10000

# A forecast would carry a curve past its data, so a dynamic table keeps its lines. For a method
# that goes `by_ranks`, the curves are sought in the columns' normal scores.
with_covariate_curves <- function(table, by_ranks = FALSE) {
  if (is.null(table$covariates) || is_dynamic(table)) {
    return(table)
  }
  for (place in straight_covariates(table$covariates)) {
    knots <- covariate_knots(table, place, by_ranks)
    if (!is.null(knots)) {
      curve <- new_curve(table$covariates$columns[[place]], knots)
      term <- structure(list(place), curve = curve)
      table$covariates$terms <- c(table$covariates$terms, list(term))
      table <- revised(table)
    }
  }
  table
}

# The places of the numeric covariates that are terms of their own. One in I() is meant as written.
straight_covariates <- function(covariates) {
  places <- unlist(Filter(function(term) length(term) == 1, lapply(covariates$terms, unlist)))
  is_straight <- function(place) {
    is.numeric(covariates$columns[[place]]) && !startsWith(names(covariates$columns)[[place]], "I(")
  }
  Filter(is_straight, places)
}

curve_terms <- function(covariates) {
  Filter(function(term) !is.null(attr(term, "curve")), covariates$terms)
}

# The names of the covariates that have such a term.
curved_covariates <- function(covariates) {
  names(covariates$columns)[unlist(curve_terms(covariates))]
}

# The spline with these `knots`, less the `line` that fits it in these `values`. The covariate's own
# slope and the intercept then keep their meaning.
new_curve <- function(values, knots) {
  curve <- list(knots = knots, line = matrix(0, 2, length(knots) - 2))
  curve$line <- qr.solve(line_columns(values, knots), curve_columns(values, curve))
  curve
}

# The knots of the coarsest curve that no finer one improves on, or NULL for a line.
covariate_knots <- function(table, place, by_ranks) {
  table <- take_rows(table, spread_evenly(table$rows, min(table$rows, curve_rows)))
  values <- table$covariates$columns[[place]]
  if (length(unique(values)) < 3 || table$rows < curve_degrees[[1]] * rows_a_degree) {
    return(NULL)
  }
  line <- cbind(1, covariate_basis(table))
  responses <- curve_responses(table, by_ranks)
  columns_with <- function(knots) curve_columns(values, new_curve(values, knots))
  kept <- NULL
  for (degrees in curve_degrees[curve_degrees * rows_a_degree <= table$rows - ncol(line)]) {
    knots <- unique(stats::quantile(unique(values), seq(0, 1, length.out = degrees + 1),
                                    names = FALSE))
    design <- cbind(line, if (!is.null(kept)) columns_with(kept))
    p_values <- curve_p_values(responses, design, columns_with(knots))
    kept <- if (any(p_values <= curve_level / length(p_values))) knots else kept
  }
  kept
}

# A list of the centred `numbers`, as a matrix, and of the indicators of the factors' commonest
# `levels`.
curve_responses <- function(table, by_ranks) {
  columns <- labelled_columns(table)
  scaled <- function(values) {
    values <- if (by_ranks) ranked_scores(values) else replace(values, is.infinite(values), NA)
    values <- values / max(abs(values), .Machine$double.xmin, na.rm = TRUE)
    values - mean(values, na.rm = TRUE)
  }
  indicators <- function(values) {
    commonest <- utils::head(order(-tabulate(values)), min(nlevels(values) - 1, 3))
    lapply(commonest, function(level) as.double(unclass(values) == level))
  }
  list(numbers = vapply(Filter(is.numeric, columns), scaled, numeric(table$rows)),
       levels = unlist(lapply(Filter(is.factor, columns), indicators), recursive = FALSE))
}

# What the `design` and the other `numbers` leave of each, in the complete rows, up to a factor.
# Along a very strong edge, a curve too faint to show in a column can still outweigh its noise.
partial_residuals <- function(numbers, design) {
  rows <- which(stats::complete.cases(numbers))
  has_rows <- length(rows) > 2 * ncol(numbers) + ncol(design)
  if (has_rows && ncol(numbers) %in% 2:most_partial_columns) {
    fit <- stats::.lm.fit(design[rows, , drop = FALSE], numbers[rows, ])
    whole <- standardise(fit$residuals)$values
    precision <- solve(crossprod(whole) / length(rows) + diag(1e-9, ncol(whole)))
    replace(numbers * NA, row(numbers) %in% rows, whole %*% precision)
  }
}

most_partial_columns <- 200

# For each of the `responses`: the p-value of adding the `curve` to the `design`. It is from the F
# test for a number, and from the score test of a logit for a level.
curve_p_values <- function(responses, design, curve) {
  # The squares that the curve `explained` and that it `left`, with their degrees of freedom.
  added <- function(y, rows, weights = 1) {
    fit <- function(x) stats::.lm.fit(weights * x[rows, , drop = FALSE], cbind(y))
    fits <- list(fit(design), fit(cbind(design, curve)))
    left <- lapply(fits, function(own) colSums(cbind(own$residuals)^2))
    list(explained = left[[1]] - left[[2]], left = left[[2]],
         df = c(fits[[2]]$rank - fits[[1]]$rank, length(rows) - fits[[2]]$rank))
  }
  of_numbers <- function(y) {
    rows <- which(stats::complete.cases(y))
    own <- if (length(rows) > ncol(design) + ncol(curve)) added(y[rows, , drop = FALSE], rows)
    if (isTRUE(own$df[[1]] > 0)) {
      # An exact fit leaves only rounding, which is no curve.
      noise <- pmax(own$left, 1e-12 * colSums(y[rows, , drop = FALSE]^2), 1e-300) / own$df[[2]]
      stats::pf(own$explained / own$df[[1]] / noise, own$df[[1]], own$df[[2]], lower.tail = FALSE)
    }
  }
  of_level <- function(y) {
    rows <- which(!is.na(y))
    logit <- suppressWarnings(stats::glm.fit(design[rows, , drop = FALSE], y[rows],
                                             family = stats::binomial()))
    spread <- sqrt(pmax(logit$fitted.values * (1 - logit$fitted.values), 0.01))
    own <- added((y[rows] - logit$fitted.values) / spread, rows, spread)
    stats::pchisq(own$explained, max(own$df[[1]], 1), lower.tail = FALSE)
  }
  numbers <- cbind(responses$numbers, partial_residuals(responses$numbers, design))
  has_gaps <- colSums(is.na(numbers)) > 0
  batches <- Filter(length, c(list(which(!has_gaps)), which(has_gaps)))
  c(unlist(lapply(batches, function(own) of_numbers(numbers[, own, drop = FALSE]))),
    unlist(lapply(responses$levels, of_level)))
}
