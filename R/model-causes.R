# The hidden causes of a fitted network.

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

# The expected value of each cause in each of the `rows`.
cause_scores <- function(network, rows) {
  model <- core_model(network)
  scores <- lapply(row_batches(seq_len(rows$count), length(model$levels)), function(kept) {
    core_fill(model, slot_values(model, rows_of(rows, kept)))$values[model$shared$causes, ]
  })
  matrix(as.double(unlist(scores)), rows$count, count_causes(network), byrow = TRUE,
         dimnames = list(rows$names, colnames(network$hidden$loadings)))
}

# `x` is a network or a stability, of which `what` is being made.
warn_of_lost_causes <- function(x, what) {
  hidden <- result_part(x, "hidden")
  if (isTRUE(hidden$number > 0)) {
    warn("hidden", what, " cannot hold the ", counted(hidden$number, "hidden cause"), ", and has ",
         "only the arcs. Weights that are fitted to those alone are confounded. Use the network ",
         "from `best_network()` for weights and predictions.")
  }
}
