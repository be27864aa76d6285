# The distribution of a number in rows that hold its whole Markov blanket: its parents, its children
# and their other parents. Only here can the error of each family's fit be had for each row, so that
# a node with no children gets the intervals of lm().

# A number is summed over so many points, within so many standard deviations.
grid_points <- 101
grid_reach <- 5

# For each of the `rows`: whether the `node` is such a number. Under hidden causes every column
# bears on every other, and a shape has no constant slope.
has_blanket <- function(network, node, rows) {
  if (is.factor(rows$columns[[node]]) || count_causes(network) > 0 ||
        has_shapes(network$families[c(node, children_of(network, node))])) {
    return(logical(rows$count))
  }
  others <- rows$columns[setdiff(blanket_of(network, node), node)]
  Reduce(`&`, lapply(others, Negate(is.na)), rep(TRUE, rows$count))
}

# It includes the node.
blanket_of <- function(network, node) {
  families <- network$families[c(node, children_of(network, node))]
  unique(c(names(families), unlist(lapply(families, `[[`, "parents"), use.names = FALSE)))
}

children_of <- function(network, node) {
  parents <- lapply(network$families, `[[`, "parents")
  rep(names(parents), lengths(parents))[unlist(parents, use.names = FALSE) == node]
}

# The log probability of the factors `children` in each row, with `node` at each column of `values`.
children_density <- function(network, node, children, rows, values) {
  copies <- rows_of(rows, rep(seq_len(rows$count), ncol(values)), blanket_of(network, node))
  copies$columns[[node]][] <- values
  of_child <- function(family) {
    own <- cbind(seq_len(copies$count), as.integer(copies$columns[[family$node]]))
    family_logs(family, copies, network$recipe)[own]
  }
  matrix(Reduce(`+`, lapply(network$families[children], of_child)), rows$count)
}

# The node's own family and its numeric children's are normal in it, and combine by their
# precisions.
blanket_posterior <- function(network, node, rows, probabilities) {
  own <- linear_prediction(network$families[[node]], rows, network$recipe)
  rows$columns[[node]] <- own$mean
  children <- children_of(network, node)
  are_linear <- vapply(network$families[children], is_linear, NA)
  precision <- 1 / own$variance
  pull <- 0
  for (child in children[are_linear]) {
    family <- network$families[[child]]
    slope <- family$coefficients[[match(node, family$owner)]]
    expected <- linear_prediction(family, rows, network$recipe)
    precision <- precision + slope^2 / expected$variance
    pull <- pull + slope * (rows$columns[[child]] - expected$mean) / expected$variance
  }
  normal <- list(mean = own$mean + pull / precision, sd = 1 / sqrt(precision))
  if (all(are_linear)) {
    return(student_summary(network, node, normal, probabilities))
  }
  normal$sd <- with_tail_error(normal$sd, normal$mean, network$recipe$scales[[node]])
  grid <- student_grid(normal, network$families[[node]]$df)
  of_factors <- children_density(network, node, children[!are_linear], rows, grid$points)
  weighted_summary(network, node, grid$points, grid$logs + of_factors, probabilities)
}

student_grid <- function(normal, df) {
  steps <- seq(-grid_reach, grid_reach, length.out = grid_points)
  list(points = normal$mean + outer(normal$sd, steps),
       logs = outer(rep(1, length(normal$mean)), stats::dt(steps, df, log = TRUE)))
}

# The summary of Student's distribution with the `normal`'s mean and sd, in the node's own units.
student_summary <- function(network, node, normal, probabilities) {
  scale <- network$recipe$scales[[node]]
  df <- network$families[[node]]$df
  widened <- with_tail_error(normal$sd, normal$mean, scale)
  quantiles <- from_scores(scale, normal$mean + outer(widened, stats::qt(probabilities, df)))
  if (is.null(scale)) {
    return(cbind(normal$mean, quantiles))
  }
  grid <- student_grid(normal, df)
  cbind(weighted_summary(network, node, grid$points, grid$logs, numeric()), quantiles)
}

# The same from `points` that increase along each row, and the `logs` of their weights.
weighted_summary <- function(network, node, points, logs, probabilities) {
  points <- from_scores(network$recipe$scales[[node]], points)
  weights <- exp(log_normalise(logs))
  below <- if (length(probabilities) > 0) row_cumsums(weights) - weights / 2
  quantile <- function(probability) {
    before <- pmin(pmax(rowSums(below < probability), 1), ncol(points) - 1)
    left <- cbind(seq_along(before), before)
    right <- cbind(seq_along(before), before + 1)
    share <- (probability - below[left]) / pmax(below[right] - below[left], 1e-300)
    points[left] + pmin(pmax(share, 0), 1) * (points[right] - points[left])
  }
  cbind(rowSums(weights * points), do.call(cbind, lapply(probabilities, quantile)))
}
