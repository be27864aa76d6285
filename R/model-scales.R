# The scale that a node has in a fitted network: its own, or its normal scores.

# A number keeps at most this many of its values, and its scores are interpolated between them.
most_knots <- 51

# The normal scores of a number's or an ordered factor's `values`. For a number, `log_slope` adds up
# the logarithm of the interpolation's slope over those values.
new_scale <- function(values) {
  if (is.factor(values)) {
    return(list(scores = level_scores(tabulate(values, nlevels(values)))))
  }
  runs <- rle(sort(values))
  scores <- level_scores(runs$lengths)
  evenly <- seq(scores[[1]], scores[[length(scores)]], length.out = most_knots)
  knots <- if (length(scores) <= most_knots) seq_along(scores) else
    unique(c(findInterval(evenly, scores), length(scores)))
  scale <- list(values = runs$values[knots], scores = scores[knots])
  c(scale, list(log_slope = sum(log(scale_slopes(scale, values)), na.rm = TRUE)))
}

# The slope of the scores at `values`. Past the knots it is that of the last piece or, if it is
# less, that of the whole.
scale_slopes <- function(scale, values) {
  pieces <- diff(scale$scores) / diff(scale$values)
  whole <- diff(range(scale$scores)) / diff(range(scale$values))
  slopes <- c(min(pieces[[1]], whole), pieces, min(pieces[[length(pieces)]], whole))
  slopes[findInterval(values, scale$values, rightmost.closed = TRUE) + 1]
}

to_scores <- function(scale, values) {
  inside <- pmin(pmax(values, scale$values[[1]]), max(scale$values))
  stats::approx(scale$values, scale$scores, inside, rule = 2)$y +
    (values - inside) * scale_slopes(scale, values)
}

# The way back stays within the values that were fitted. A matrix keeps its shape.
from_scores <- function(scale, scores) {
  if (!is.null(scale)) {
    scores[] <- stats::approx(scale$scores, scale$values, scores, rule = 2)$y
  }
  scores
}

# The `columns`, with each number that has one of the `scales` as its scores.
on_scales <- function(columns, scales) {
  for (node in names(Filter(function(scale) !is.null(scale$values), scales))) {
    columns[[node]] <- to_scores(scales[[node]], columns[[node]])
  }
  columns
}

# An ordered factor of very many levels is fitted as the number of its level. A recipe lists those
# as `numbered`.
as_numbered <- function(columns, recipe) {
  nodes <- intersect(names(columns), names(recipe$numbered))
  replace(columns, nodes, lapply(columns[nodes], as.double))
}

# The `values` of `node`, as the nearest levels if it is one of those.
from_numbered <- function(values, node, recipe) {
  model <- recipe$numbered[[node]]
  if (is.null(model)) values else level_column(pmin(pmax(round(values), 1), nlevels(model)), model)
}
