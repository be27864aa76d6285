# What the fitted families of a network say of rows: densities, probabilities and draws.

# The network with `families` that can be trusted, or an error that says how to fit them.
fitted_network <- function(network) {
  is_plain <- !has_factors(network) && length(network[["transformed"]]) == 0 &&
    is.null(network$recipe$covariates) && !isTRUE(grepl(", adjusted for ", network$data.name))
  if (!has_current_families(network, is_plain)) {
    if (!is_plain) {
      abort("unfitted", "This network has no fitted families: an earlier release stored it, or it ",
            "has been edited. Fit them with `as_network(network, data = )`.")
    }
    network <- with_families_from_weights(network)
  }
  fitted_families(network)
  with_deferred_fitted(network)
}

# Its families, or an error if one could not be fitted.
fitted_families <- function(network) {
  unfitted <- names(Filter(function(family) family$kind == "unfitted", network$families))
  if (length(unfitted) > 0) {
    abort("too_few_rows", "Hardly any row has both ", quote_names(unfitted), " and its parents, ",
          "so nothing could be fitted. Use fewer parents, or leave it out.", columns = unfitted)
  }
  network$families
}

has_current_families <- function(network, is_plain) {
  families <- network[["families"]]
  if (is.null(families) || !identical(network_arcs(network), network$arcs)) {
    return(FALSE)
  }
  places <- match(names(families), network$nodes)
  stored <- function(field) unname(vapply(families, function(family) family[[field]][1], 0))
  is_unedited <- function() {
    identical(c(stored("sd"), stored("coefficients")),
              c(network$sd[places], network$intercept[places]))
  }
  !anyNA(places) && (!is_plain || is_unedited())
}

# Weights that were given have no error.
with_families_from_weights <- function(network) {
  checked <- check_network(network)
  causal_order(checked)
  network$families <- Map(function(j, parents) {
    coefficients <- c(checked$intercept[[j]], checked$weights[parents, j])
    used <- seq_along(parents) + 1
    c(linear_family(coefficients, checked$sd[[j]], Inf, used, 0 * used, used,
                    diag(0, length(used))),
      list(terms = c("(Intercept)", parents), owner = c(NA, parents), parents = parents, n = Inf))
  }, stats::setNames(seq_along(checked$nodes), checked$nodes), parents_of(checked))
  network$recipe <- list(nodes = lapply(network$families, function(family) numeric()),
                         has_means = TRUE)
  network
}

# `newdata` as rows. A node that it lacks is missing in all of them.
model_rows <- function(network, newdata) {
  x <- read_new_rows(newdata, "newdata")
  recipe <- network$recipe
  covariates <- if (!is.null(recipe$covariates)) replay_covariates(recipe$covariates, x)
  incomplete <- unique(names(Filter(anyNA, covariates$columns)))
  if (length(incomplete) > 0) {
    abort("missing", "In `newdata`: the covariate ", quote_names(incomplete), " has missing ",
          "values, and every node needs it. Leave out those rows.", columns = incomplete)
  }
  columns <- Map(function(model, name) column_like(x[[name]] %||% rep(NA, nrow(x)), model, name),
                 replace(recipe$nodes, names(recipe$numbered), recipe$numbered),
                 names(recipe$nodes))
  columns <- as_numbered(columns, recipe)
  infinite <- names(Filter(function(values) any(is.infinite(values)),
                           c(columns, covariates$columns)))
  if (length(infinite) > 0) {
    abort("infinite", "In `newdata`: ", columns_phrase(infinite, "has", "have"), " infinite ",
          "values. Set them to NA.", columns = infinite)
  }
  if (!recipe$has_means) {
    inform("centred", "The network is from a covariance matrix, so every mean is taken as 0.")
  }
  list(columns = on_scales(columns, recipe$scales), covariates = covariates, count = nrow(x),
       given = columns, names = row.names(x))
}

# A linear family's `mean` in each of the `rows`, and the `variance` of a new value about that,
# which includes the error of the fit.
linear_prediction <- function(network, node, rows) {
  family <- network$families[[node]]
  design <- family_design(family$parents, rows, network$recipe$scales)
  x <- t((t(design[, family$used, drop = FALSE]) - family$centre) / family$spread)
  leverage <- (1 + rowSums((x %*% family$inverse) * x)) / family$n
  list(mean = c(design %*% family$coefficients), variance = family$sd^2 * (1 + leverage))
}

linear_mean <- function(network, node, rows) {
  family <- network$families[[node]]
  c(family_design(family$parents, rows, network$recipe$scales) %*% family$coefficients)
}

# A matrix with the log probability of each level of a factor, in each of the `rows`.
log_probabilities <- function(network, node, rows) {
  family <- network$families[[node]]
  if (family$kind == "table") {
    return(log(table_probabilities(family, rows)))
  }
  odds <- family_design(family$parents, rows, network$recipe$scales) %*% family$coefficients
  log_normalise(cbind(numeric(rows$count), odds))
}

# Logarithms of weights, shifted so that each row's weights add up to 1.
log_normalise <- function(logs) {
  logs <- logs - logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))]
  logs - log(rowSums(exp(logs)))
}

# The log density of `node` given its parents in each of the `rows`, on its scale.
log_density <- function(network, node, rows) {
  values <- rows$columns[[node]]
  if (is.factor(values)) {
    return(log_probabilities(network, node, rows)[cbind(seq_len(rows$count), as.integer(values))])
  }
  stats::dnorm(values, linear_mean(network, node, rows), network$families[[node]]$sd, log = TRUE)
}

# A draw of `node` given its parents in each of the `rows`, on its scale. It is the quantile at `u`.
draw_node <- function(network, node, rows, u = stats::runif(rows$count)) {
  model <- network$recipe$nodes[[node]]
  if (!is.factor(model)) {
    return(stats::qnorm(u, linear_mean(network, node, rows), network$families[[node]]$sd))
  }
  bounds <- row_cumsums(exp(log_probabilities(network, node, rows)))
  level_column(1 + rowSums(bounds[, -ncol(bounds), drop = FALSE] < u), model)
}

row_cumsums <- function(x) {
  for (j in seq_len(ncol(x))[-1]) {
    x[, j] <- x[, j] + x[, j - 1]
  }
  x
}

# The factor with these `codes`, and the levels of `model`.
level_column <- function(codes, model) {
  structure(as.integer(codes), levels = levels(model), class = class(model))
}

children_of <- function(network, node) {
  names(Filter(function(family) node %in% family$parents, network$families))
}

# The nodes that have families, parents first.
nodes_in_order <- function(network) {
  intersect(network$nodes[causal_order(network)], names(network$families))
}
