# What predict() gives: one node in each of some rows, or the rows with their gaps filled.

# `tails` are the probabilities at the ends of an interval, if one is wanted.
predict_node <- function(network, node, rows, type, tails) {
  if (node %in% names(network$recipe$constants)) {
    return(rep(network$recipe$constants[[node]], rows$count))
  }
  found <- node_posterior(network, node, rows, tails)
  model <- network$recipe$nodes[[node]]
  warn_of_predicted(stats::setNames(list(found[, 1]), node), network$recipe)
  if (type == "prob" || length(tails) > 0) {
    return(structure(found, dimnames = list(rows$names, levels(model) %||% c("fit", "lwr", "upr"))))
  }
  from_numbered(likeliest(found, model), node, network$recipe)
}

likeliest <- function(posterior, model) {
  if (is.factor(model)) level_column(max.col(posterior, "first"), model) else posterior[, 1]
}

# A column that has no gaps is left as it is.
filled_rows <- function(network, newdata, rows) {
  x <- read_new_rows(newdata, "newdata")
  for (node in names(Filter(anyNA, rows$given))) {
    values <- rows$given[[node]]
    gaps <- which(is.na(values))
    values[gaps] <- likeliest(node_posterior(network, node, rows_of(rows, gaps)), values)
    x[[node]] <- as_kind_of(from_numbered(values, node, network$recipe), x[[node]])
  }
  warn_of_predicted(x[names(Filter(anyNA, rows$given))], network$recipe)
  for (node in names(network$recipe$constants)) {
    x[[node]] <- x[[node]] %||% rep(NA, nrow(x))
    if (anyNA(x[[node]])) {
      x[[node]] <- as_kind_of(rep(network$recipe$constants[[node]], nrow(x)), x[[node]])
    }
  }
  x
}

# Text and logical columns stay so.
as_kind_of <- function(values, given) {
  is_logical <- is.logical(given) && is.factor(values) &&
    all(levels(values) %in% c("TRUE", "FALSE"))
  if (is_logical) as.logical(values) else if (is.character(given)) as.character(values) else values
}

# Warns of the `columns` that lie outside the fitted range by over half its width. A stored network
# knows the range only of those that it has ranked.
warn_of_far_values <- function(columns, recipe) {
  is_far <- function(node) {
    ends <- if (node %in% colnames(recipe$ranges)) recipe$ranges[1:2, node] else
      recipe$scales[[node]]$values
    length(ends) > 0 &&
      any(abs(columns[[node]] - mean(range(ends))) > max(ends) - min(ends), na.rm = TRUE)
  }
  far <- Filter(is_far, names(columns))
  if (length(far) > 0) {
    warn("extrapolation", "In `newdata`: ", columns_phrase(far, "has", "have"), " values far ",
         "outside the range that was fitted. What is predicted there rests on the model's form ",
         "alone, and can be far off. Check the units, or fit rows like these.", columns = far)
  }
}

# Warns of those predicted `columns` that a normal distribution describes badly: one that was all 0
# or 1 and now lies outside, and a ranked one of many values with a quarter of its rows at one end.
warn_of_predicted <- function(columns, recipe) {
  is_piled <- function(scale) {
    length(scale$values) > 10 && min(abs(range(scale$scores))) < stats::qnorm(1 - 0.25 / 2)
  }
  piled <- intersect(names(columns), names(Filter(is_piled, recipe$scales)))
  if (length(piled) > 0) {
    warn("ties", columns_phrase(piled, "has", "have"), " over a quarter of the rows at one end, ",
         "as with many zeros. Normal scores give rough means, intervals and draws for that. ",
         "Consider a factor for being at that end, or `transform = \"none\"`.", columns = piled)
  }
  binary <- intersect(colnames(recipe$ranges)[recipe$ranges["is_binary", ] == 1], names(columns))
  is_outside <- function(values) any(abs(values - 0.5) > 0.5 + 1e-9, na.rm = TRUE)
  outside <- names(Filter(is_outside, columns[binary]))
  if (length(outside) > 0) {
    warn("binary", columns_phrase(outside, "was", "were"), " only 0 or 1, but fitted as a ",
         "number, so some values lie outside 0 and 1. For probabilities, convert with `factor()`, ",
         "fit again, and use `type = \"prob\"`.", columns = outside)
  }
}

# The `node` as its parents predict it, and the rows' `scores` on any hidden causes.
from_parents <- function(node, network, rows, scores) {
  family <- network$families[[node]]
  model <- network$recipe$nodes[[node]]
  whole <- which(stats::complete.cases(logical(rows$count), rows$columns[family$parents]))
  own <- rows_of(rows, whole, family$parents)
  found <- if (is.factor(model)) family_logs(family, own, network$recipe) else
    student_summary(network, node, probabilities = numeric(), list(
      mean = c(linear_predictor(family, own, network$recipe) +
                 scores[whole, , drop = FALSE] %*% t(cause_effects(network, node))),
      sd = rep(family$sd, own$count)
    ))
  from_numbered(likeliest(found, model), node, network$recipe)[match(seq_len(rows$count), whole)]
}
