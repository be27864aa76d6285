# The family of a number: a linear model with no interactions.
#
# The terms that it `used` have a `centre` and a `spread`, and `inverse` is that of their
# correlation matrix. One that was fitted to gaps also has `errors`: see error_matrix().

# The linear families that the core has `fitted`, one for each of the `nodes` with its `parents`.
# `terms` has the names of each node's terms, and `shared` those that every family has.
linear_families <- function(fitted, nodes, parents, terms, shared) {
  each <- function(field, sizes = fitted$size) {
    split(fitted[[field]], factor(rep(seq_along(nodes), sizes), seq_along(nodes)))
  }
  family <- function(i, used, slopes, centre, spread, inverse, errors) {
    own <- terms[parents[[i]]]
    owner <- c(rep(NA, length(shared)), rep(parents[[i]], lengths(own)))
    as_family(list(
      kind = "linear", node = nodes[[i]], parents = parents[[i]], n = fitted$n[[i]],
      terms = c(shared, unlist(own, use.names = FALSE)), owner = owner, used = used + 1,
      coefficients = replace(numeric(length(owner)), c(1, used + 1),
                             c(fitted$intercept[[i]], slopes)),
      sd = fitted$sd[[i]], df = max(fitted$n[[i]] - 1 - length(used), 1), centre = centre,
      spread = spread, inverse = matrix(inverse, length(used)),
      errors = if (length(errors) > 0) matrix(errors, length(used) + 1)
    ))
  }
  Map(family, seq_along(nodes), each("used"), each("slopes"), each("centre"), each("spread"),
      each("inverse", fitted$size^2), each("errors", fitted$has_gaps * (fitted$size + 1)^2))
}

# Ranks that match exactly still leave a value anywhere between its neighbours.
least_sd <- function(family, recipe) {
  if (is.null(recipe$scales[[family$node]])) 0 else 1 / family$n
}

# The covariance matrix of the fit at the terms' centre, and of the standardised slopes, in units of
# the squared sd over n.
error_matrix <- function(family) {
  family[["errors"]] %||% `[<-`(diag(1 + length(family$used)), -1, -1, family$inverse)
}

# The `mean` in each of the `rows`, and the `variance` of a new value about that, which includes the
# error of the fit.
linear_prediction <- function(family, rows, recipe) {
  design <- family_design(family$parents, rows, recipe$scales)
  x <- cbind(1, t((t(design[, family$used, drop = FALSE]) - family$centre) / family$spread))
  leverage <- rowSums((x %*% error_matrix(family)) * x) / family$n
  list(mean = c(design %*% family$coefficients), variance = family$sd^2 * (1 + leverage))
}

# Warns of the `families` that `are_rough`, and of those with a term that no row informs. Its error
# is then far larger than one row would leave.
warn_of_doubtful_fits <- function(families, are_rough) {
  nodes <- function(which) unique(vapply(families[which], `[[`, "", "node"))
  is_open <- function(family) family$n > 1 && any(family[["errors"]] > 100 * family$n)
  if (any(are_rough)) {
    warn("approximate", "A factor among the parents of ", quote_names(nodes(are_rough)), " has ",
         "gaps that follow other columns, and could not be filled level by level. Its terms may ",
         "be biased. Merge its rare levels.", columns = nodes(are_rough))
  }
  open <- nodes(vapply(families, is_open, NA))
  if (length(open) > 0) {
    warn("uninformed", "No row informs some term of ", quote_names(open), ", as when it is ",
         "missing throughout a level of a parent. That term's estimate is arbitrary, and its ",
         "interval is huge. Merge that level, or leave out its rows.", columns = open)
  }
}

# The constant, with the covariates at their means.
average_intercept <- function(family) {
  of_covariates <- is.na(family$owner[family$used])
  family$coefficients[[1]] + sum((family$coefficients[family$used] * family$centre)[of_covariates])
}

# lintr takes a method for a badly named function, unless its generic is in the same file.
# nolint start: object_name_linter.

#' @export
family_slots.bnsparsity_linear <- function(family, model, recipe) {
  c(regression_slots(family, model, recipe, family$coefficients), list(sd = family$sd))
}

#' @export
family_draws.bnsparsity_linear <- function(family, rows, recipe, u) {
  stats::qnorm(u, c(linear_predictor(family, rows, recipe)), family$sd)
}

#' @export
family_terms.bnsparsity_linear <- function(family, tails, recipe) {
  covariance <- error_matrix(family)
  at_zero <- c(1, -family$centre / family$spread)
  errors <- sqrt(c(sum(at_zero * covariance %*% at_zero), diag(covariance)[-1]) / family$n) *
    (family$sd / c(1, family$spread))
  estimates <- family$coefficients[c(1, family$used)]
  ends <- estimates + outer(errors, stats::qt(tails, family$df))
  term_rows(0, family$terms[c(1, family$used)], estimates, errors, ends[, 1], ends[, 2])
}

#' @export
family_size.bnsparsity_linear <- function(family, recipe) length(family$used) + 2

# It is of a family from at_likeliest().
#' @export
family_likelihood.bnsparsity_linear <- function(family) {
  -family$n * (log(family$sd) + (1 + log(2 * pi)) / 2)
}

#' @export
family_deviance.bnsparsity_linear <- function(family, parent) {
  own <- which(family$owner[family$used] %in% parent)
  slopes <- family$coefficients[family$used[own]] * family$spread[own] / family$sd
  if (length(own) == 0 || is.infinite(family$n)) {
    return(0)
  }
  lost <- sum(slopes * solve(family$inverse[own, own, drop = FALSE], slopes, tol = 0))
  family$n * log1p(lost * family$n / family$df)
}

# nolint end
