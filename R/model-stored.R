# The one adapter: gives any network the families that the methods read. It may have been made from
# weights, been edited since it was fitted, or been stored by an earlier release.

# The network with `families` that can be trusted, or an error that says how to fit them.
fitted_network <- function(network) {
  is_plain <- !has_factors(network) && length(network[["transformed"]]) == 0 &&
    !is_adjusted(network$data.name)
  if (has_own_families(network, is_plain)) {
    network$families <- Map(current_family, network$families, names(network$families))
    network$recipe$scales <- lapply(network$recipe$scales, current_scale)
  } else if (is_plain) {
    network <- with_families_from_weights(network)
  } else {
    abort("unfitted", "This network has no fitted families: an earlier release stored it, or it ",
          "has been edited. Fit them with `as_network(network, data = )`.")
  }
  check_fitted(network)
  warn_of_unfinished(network)
  for (node in deferred_nodes(network)) {
    own <- network$families[[node]]
    network$families[[node]] <- fit_factor(node, own$parents, own$rows, network$recipe)$family
  }
  network
}

# Release 0.5 stored a family with no class and no `node`.
current_family <- function(family, node) {
  if (is.object(family)) family else as_family(c(family, list(node = node)))
}

# Its scales had no tails. Their values stayed within the knots, and their scores went on at the
# slope of the last piece or, if that was less, of the whole.
current_scale <- function(scale) {
  if (!is.null(scale$values) && is.null(scale$tails)) {
    rates <- diff(scale$values) / diff(scale$scores)
    whole <- diff(range(scale$values)) / diff(range(scale$scores))
    scale$tails <- list(rate = pmax(rates[c(1, length(rates))], whole), is_log = c(FALSE, FALSE),
                        is_bound = c(TRUE, TRUE))
  }
  scale
}

# Whether the network's families still give its arcs and, where they should, its other fields.
# Release 0.5 fitted those apart, unless the network `is_plain`. Another machine may round them
# differently.
has_own_families <- function(network, is_plain) {
  families <- network[["families"]]
  if (is.null(families) || !identical(network_arcs(network), network$arcs) ||
        !all(names(families) %in% network$nodes)) {
    return(FALSE)
  }
  fields <- c("arcs", "sd", "intercept")
  !is_plain && !is.object(families[[1]]) ||
    identical(parents_of(network)[names(families)], lapply(families, `[[`, "parents")) &&
      isTRUE(all.equal(with_derived_fields(network)[fields], network[fields], tolerance = 1e-10))
}

# Weights that were given have no error.
with_families_from_weights <- function(network) {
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
