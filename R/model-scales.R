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
  scale$tails <- scale_tails(scale, runs)
  c(scale, list(log_slope = sum(log(scale_slopes(scale, values)), na.rm = TRUE)))
}

# How the scale goes on below its first knot and above its last. A tail's `rate` is its slope at
# the end, in values for each score, from the outermost unit of the scores. One that `is_log` is
# straight in the logarithm, and so stays positive. A value never passes an end that `is_bound`,
# which is 0, or is where many of the `runs` of equal values lie.
scale_tails <- function(scale, runs) {
  values <- scale$values
  scores <- scale$scores
  ends <- c(1, length(values))
  inner <- c(max(sum(scores <= scores[[1]] + 1), 2),
             min(sum(scores < max(scores) - 1) + 1, length(values) - 1))
  chord <- function(x) (x[ends] - x[inner]) / (scores[ends] - scores[inner])
  is_positive <- values[[1]] > 0
  is_skewed <- is_positive &&
    isTRUE(stats::cor(log(values), scores) > stats::cor(values / max(values), scores))
  rows <- sum(runs$lengths)
  is_tied <- runs$lengths[c(1, length(runs$lengths))] >= max(3, rows / 100)
  list(rate = if (is_skewed) values[ends] * chord(log(values)) else chord(values),
       is_log = c(is_positive, is_skewed),
       is_bound = values[ends] == 0 | is_tied | length(values) <= min(10, rows / 3))
}

# For each point that `is_above` the knots or not: the tail on its side, with its `end` and `score`.
tail_at <- function(scale, is_above) {
  side <- 1 + is_above
  c(lapply(scale$tails, `[`, side),
    list(end = range(scale$values)[side], score = range(scale$scores)[side]))
}

# A logarithm's tail takes no value as less than this share of its end.
least_ratio <- 1e-3

# The slope of the scores at `values`.
scale_slopes <- function(scale, values) {
  tail <- tail_at(scale, values > max(scale$values))
  outside <- 1 / (tail$rate * ifelse(tail$is_log, pmax(values / tail$end, least_ratio), 1))
  pieces <- c(NA, diff(scale$scores) / diff(scale$values), NA)
  inside <- pieces[findInterval(values, scale$values, rightmost.closed = TRUE) + 1]
  ifelse(is.na(inside), outside, inside)
}

to_scores <- function(scale, values) {
  scores <- stats::approx(scale$values, scale$scores, values)$y
  past <- which(is.na(scores) & !is.na(values))
  x <- values[past]
  tail <- tail_at(scale, x > max(scale$values))
  way <- ifelse(tail$is_log, tail$end * log(pmax(x / tail$end, least_ratio)), x - tail$end)
  replace(scores, past, tail$score + way / tail$rate)
}

# A matrix keeps its shape.
from_scores <- function(scale, scores) {
  if (is.null(scale)) {
    return(scores)
  }
  values <- stats::approx(scale$scores, scale$values, scores, rule = 2)$y
  beyond <- scores_beyond(scale, scores)
  past <- which(beyond != 0)
  tail <- tail_at(scale, beyond[past] > 0)
  way <- beyond[past] * tail$rate
  values[past] <- ifelse(tail$is_log, tail$end * exp(way / tail$end), tail$end + way)
  scores[] <- values
  scores
}

# from_scores() as the core reads a curve.
scale_curve <- function(scale) {
  if (is.null(scale$values)) {
    return(list(input = 1, knots = 0, values = 0, rates = c(1, 1)))
  }
  beyond <- seq(0.1, 12, by = 0.1)
  knots <- c(min(scale$scores) - rev(beyond), scale$scores, max(scale$scores) + beyond)
  list(input = 1, knots = knots, values = from_scores(scale, knots), rates = c(0, 0))
}

# How far each of the `scores` lies below or above the knots, on a side that has no bound.
scores_beyond <- function(scale, scores) {
  ends <- ifelse(scale$tails$is_bound, c(-Inf, Inf), range(scale$scores))
  pmin(scores - ends[[1]], 0) + pmax(scores - ends[[2]], 0)
}

# Whether any of a number's `values` lies past an end that is a bound, or two scores past another.
is_past_scale <- function(scale, values) {
  if (is.null(scale$values)) {
    return(FALSE)
  }
  ends <- range(scale$scores) + c(-2, 2) * !scale$tails$is_bound
  scores <- to_scores(scale, values)
  any(scores < ends[[1]] | scores > ends[[2]], na.rm = TRUE)
}

# A tail is a guess, which is taken to err by this share of the way beyond the knots.
tail_error <- 0.35

# The `sd` of predictions with these `means`, with the error of the `scale`'s tails, if it has any.
with_tail_error <- function(sd, means, scale) {
  if (is.null(scale)) sd else sqrt(sd^2 + (tail_error * scores_beyond(scale, means))^2)
}

# The names of the numbers among the `scales`. An ordered factor's scale has no values.
scaled_numbers <- function(scales) {
  names(Filter(function(scale) !is.null(scale$values), scales))
}

# The `columns`, with each number that has one of the `scales` as its scores.
on_scales <- function(columns, scales) {
  for (node in scaled_numbers(scales)) {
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
