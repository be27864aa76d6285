# Makes and checks a network of weights, which is a plain list.

# Gaussian is listed twice because it is twice as common as the others in the paper's model D.
glm_families <- c("gaussian", "bernoulli", "gaussian", "poisson")
node_curves <- c("abs", "sign", "sigmoid")

bn_fit_parts <- function(x) {
  fits <- unclass(x)
  nodes <- names(fits)
  usable <- vapply(fits, function(fit) {
    inherits(fit, "bn.fit.gnode") && all(is.finite(c(fit$coefficients, fit$sd))) && fit$sd > 0
  }, NA)
  if (!all(usable)) {
    abort(
      "type", "Every node must be Gaussian, with finite coefficients and a positive standard ",
      "deviation, unlike ", quote_names(nodes[!usable]), ". Fit the network to continuous data.",
      columns = nodes[!usable]
    )
  }
  weights <- matrix(0, length(nodes), length(nodes), dimnames = list(nodes, nodes))
  has_arc <- weights != 0
  for (node in nodes) {
    has_arc[fits[[node]]$parents, node] <- TRUE
    weights[fits[[node]]$parents, node] <- fits[[node]]$coefficients[fits[[node]]$parents]
  }
  list(
    weights = weights, has_arc = has_arc, sd = vapply(fits, `[[`, 0, "sd"),
    intercept = vapply(fits, function(fit) fit$coefficients[[1]], 0)
  )
}

new_network <- function(weights, sd, intercept, family, curve) {
  p <- nrow(weights)
  per_node <- function(value, name, valid, expected) {
    if (!length(value) %in% c(1, p) || !valid) {
      bad_argument(name, paste0(expected, ": one, or one for each of the ", p, " nodes"), value)
    }
    rep_len(as.vector(value), p)
  }
  among <- function(value, name, choices) {
    per_node(value, name, all(value %in% choices), quote_values(unique(choices), "or"))
  }
  sd <- per_node(sd, "sd", is.numeric(sd) && all(is.finite(sd) & sd > 0), "positive numbers")
  new_result(
    list(
      nodes = rownames(weights), weights = weights, sd = as.double(sd),
      intercept = rep_len(unname(intercept), p), family = among(family, "family", glm_families),
      curve = among(curve, "curve", node_curves)
    ),
    "bnsparsity_network"
  )
}

# A network is a plain list, so its fields may have been edited since it was made.
check_network <- function(network) {
  if (!inherits(network, "bnsparsity_network")) {
    bad_argument("network", "a network from `random_network()` or `as_network()`", network)
  }
  network <- upgrade(network)
  refuse_unfitted(network)
  weights <- network$weights
  intact <- is.double(weights) && is.matrix(weights) && all(is.finite(weights)) &&
    all(c(dim(weights), length(network$intercept), nrow(network[["hidden"]]$loadings)) ==
          length(network$nodes))
  if (!intact) {
    abort("argument", "The fields of `network` no longer fit. Remake it with `as_network()`.")
  }
  dimnames(weights) <- list(network$nodes, network$nodes)
  intercept <- as.double(network$intercept)
  checked <- new_network(weights, network$sd, intercept, network$family, network$curve)
  checked$hidden <- network[["hidden"]]
  with_arcs(checked, arc_places(network))
}

# A network from best_network() may lack a Gaussian regression for some nodes.
refuse_unfitted <- function(network) {
  refuse_dynamic(network)
  factors <- network[["factors"]]
  if (length(factors) > 0) {
    abort(
      "type", "This function is for Gaussian networks, and ", quote_names(factors), " ",
      plural(length(factors), "is a factor", "are factors"), ". To draw rows, use `simulate()`.",
      columns = factors
    )
  }
  constant <- network[["constant"]]
  if (length(constant) > 0) {
    abort("constant", refusal_text("constant", constant), " Then learn the network again.",
          columns = constant)
  }
}

# `parts` are from weight_parts() or bn_fit_parts(). The others are as in as_network().
network_of_parts <- function(parts, sd = NULL, family = NULL, curve = NULL) {
  p <- nrow(parts$weights)
  network <- new_network(parts$weights, sd %||% parts$sd, parts$intercept,
                         family %||% rep_len(glm_families, p), curve %||% rep_len(node_curves, p))
  network <- with_arcs(network, which(parts$has_arc, arr.ind = TRUE))
  causal_order(network)
  network
}

# A network of the table's columns with these `arcs`, whose weights are all 1. Its constant columns
# stand alone.
table_network <- function(table, arcs) {
  nodes <- node_names(table)
  places <- arc_places(list(nodes = nodes), arcs)
  p <- length(nodes)
  weights <- replace(matrix(0, p, p, dimnames = list(nodes, nodes)), places, 1)
  network <- if (is_numeric_table(table)) {
    new_network(weights, 1, 0, rep_len(glm_families, p), rep_len(node_curves, p))
  } else {
    new_result(list(nodes = nodes, weights = weights, factors = nodes[!are_numbers(table)]),
               "bnsparsity_network")
  }
  network$constant <- as.character(names(table$constants))
  network$series <- table$series
  network$units <- if (has_units(table)) count_units(table)
  with_arcs(network, places)
}
