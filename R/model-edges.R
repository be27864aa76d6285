# What a fitted network says of its edges and of its terms.

# A trend has a sign only if a straight line follows the levels' effects with this correlation.
least_trend <- 0.7

# The `sign` and the `size` of each of the network's arcs.
edge_effects <- function(network) {
  arcs <- network_arcs(network)
  each <- function(measure, type) {
    vapply(seq_len(nrow(arcs)), function(i) measure(network, arcs$from[[i]], arcs$to[[i]]), type)
  }
  list(sign = each(edge_sign, 0), size = each(edge_size, 0))
}

# The arc_form() of each.
edge_forms <- function(network) {
  arcs <- network_arcs(network)
  of_arc <- function(i) arc_form(network[["families"]][[arcs$to[[i]]]], arcs$from[[i]])
  vapply(seq_len(nrow(arcs)), of_arc, "")
}

# sqrt(1 - exp(-G^2 / n)), where G^2 is the deviance that the child loses without the parent.
edge_size <- function(network, parent, child) {
  family <- network$families[[child]]
  deviance <- family_deviance(family, parent)
  if (is.finite(family$n)) sqrt(-expm1(-max(deviance, 0) / max(family$n, 1))) else NA_real_
}

has_order <- function(model) {
  !is.factor(model) || is.ordered(model) || nlevels(model) == 2
}

# 1 if the child rises with the parent, -1 if it falls, and NA if that has no meaning.
edge_sign <- function(network, parent, child) {
  if (!all(vapply(network$recipe$nodes[c(parent, child)], has_order, NA))) {
    return(NA_real_)
  }
  trend <- family_trend(network$families[[child]], parent)
  if (isTRUE(abs(trend) >= least_trend)) sign(trend) else NA_real_
}

# A data frame with a row for each term of each family, with its interval at this `level`.
network_terms <- function(network, level = 0.95) {
  tails <- c((1 - level) / 2, (1 + level) / 2)
  do.call(rbind, unname(Map(function(node, family) {
    terms <- with_honest_intervals(family_terms(family, tails, network$recipe), family, network,
                                   tails)
    terms$level <- c(NA, levels(network$recipe$nodes[[node]]))[terms$level + 1]
    terms <- data.frame(node, terms, row.names = NULL)
    terms[network$recipe$has_means | terms$term != "(Intercept)", ]
  }, names(network$families), network$families)))
}

# The `terms` with the scales of their nodes and their own, if the network has ranked any column.
with_scales_marked <- function(terms, network) {
  ranked <- network[["transformed"]]
  if (length(ranked) > 0) {
    # A factor is its scores only as a parent.
    are_ranked <- list(terms$node %in% ranked & is.na(terms$level), terms$term %in% ranked)
    terms[c("node.scale", "term.scale")] <- lapply(are_ranked, ifelse, "normal scores", "original")
  }
  terms
}

with_odds_ratios <- function(terms, network) {
  is_logit <- vapply(network$families, inherits, NA, "bnsparsity_logit")[terms$node]
  if (!any(is_logit)) {
    warn("argument", "`exponentiate` is for the terms of logits, and this network has none.")
  }
  estimates <- c("estimate", "conf.low", "conf.high")
  terms[is_logit, estimates] <- exp(terms[is_logit, estimates])
  cbind(terms, exponentiated = unname(is_logit))
}

# What edge_effects() gives, or NULL. A network that has been edited may have no families left to
# ask, and a plot is not worth the wait for a deferred one.
available_effects <- function(network) {
  if (!is.null(network[["families"]]) && length(deferred_nodes(network)) == 0) {
    tryCatch(suppressWarnings(edge_effects(fitted_network(network))),
             bnsparsity_error = function(error) NULL)
  }
}
