# The distribution of one node, given all that each row holds of the others.
#
# It is proportional to the node's own family times its children's. A row that has all the members
# of those families gets that exactly. Any other is exact in a network of numbers, and otherwise
# gets likelihood weighting.

# A number is summed over so many points, within so many standard deviations.
grid_points <- 101
grid_reach <- 5

# The draws for a row with gaps, and the most rows and draws that are held at a time.
weighting_draws <- 1000
most_held <- 2e5

# A matrix with a row for each of the `rows`. A factor has a column for each level's probability. A
# number has its mean, and then its quantiles at the `probabilities`.
node_posterior <- function(network, node, rows, probabilities = numeric()) {
  model <- network$recipe$nodes[[node]]
  rows$columns[[node]][] <- NA
  families <- network$families[c(node, children_of(network, node))]
  blanket <- setdiff(c(names(families), unlist(lapply(families, `[[`, "parents"))), node)
  is_whole <- Reduce(`&`, lapply(rows$columns[blanket], Negate(is.na)), rep(TRUE, rows$count))
  # Under hidden causes every column bears on every other.
  is_whole <- is_whole & count_causes(network) == 0
  width <- if (is.factor(model)) nlevels(model) else 1 + length(probabilities)
  found <- matrix(0, rows$count, width)
  in_batches <- function(kept, copies, nodes, method) {
    for (batch in split(kept, seq_along(kept) %/% (most_held %/% copies))) {
      found[batch, ] <<- method(network, node, rows_of(rows, batch, nodes), probabilities)
    }
  }
  in_batches(which(is_whole), grid_points, c(node, blanket),
             if (is.factor(model)) factor_posterior else number_posterior)
  is_gaussian <- !any(vapply(network$recipe$nodes, is.factor, NA))
  in_batches(which(!is_whole), if (is_gaussian) 20 else weighting_draws, names(rows$columns),
             if (is_gaussian) joint_normal_posterior else weighted_posterior)
  found
}

# The log density of the `children` in each row, with `node` at each column of `values` in turn.
children_density <- function(network, node, children, rows, values) {
  copies <- rows_of(rows, rep(seq_len(rows$count), length(values) / rows$count))
  copies$columns[[node]][] <- values
  logs <- Reduce(`+`, lapply(network$families[children], family_density, copies, network$recipe), 0)
  matrix(logs, rows$count, length(values) / rows$count)
}

factor_posterior <- function(network, node, rows, probabilities) {
  each <- rep(levels(rows$columns[[node]]), each = rows$count)
  of_children <- children_density(network, node, children_of(network, node), rows, each)
  exp(log_normalise(family_logs(network$families[[node]], rows, network$recipe) + of_children))
}

# The node's own family and its numeric children's are normal in it, and combine by their
# precisions.
number_posterior <- function(network, node, rows, probabilities) {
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

joint_normal_posterior <- function(network, node, rows, probabilities) {
  normal <- lapply(normal_given(network, rows, match(node, names(network$families))), c)
  # The error of the fit is allowed for by an average row's leverage.
  own <- network$families[[node]]
  normal$sd <- normal$sd * sqrt(1 + (1 + length(own$used) + count_causes(network)) / own$n)
  student_summary(network, node, normal, probabilities)
}

# Draws the missing values from their families, and weights each draw by the values that are there.
weighted_posterior <- function(network, node, rows, probabilities) {
  is_drawn <- gaps_linked_to(network, node, rows)
  original <- rep(seq_len(rows$count), weighting_draws)
  copies <- rows_of(rows, original)
  logs <- numeric(copies$count)
  for (other in nodes_in_order(network)) {
    own <- network$families[[other]]
    family <- c(other, own$parents)
    drawn <- which(is_drawn[original, other])
    weighed <- which((!is_drawn[, other] & rowSums(is_drawn[, family, drop = FALSE]) > 0)[original])
    if (length(drawn) > 0) {
      # A row's draws take one value from each of as many equal slices of the distribution.
      slices <- rep(sample.int(weighting_draws), each = rows$count)[drawn]
      u <- (slices - stats::runif(length(drawn))) / weighting_draws
      copies$columns[[other]][drawn] <-
        family_draws(own, rows_of(copies, drawn, family), network$recipe, u)
    }
    if (length(weighed) > 0) {
      logs[weighed] <- logs[weighed] +
        family_density(own, rows_of(copies, weighed, family), network$recipe)
    }
  }
  values <- copies$columns[[node]]
  if (is.factor(values)) {
    weights <- exp(log_normalise(matrix(logs, rows$count)))
    of_level <- function(code) rowSums(weights * (as.integer(values) == code))
    return(vapply(seq_len(nlevels(values)), of_level, numeric(rows$count)))
  }
  sorted <- function(x) matrix(x[order(original, values)], rows$count, byrow = TRUE)
  weighted_summary(network, node, sorted(values), sorted(logs), probabilities)
}

# For each row and node: whether its value is missing and bears on `node`, by way of families whose
# members are missing too. The other gaps would only add noise.
gaps_linked_to <- function(network, node, rows) {
  nodes <- names(network$families)
  places <- match(nodes, network$nodes)
  members <- diag(length(nodes)) + adjacency(network)[places, places]
  is_missing <- do.call(cbind, lapply(rows$columns, is.na))
  linked <- is_missing & rep(nodes == node, each = rows$count)
  repeat {
    more <- is_missing & linked %*% members %*% t(members) > 0
    if (sum(more) == sum(linked)) {
      return(more)
    }
    linked <- more
  }
}

children_of <- function(network, node) {
  names(Filter(function(family) node %in% family$parents, network$families))
}

# The nodes that have families, parents first.
nodes_in_order <- function(network) {
  intersect(network$nodes[causal_order(network)], names(network$families))
}
