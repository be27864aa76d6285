#' Make a network from weights, or fit a given graph
#'
#' With `data`, this fits the graph `x` to those rows, and gives a network to [predict()] from and
#' to [summary()][summary.bnsparsity_network]. Without, it makes a network of numbers from weights,
#' for [simulate_data()] and [sparsity_power()] to draw from. Each node is then its intercept, plus
#' the weighted sum of its parents, plus independent noise.
#'
#' @section Graphs that can be fitted:
#' * A network, such as one that an earlier release stored. Give it the `covariates` and the `id`
#'   that it had. A dynamic one keeps its `lags`.
#' * A [chow_liu()] tree, or a `bn` or `bn.fit` from bnlearn.
#' * A table of arcs, with the columns from and to. Every column of `data` is then a node. An arc
#'   that is listed both ways has no direction.
#' * A result of [arc_stability()]. Its edges above 0.5 are all kept. Those with an arrowhead take
#'   it, from the most stable down, unless it would close a cycle: such an edge is turned round.
#'
#' Edges with no direction then get directions that close no cycle, and make as few new colliders as
#' can be found. Factors come before numbers where either would do. `directed` is `FALSE` for those
#' edges. Columns are fitted as they are, except those that a learned network has as `transformed`.
#'
#' @inheritParams best_network
#' @inheritParams max_eigen_test
#' @inheritParams parents_test
#' @param x With `data`, a graph as below. Otherwise a square numeric matrix whose entry `[i, j]` is
#'   the weight of the arc from node `i` to node `j`, or a Gaussian `bn.fit` from bnlearn.
#' @param data `NULL`, or a data frame or another of the [accepted forms][bnsparsity-input] that has
#'   rows. Columns of a data frame that are not in the graph are ignored.
#' @param sd A positive numeric vector: the noise standard deviations, one for all or one each.
#'   `NULL` gives 1 for a matrix, and the fitted ones for a `bn.fit`.
#' @param family `NULL`, or a character vector, one for all or one each: a node's distribution
#'   in the `"glm"` model, among `"gaussian"`, `"bernoulli"` and `"poisson"`. `NULL` repeats
#'   Gaussian, Bernoulli, Gaussian, Poisson along the nodes.
#' @param curve `NULL`, or a character vector, one for all or one each: how a node acts on its
#'   children in the `"nonlinear"` model, among `"abs"`, `"sign"` and `"sigmoid"`. `NULL`
#'   repeats those three along the nodes.
#' @return A list of class `bnsparsity_network`, with [methods][network-methods]. Its fields
#'   are `nodes`, `arcs`, `weights`, `sd`, `intercept`, `family` and `curve`. `arcs` is a data frame
#'   of `from`, `to` and `weight`. To change a network, edit `weights`: its entries that are not 0
#'   are then the arcs, and `as.data.frame()` lists them. A fitted network has `families` and
#'   their `recipe` too, and with factors it is as from [best_network()].
#' @examples
#' nodes <- c("rain", "sprinkler", "wet")
#' weights <- matrix(0, 3, 3, dimnames = list(nodes, nodes))
#' weights[c("rain", "sprinkler"), "wet"] <- c(2, 1)
#' as_network(weights, sd = c(1, 1, 0.5))
#'
#' summary(as_network(chow_liu(swiss), data = swiss))
#' @export
as_network <- function(x, sd = NULL, family = NULL, curve = NULL, ..., data = NULL,
                       covariates = NULL, weights = NULL, na.action = na.fail, id = NULL) {
  check_dots_empty(...)
  if (!is.null(data)) {
    if (length(c(sd, family, curve)) > 0) {
      abort("argument", "`data` gives the parameters, so leave out `sd`, `family` and `curve`.")
    }
    return(fit_graph(x, data, data_label(substitute(data)), covariates, weights, na.action, id))
  }
  if (length(c(covariates, weights, id)) > 0 || is.list(x) && !inherits(x, "bn.fit")) {
    abort("argument", "To fit a graph, pass the rows as `data =`. Without them, `x` must be a ",
          "square matrix of finite weights, or a Gaussian `bn.fit`.")
  }
  parts <- if (inherits(x, "bn.fit")) bn_fit_parts(x) else weight_parts(x)
  p <- nrow(parts$weights)
  cycle <- function(given, default) if (is.null(given)) rep_len(default, p) else given
  network <- new_network(
    parts$weights, cycle(sd, parts$sd), parts$intercept, cycle(family, glm_families),
    cycle(curve, node_curves)
  )
  network <- with_arcs(network, which(parts$has_arc, arr.ind = TRUE))
  causal_order(network)
  network
}

# Gaussian is listed twice because it is twice as common as the others in the paper's model D.
glm_families <- c("gaussian", "bernoulli", "gaussian", "poisson")
node_curves <- c("abs", "sign", "sigmoid")

weight_parts <- function(x) {
  if (!is.matrix(x) || !is.numeric(x) || nrow(x) != ncol(x) || !all(is.finite(x))) {
    bad_argument("x", "a square matrix of finite weights, or a Gaussian `bn.fit`", x)
  }
  check_count(ncol(x), "ncol(x)", least = 2, most = limits$variables)
  names <- unique(Filter(Negate(is.null), unname(dimnames(x))))
  if (length(names) > 1) {
    abort("argument", "The rows and the columns of `x` must name the same nodes, in one order.")
  }
  nodes <- variable_names(list(names = unlist(names), p = ncol(x)))
  weights <- matrix(as.double(x), ncol(x), dimnames = list(nodes, nodes))
  list(weights = weights, has_arc = weights != 0, sd = 1, intercept = 0)
}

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
  structure(
    list(
      nodes = rownames(weights), weights = weights, sd = as.double(sd),
      intercept = rep_len(unname(intercept), p), family = among(family, "family", glm_families),
      curve = among(curve, "curve", node_curves)
    ),
    class = "bnsparsity_network"
  )
}

# A network is a plain list, so its fields may have been edited since it was made.
check_network <- function(network) {
  if (!inherits(network, "bnsparsity_network")) {
    bad_argument("network", "a network from `random_network()` or `as_network()`", network)
  }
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
