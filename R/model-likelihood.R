# The log-likelihood of a fitted network, and the parameters that AIC() must count for it.

# A factor that is fitted as a number has a density that does not add up to 1 over its few levels.
has_density <- function(network) {
  count_causes(network) == 0 || length(network$recipe$numbered) == 0
}

# A series' likelihood takes its earlier values, and what is known in advance, as given.
modelled_families <- function(network) {
  network$families[setdiff(names(network$families), given_nodes(network[["series"]]))]
}

# A scale's knots are fitted too, but two of them only repeat its node's intercept and sd.
count_parameters <- function(network) {
  families <- modelled_families(network)
  knots <- lengths(lapply(network$recipe$scales[names(families)], `[[`, "values"))
  sum(vapply(families, family_size, 0, network$recipe), pmax(knots - 2, 0),
      free_loadings(length(families), count_causes(network)))
}

# The network with the standard deviations that maximise its likelihood, as in logLik() of an lm().
# Hidden causes are fitted that way from the start.
at_likeliest <- function(network) {
  shrunk <- function(family) {
    is_unbiased <- is_linear(family) && !is_shaped(family) && is.finite(family$n)
    if (is_unbiased) replace(family, "sd", family$sd * sqrt(family$df / family$n)) else family
  }
  if (count_causes(network) == 0) {
    network$families <- lapply(network$families, shrunk)
  }
  network
}

# A likelihood has its `value`, its `rows`, and the standard `error` that any sampling leaves.
fitted_likelihood <- function(network) {
  if (!has_own_likelihood(network)) {
    abort("argument", "This network has no log-likelihood of its own: it was edited, or was ",
          "fitted to a series or to hidden causes with gaps. Pass its rows as `newdata`.")
  }
  if (!is.null(network$recipe[["likelihood"]])) {
    return(network$recipe$likelihood)
  }
  families <- modelled_families(at_likeliest(network))
  slopes <- unlist(lapply(network$recipe$scales[names(families)], `[[`, "log_slope"))
  on_scales <- network[["hidden"]]$log_likelihood %||% vapply(families, family_likelihood, 0)
  list(value = sum(on_scales, slopes), rows = network$n, error = 0)
}

# The families give that of complete rows. That of others is worked out at the fit.
has_own_likelihood <- function(network) {
  is_whole <- function(family) family$n == network$n && !isTRUE(family[["is_pooled"]])
  !is.null(network$recipe[["likelihood"]]) ||
    !is.null(network[["n"]]) && all(vapply(network$families, is_whole, NA))
}

# That of the values that the `rows` have, within that much `work` in each.
rows_likelihood <- function(network, rows, work = row_work(rows$count)) {
  model <- core_model(at_likeliest(network))
  found <- lapply(row_batches(seq_len(rows$count), length(model$levels)), function(kept) {
    core_likelihood(model, slot_values(model, rows_of(rows, kept)),
                    goal = likelihood_goal(rows$count),
                    work = work)
  })
  summed_likelihood(found, network, rows$given, rows$count)
}

# The standard errors to seek in each of so many `rows`, as ask_core() takes them.
likelihood_goal <- function(rows) {
  c(min(0.002 * sqrt(rows), 0.1 / sqrt(rows)), 0.2 / sqrt(rows))
}

# From what the core has `found` on the nodes' scales, for so many `rows` with these `columns`.
summed_likelihood <- function(found, network, columns, rows) {
  log_slopes <- function(node) {
    scale <- network$recipe$scales[[node]]
    if (is.null(scale$values)) 0 else sum(log(scale_slopes(scale, columns[[node]])), na.rm = TRUE)
  }
  each <- function(field) unlist(lapply(found, `[[`, field))
  list(value = sum(each("values"), vapply(names(columns), log_slopes, 0)), rows = rows,
       error = sqrt(sum(each("errors")^2)))
}

check_likelihood <- function(found, is_own) {
  if (is.na(found$value)) {
    abort("evidence", "Some values are so far from the fitted ones that their likelihood cannot ",
          "be computed. Check their units, or set them to NA.")
  }
  if (found$error > 0.25) {
    warn("approximate", "The log-likelihood is sampled, and has a standard error of ",
         format(found$error, digits = 2), ". For a closer figure, ",
         if (is_own) "pass the rows as `newdata`." else "add up those of a few rows at a time.")
  }
}
