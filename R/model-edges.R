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

# sqrt(1 - exp(-G^2 / n)), where G^2 is the deviance that the child loses without the parent.
edge_size <- function(network, parent, child) {
  family <- network$families[[child]]
  i <- match(parent, family$parents)
  deviance <- switch(family$kind,
    linear = linear_deviance(family, parent), logit = family$deviances[[i]],
    table = table_deviance(family, i)
  )
  if (is.finite(family$n)) sqrt(-expm1(-max(deviance, 0) / max(family$n, 1))) else NA_real_
}

linear_deviance <- function(family, parent) {
  own <- which(family$owner[family$used] %in% parent)
  slopes <- family$coefficients[family$used[own]] * family$spread[own] / family$sd
  if (length(own) == 0 || is.infinite(family$n)) {
    return(0)
  }
  lost <- sum(slopes * solve(family$inverse[own, own, drop = FALSE], slopes, tol = 0))
  family$n * log1p(lost * family$n / family$df)
}

has_order <- function(model) {
  !is.factor(model) || is.ordered(model) || nlevels(model) == 2
}

# 1 if the child rises with the parent, -1 if it falls, and NA if that has no meaning.
edge_sign <- function(network, parent, child) {
  family <- network$families[[child]]
  if (!all(vapply(network$recipe$nodes[c(parent, child)], has_order, NA))) {
    return(NA_real_)
  }
  trend <- if (family$kind == "table") table_trend(family, match(parent, family$parents)) else
    coefficient_trend(family, parent)
  if (isTRUE(abs(trend) >= least_trend)) sign(trend) else NA_real_
}

# The correlation of a parent's effects with a straight line in its levels and in the child's.
coefficient_trend <- function(family, parent) {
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

# A data frame with a row for each term of each family, with its interval at this `level`.
network_terms <- function(network, level = 0.95) {
  tails <- c((1 - level) / 2, (1 + level) / 2)
  do.call(rbind, unname(Map(function(node, family) {
    terms <- switch(family$kind,
      linear = linear_terms(family, tails), logit = logit_terms(family, tails),
      table = table_terms(family, tails, network$recipe)
    )
    terms$level <- c(NA, levels(network$recipe$nodes[[node]]))[terms$level + 1]
    terms <- data.frame(node, terms, row.names = NULL)
    terms[network$recipe$has_means | terms$term != "(Intercept)", ]
  }, names(network$families), network$families)))
}

term_rows <- function(level, term, estimate, error, low, high) {
  list(level = level, term = term, estimate = c(estimate), std.error = c(error), conf.low = c(low),
       conf.high = c(high))
}

linear_terms <- function(family, tails) {
  at_zero <- family$centre / family$spread
  of_constant <- sqrt(1 + sum(at_zero * family$inverse %*% at_zero))
  errors <- family$sd / sqrt(family$n) * c(of_constant, sqrt(diag(family$inverse)) / family$spread)
  estimates <- family$coefficients[c(1, family$used)]
  ends <- estimates + outer(errors, stats::qt(tails, family$df))
  term_rows(0, family$terms[c(1, family$used)], estimates, errors, ends[, 1], ends[, 2])
}

logit_terms <- function(family, tails) {
  estimates <- family$coefficients[c(1, family$used), , drop = FALSE]
  ends <- c(estimates) + outer(c(family$errors), stats::qnorm(tails))
  term_rows(c(col(estimates)) + 1, family$terms[c(1, family$used)], estimates, family$errors,
            ends[, 1], ends[, 2])
}

# Each level's probability in each combination, which has a beta distribution.
table_terms <- function(family, tails, recipe) {
  own <- utils::head(table_posterior(family), -1)
  others <- rowSums(own) - own
  models <- c(recipe$nodes[family$parents], recipe$covariates$columns)
  parts <- Map(function(name, model, codes) paste(name, "=", levels(model)[codes]), names(models),
               models, family$given)
  terms <- if (length(parts) == 0) "(Share)" else do.call(paste, c(unname(parts), sep = ", "))
  shares <- own / (own + others)
  term_rows(c(col(own)), terms, shares, sqrt(shares * (1 - shares) / (own + others + 1)),
            stats::qbeta(tails[[1]], own, others), stats::qbeta(tails[[2]], own, others))
}

# The number of free parameters.
family_size <- function(family, network, node) {
  others <- nlevels(network$recipe$nodes[[node]]) - 1
  switch(family$kind,
    linear = length(family$used) + 2, logit = (length(family$used) + 1) * others,
    table = nrow(family$counts) * others
  )
}

# The log-likelihood of the rows that it was fitted to, on its scale.
family_likelihood <- function(family) {
  switch(family$kind,
    linear = -family$n * (log(family$sd) + log(2 * pi) / 2) - family$df / 2,
    logit = family$log_likelihood,
    table = sum(family$counts * log(utils::head(proportions(table_posterior(family), 1), -1)))
  )
}
