# The family of a factor that has a number among its parents or covariates: a multinomial logit.

# Its `coefficients` have a column for each level but the first. All the indicators of a factor are
# fitted, so that the prior treats its levels alike, and the redundant terms are then folded into
# the others. `deviances` are what it loses without each parent.
fit_logit <- function(child, design, prior = priors()$logit_sd) {
  x <- standardise(design[, -1, drop = FALSE])
  owner <- attr(design, "owner")[-1]
  used <- independent_terms(x$values)
  # One indicator of two says all, and the other would halve the prior's pull.
  is_twin <- owner %in% names(which(table(owner) == 2)) & !seq_along(owner) %in% used
  fitted <- which(x$spread > 0 & !is_twin)
  parents <- unique(owner[!is.na(owner)])
  found <- run_logit(x$values[, fitted, drop = FALSE], match(owner[fitted], parents, 0L), child,
                     prior)
  slopes <- on_used_terms(x, used)[, fitted, drop = FALSE]
  to_units <- rbind(c(1, -x$centre[used] %*% slopes), cbind(numeric(length(used)), slopes))
  own <- in_units(to_units, found$coefficients, found$covariance)
  coefficients <- matrix(0, ncol(design), nlevels(child) - 1)
  coefficients[c(1, used + 1), ] <- own$coefficients
  lost <- 2 * (found$log_likelihood - found$without[seq_along(parents)])
  list(
    kind = "logit", terms = colnames(design), owner = attr(design, "owner"),
    coefficients = coefficients, used = used + 1, errors = own$errors,
    log_likelihood = found$log_likelihood, deviances = pmax(lost, 0, na.rm = TRUE)
  )
}

# The slopes of each standardised term of `x` on those that are `used`, in the latter's own units.
on_used_terms <- function(x, used) {
  products <- crossprod(x$values[, used, drop = FALSE], x$values)
  qr.solve(products[, used, drop = FALSE], products, tol = 0) / x$spread[used]
}

# Each level's `coefficients` times the matrix `to_units`, and the `errors` that their `covariance`
# then gives.
in_units <- function(to_units, coefficients, covariance) {
  coefficients <- to_units %*% matrix(coefficients, ncol(to_units))
  covariance <- matrix(covariance, ncol(to_units) * ncol(coefficients))
  of_level <- function(level) {
    own <- (level - 1) * ncol(to_units) + seq_len(ncol(to_units))
    rowSums((to_units %*% covariance[own, own, drop = FALSE]) * to_units)
  }
  variances <- vapply(seq_len(ncol(coefficients)), of_level, numeric(nrow(to_units)))
  list(coefficients = coefficients, errors = matrix(sqrt(variances), nrow(to_units)))
}

# lintr takes a method for a badly named function, unless its generic is in the same file.
# nolint start: object_name_linter.

#' @export
family_slots.bnsparsity_logit <- function(family, model, recipe) {
  regression_slots(family, model, recipe, cbind(0, family$coefficients))
}

# The core's terms are the whole model matrix, and its redundant ones are folded into the others.
#' @export
family_pooled.bnsparsity_logit <- function(family, pooled, rows, recipe) {
  x <- standardise(family_design(family$parents, rows, recipe$scales)[, -1, drop = FALSE])
  used <- family$used - 1
  slopes <- t(t(on_used_terms(x, used)) * x$spread)
  to_units <- rbind(c(1, x$centre - x$centre[used] %*% slopes),
                    cbind(numeric(length(used)), slopes))
  found <- in_units(to_units, pooled$estimates, pooled$precision)
  family$coefficients[c(1, family$used), ] <- found$coefficients
  replace(family, "errors", list(found$errors))
}

#' @export
family_logs.bnsparsity_logit <- function(family, rows, recipe) {
  log_normalise(cbind(numeric(rows$count), linear_predictor(family, rows, recipe)))
}

#' @export
family_terms.bnsparsity_logit <- function(family, tails, recipe) {
  estimates <- family$coefficients[c(1, family$used), , drop = FALSE]
  ends <- c(estimates) + outer(c(family$errors), stats::qnorm(tails))
  term_rows(c(col(estimates)) + 1, family$terms[c(1, family$used)], estimates, family$errors,
            ends[, 1], ends[, 2])
}

#' @export
family_size.bnsparsity_logit <- function(family, recipe) length(family$errors)

#' @export
family_likelihood.bnsparsity_logit <- function(family) family$log_likelihood

#' @export
family_deviance.bnsparsity_logit <- function(family, parent) {
  family$deviances[[match(parent, family$parents)]]
}

# nolint end
