# A family is one node's distribution, given its parents and the covariates. Its class says which.
#
# Each has its `kind`, its `node`, its `parents`, and the `n` rows that count for it. A regression
# also has `terms`, each with its `owner`: the parent that it is of, or NA. Only those that are
# numbered in `used` were fitted, besides the constant.

# The `fields` as a family. A factor's has the methods below too.
as_family <- function(fields) {
  kinds <- c(if (!is.null(fields[["shape"]])) "shaped", fields$kind,
             if (fields$kind != "linear") "discrete", "family")
  `class<-`(fields, paste0("bnsparsity_", kinds))
}

is_linear <- function(family) {
  inherits(family, "bnsparsity_linear")
}

# The family as the core reads it, with its parents as slots of the `model`.
family_slots <- function(family, model, recipe) UseMethod("family_slots")

# The node's quantile at `u` in each of the `rows`, on its scale. A shaped family has neither this
# nor the next, since only the core reads its shape.
family_draws <- function(family, rows, recipe, u) {
  stopifnot(!is_shaped(family))
  UseMethod("family_draws")
}

# For a factor: a matrix with the log probability of each level, in each of the `rows`.
family_logs <- function(family, rows, recipe) {
  stopifnot(!is_shaped(family))
  UseMethod("family_logs")
}

# For a factor that was fitted to filled `rows`: the same with the core's fit, `pooled` over many
# fills.
family_pooled <- function(family, pooled, rows, recipe) UseMethod("family_pooled")

# The term_rows() of its parameters, with intervals between these `tails`.
family_terms <- function(family, tails, recipe) UseMethod("family_terms")

# The number of its free parameters.
family_size <- function(family, recipe) UseMethod("family_size")

# The log-likelihood of the complete rows that it was fitted to, on its scale.
family_likelihood <- function(family) UseMethod("family_likelihood")

# The deviance that it loses without the `parent`.
family_deviance <- function(family, parent) UseMethod("family_deviance")

# How well a straight line in the `parent`'s levels follows its effects, as a correlation.
family_trend <- function(family, parent) UseMethod("family_trend")

# That of a regression. The line runs through the child's levels too.
#' @export
family_trend.bnsparsity_family <- function(family, parent) {
  effects <- as.matrix(family$coefficients)[family$owner %in% parent, , drop = FALSE]
  # The first level's indicator is the last term. A number is compared with 0.
  last <- nrow(effects)
  effects <- if (last == 1) rbind(0, effects) else effects[c(last, 2:last - 1), , drop = FALSE]
  effects <- cbind(0, effects)
  effects <- effects - outer(rowMeans(effects), colMeans(effects), `+`) + mean(effects)
  line <- outer(seq_len(nrow(effects)) - (nrow(effects) + 1) / 2,
                seq_len(ncol(effects)) - (ncol(effects) + 1) / 2)
  effects <- effects / max(abs(effects))
  sum(effects * line) / sqrt(sum(effects^2) * sum(line^2))
}

#' @export
family_draws.bnsparsity_discrete <- function(family, rows, recipe, u) {
  bounds <- row_cumsums(exp(family_logs(family, rows, recipe)))
  level_column(1 + rowSums(bounds[, -ncol(bounds), drop = FALSE] < u), recipe$nodes[[family$node]])
}

# A regression's terms times its coefficients, in each of the `rows`.
linear_predictor <- function(family, rows, recipe) {
  family_design(family$parents, rows, recipe$scales) %*% family$coefficients
}

term_rows <- function(level, term, estimate, error, low, high) {
  list(level = level, term = term, estimate = c(estimate), std.error = c(error), conf.low = c(low),
       conf.high = c(high))
}

# Logarithms of weights, shifted so that each row's weights add up to 1.
log_normalise <- function(logs) {
  logs <- logs - logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))]
  logs - log(rowSums(exp(logs)))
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
