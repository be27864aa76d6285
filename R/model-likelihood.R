# The log-likelihood of a fitted network, and the parameters that AIC() must count for it.

# A factor that is fitted as a number has a density that does not add up to 1 over its few levels.
has_density <- function(network) {
  count_causes(network) == 0 || length(network$recipe$numbered) == 0
}

# A scale's knots are fitted too, but two of them only repeat its node's intercept and sd.
count_parameters <- function(network) {
  families <- network$families
  knots <- lengths(lapply(network$recipe$scales[names(families)], `[[`, "values"))
  sum(vapply(families, family_size, 0, network$recipe), pmax(knots - 2, 0),
      free_loadings(length(families), count_causes(network)))
}

fitted_likelihood <- function(network) {
  if (!has_own_likelihood(network)) {
    abort("argument", "This network was edited, or was not fitted to complete rows, so it has no ",
          "log-likelihood of its own. Pass complete rows as `newdata`.")
  }
  slopes <- unlist(lapply(network$recipe$scales[names(network$families)], `[[`, "log_slope"))
  on_scales <- network[["hidden"]]$log_likelihood %||%
    vapply(network$families, family_likelihood, 0)
  list(value = sum(on_scales, slopes), rows = network$n)
}

has_own_likelihood <- function(network) {
  !is.null(network[["n"]]) && all(vapply(network$families, `[[`, 0, "n") == network$n)
}

new_likelihood <- function(network, newdata) {
  rows <- model_rows(network, newdata)
  incomplete <- names(Filter(anyNA, rows$given))
  if (length(incomplete) > 0) {
    abort("missing", "In `newdata`: ", columns_phrase(incomplete, "is", "are"), " absent or ",
          "incomplete, and the log-likelihood needs every node. Use `na.omit()`.",
          columns = incomplete)
  }
  nodes <- names(network$families)
  log_slopes <- function(node) {
    scale <- network$recipe$scales[[node]]
    if (is.null(scale$values)) 0 else sum(log(scale_slopes(scale, rows$given[[node]])))
  }
  on_scales <- if (count_causes(network) > 0) marginal_likelihood(network, rows) else
    unlist(lapply(network$families, family_density, rows, network$recipe))
  list(value = sum(on_scales, vapply(nodes, log_slopes, 0)), rows = rows$count)
}
