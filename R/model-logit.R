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
  products <- crossprod(x$values[, used, drop = FALSE], x$values)
  slopes <- qr.solve(products[, used, drop = FALSE], products[, fitted, drop = FALSE], tol = 0) /
    x$spread[used]
  to_units <- rbind(c(1, -x$centre[used] %*% slopes), cbind(numeric(length(used)), slopes))
  coefficients <- matrix(0, ncol(design), nlevels(child) - 1)
  coefficients[c(1, used + 1), ] <- to_units %*% matrix(found$coefficients, length(fitted) + 1)
  for_all <- diag(nlevels(child) - 1) %x% to_units
  variances <- rowSums((for_all %*% matrix(found$covariance, ncol(for_all))) * for_all)
  lost <- 2 * (found$log_likelihood - found$without[seq_along(parents)])
  list(
    kind = "logit", terms = colnames(design), owner = attr(design, "owner"),
    coefficients = coefficients, used = used + 1,
    errors = matrix(sqrt(variances), length(used) + 1), log_likelihood = found$log_likelihood,
    deviances = pmax(lost, 0, na.rm = TRUE)
  )
}

# lintr takes a method for a badly named function, unless its generic is in the same file.
# nolint start: object_name_linter.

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
