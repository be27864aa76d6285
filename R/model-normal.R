# A network of numbers as one normal distribution, of its nodes and then its hidden causes.

count_causes <- function(network) {
  network[["hidden"]]$number %||% 0L
}

# The parameters that `q` causes add to `p` nodes. Rotating the causes changes nothing, which takes
# away some of their loadings.
free_loadings <- function(p, q) {
  p * q - choose(q, 2)
}

# What a unit of each cause adds to each of the `nodes`, in its units.
cause_effects <- function(network, nodes = network$nodes) {
  if (count_causes(network) == 0) {
    return(matrix(0, length(nodes), 0))
  }
  (network$hidden$loadings * network$hidden$scales)[match(nodes, network$nodes), , drop = FALSE]
}

# The checked `network` with its causes as further nodes.
with_causes_as_nodes <- function(network) {
  q <- count_causes(network)
  if (q == 0) {
    return(network)
  }
  nodes <- make.unique(c(network$nodes, colnames(network$hidden$loadings)))
  weights <- cbind(rbind(network$weights, t(cause_effects(network))), matrix(0, length(nodes), q))
  dimnames(weights) <- list(nodes, nodes)
  more <- function(field, value) c(network[[field]], rep(value, q))
  new_network(weights, more("sd", 1), more("intercept", 0), more("family", "gaussian"),
              more("curve", node_curves[[1]]))
}

# Each family's residual over its sd, and each cause, is a standard normal. They are the `residuals`
# with 0 for whatever `is_missing`, plus the `slopes` times the missing values.
normal_system <- function(network, rows) {
  nodes <- names(network$families)
  effects <- cause_effects(network, nodes)
  is_missing <- cbind(is.na(do.call(cbind, rows$columns)), matrix(TRUE, rows$count, ncol(effects)))
  rows$columns <- lapply(rows$columns, function(values) replace(values, is.na(values), 0))
  slopes <- diag(ncol(is_missing))
  slopes[seq_along(nodes), -seq_along(nodes)] <- -effects
  residuals <- matrix(0, ncol(is_missing), rows$count)
  for (j in seq_along(nodes)) {
    family <- network$families[[j]]
    slopes[j, match(family$parents, nodes)] <- -family$coefficients[!is.na(family$owner)]
    slopes[j, ] <- slopes[j, ] / family$sd
    residuals[j, ] <- (rows$columns[[j]] - linear_predictor(family, rows, network$recipe)) /
      family$sd
  }
  list(slopes = slopes, residuals = residuals, is_missing = is_missing)
}

# The `mean` and the `sd` of those in the places `wanted`, which are missing, in each of the `rows`.
normal_given <- function(network, rows, wanted) {
  system <- normal_system(network, rows)
  mean <- sd <- matrix(0, rows$count, length(wanted))
  patterns <- combination_numbers(asplit(system$is_missing + 1, 2), rows$count)
  for (same in split(seq_len(rows$count), patterns)) {
    missing <- which(system$is_missing[same[[1]], ])
    # How each mean follows from each residual. Their squares add up to its variance.
    decomposition <- qr(system$slopes[, missing, drop = FALSE], tol = 0)
    weights <- qr.coef(decomposition, diag(nrow(system$slopes)))
    weights <- weights[match(wanted, missing), , drop = FALSE]
    mean[same, ] <- t(-weights %*% system$residuals[, same, drop = FALSE])
    sd[same, ] <- rep(sqrt(rowSums(weights^2)), each = length(same))
  }
  list(mean = mean, sd = sd)
}

# The expected value of each cause in each of the `rows`.
cause_scores <- function(network, rows) {
  causes <- length(network$families) + seq_len(count_causes(network))
  structure(normal_given(network, rows, causes)$mean,
            dimnames = list(rows$names, colnames(network$hidden$loadings)))
}

# The log-likelihood of complete `rows` on their scales, with the causes integrated out.
marginal_likelihood <- function(network, rows) {
  system <- normal_system(network, rows)
  of_causes <- qr(system$slopes[, -seq_along(network$families), drop = FALSE], tol = 0)
  spreads <- c(sqrt(2 * pi) * vapply(network$families, `[[`, 0, "sd"), abs(diag(qr.R(of_causes))))
  -sum(qr.resid(of_causes, system$residuals)^2) / 2 - rows$count * sum(log(spreads))
}
