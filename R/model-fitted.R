# Gives any network the families that the methods read. It may have been made from weights, or been
# edited since it was fitted.

# The network with `families` that can be trusted, or an error that says how to fit them.
fitted_network <- function(network) {
  network <- upgrade(network)
  if (!has_own_families(network)) {
    network <- with_families_from_weights(network)
  }
  check_fitted(network)
  network <- with_gaps_finished(network)
  warn_of_unfinished(network)
  for (node in deferred_nodes(network)) {
    own <- network$families[[node]]
    network$families[[node]] <- fit_factor(node, own$parents, own$rows, network$recipe)$family
  }
  network
}

# Whether the network's families still give its arcs and its other fields, unless its recipe says
# that those were fitted apart. Another machine may round them differently.
has_own_families <- function(network) {
  families <- network[["families"]]
  if (is.null(families) || !identical(network_arcs(network), network$arcs) ||
        !all(names(families) %in% network$nodes)) {
    return(FALSE)
  }
  fields <- c("arcs", "sd", "intercept")
  isTRUE(network$recipe$has_own_weights) ||
    identical(parents_of(network)[names(families)], lapply(families, `[[`, "parents")) &&
      isTRUE(all.equal(with_derived_fields(network)[fields], network[fields], tolerance = 1e-10))
}

# Whether its weights are all that there is to a network.
is_plain_network <- function(network) {
  !has_factors(network) && length(network[["transformed"]]) == 0 &&
    is.null(network$recipe$covariates)
}

# Weights that were given have no error.
with_families_from_weights <- function(network) {
  if (!is_plain_network(network)) {
    abort("unfitted", "This network has no fitted families: an earlier release stored it, or it ",
          "has been edited. Fit them with `as_network(network, data = )`.")
  }
  checked <- check_network(network)
  causal_order(checked)
  parents <- parents_of(checked)
  size <- lengths(parents)
  fitted <- list(
    size = size, used = sequence(size), slopes = checked$arcs$weight, centre = numeric(sum(size)),
    spread = rep(1, sum(size)), inverse = numeric(sum(size^2)), has_gaps = 0, errors = numeric(),
    intercept = checked$intercept, sd = checked$sd, n = rep(Inf, length(size))
  )
  nodes <- stats::setNames(nm = checked$nodes)
  families <- linear_families(fitted, nodes, parents, as.list(nodes), "(Intercept)")
  network$families <- stats::setNames(families, nodes)
  network$recipe <- list(nodes = lapply(nodes, function(node) numeric()), has_means = TRUE)
  network
}

check_fitted <- function(network) {
  unfitted <- unfitted_nodes(network)
  if (length(unfitted) > 0) {
    abort("too_few_rows", "Hardly any row has both ", quote_names(unfitted), " and its parents, ",
          "so nothing could be fitted. Use fewer parents, or leave it out.", columns = unfitted)
  }
}

unfitted_nodes <- function(network) {
  names(Filter(function(family) family$n < 2 && family$kind != "table", network$families))
}

deferred_nodes <- function(network) {
  names(Filter(function(family) family$kind == "deferred", network[["families"]]))
}
