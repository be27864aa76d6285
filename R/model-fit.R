# Fits the families of a network: each node's distribution, given its parents and the covariates.
#
# A family has a `kind`, its `parents`, and the `n` rows that it was fitted to. A regression also
# has its `terms`, each with its `owner`: the parent that it is of, or NA. *Rows* are a list of the
# nodes' `columns`, on their scales, the `covariates`, and their `count`.

# The prior standard deviation of a standardised term of a logit. The search has the same, as
# PRIOR_SD in the core.
logit_prior <- 2.5

# The network with its `families` and their `recipe`, fitted to `table`. Networks of one table may
# share a `cache`, which may have an `allowance` of work for logits. `given` has any families whose
# parents' weights are known already.
with_families <- function(network, table, cache = new.env(), given = NULL) {
  recipe <- table_recipe(table)
  recipe$constants <- table$constant_values
  recipe$has_means <- table$has_rows
  recipe$numbered <- table$numbered %||%
    Filter(function(model) nlevels(model) > most_levels, recipe$nodes)
  recipe$nodes <- as_numbered(recipe$nodes, recipe)
  columns <- function(nodes) {
    places <- stats::setNames(match(nodes, table$names), nodes)
    as_numbered(lapply(places, labelled_column, table = table), recipe)
  }
  cache$scales <- cache$scales %||% lapply(columns(network[["transformed"]]), new_scale)
  recipe$scales <- cache$scales
  if (is.null(given) || !is.null(table$covariates)) {
    cache$rows <- cache$rows %||% list(
      columns = on_scales(columns(table$names), recipe$scales), covariates = table$covariates,
      count = table$rows, has_gaps = table$incomplete
    )
  }
  if (!is.null(given) && !is.null(table$covariates)) {
    given <- Map(with_covariate_terms, given, names(given), list(cache$rows))
  }
  network$families <- given %||% Map(function(node, parents) {
    key <- paste(match(c(node, parents), table$names), collapse = " ")
    cache[[key]] <- cache[[key]] %||% fit_family(node, parents, cache$rows, recipe, cache)
  }, table$names, parents_of(network)[table$names])
  network$recipe <- recipe
  network
}

parents_of <- function(network, arcs = network_arcs(network)) {
  split(arcs$from, factor(arcs$to, network$nodes))
}

# Those of `rows` that are numbered in `kept`, with only the columns of the `nodes`.
rows_of <- function(rows, kept, nodes = names(rows$columns)) {
  covariates <- rows$covariates[c("columns", "terms")]
  if (!is.null(covariates)) {
    covariates$columns <- lapply(covariates$columns, `[`, kept)
  }
  list(columns = lapply(rows$columns[nodes], `[`, kept), covariates = covariates,
       count = length(kept))
}

# A logit that is past the allowance in `cache` is "deferred". It keeps its own columns, so that
# whatever needs it can fit it.
fit_family <- function(node, parents, rows, recipe, cache = NULL) {
  own <- rows$columns[c(node, parents)]
  if (rows$has_gaps) {
    rows <- rows_of(rows, which(stats::complete.cases(own)), names(own))
  }
  is_counted <- all(vapply(c(own, rows$covariates$columns), is.factor, NA)) &&
    !any(parents %in% names(recipe$scales))
  child <- rows$columns[[node]]
  fitted <- if (is_counted) {
    fit_table(child, c(rows$columns[parents], rows$covariates$columns))
  } else if (rows$count < 2) {
    list(kind = "unfitted")
  } else {
    design <- family_design(parents, rows, recipe$scales)
    if (is.factor(child) && !spend(cache, logit_cost(child, design))) {
      list(kind = "deferred", rows = rows_of(rows, seq_len(rows$count), names(own)))
    } else {
      c(if (is.factor(child)) fit_logit(child, design) else fit_linear(child, design),
        list(terms = colnames(design), owner = attr(design, "owner")))
    }
  }
  c(fitted, list(parents = parents, n = rows$count))
}

# Takes `cost` from any allowance in `cache`, and says whether that was enough.
spend <- function(cache, cost) {
  left <- (cache$allowance %||% Inf) - cost
  if (left >= 0 && is.finite(left)) {
    cache$allowance <- left
  }
  left >= 0
}

deferred_nodes <- function(network) {
  names(Filter(function(family) family$kind == "deferred", network[["families"]]))
}

with_deferred_fitted <- function(network) {
  for (node in deferred_nodes(network)) {
    family <- network$families[[node]]
    network$families[[node]] <-
      fit_family(node, family$parents, c(family$rows, has_gaps = FALSE), network$recipe)
  }
  network
}

# The model matrix of a family: the constant, the covariates and the `parents`. A factor has every
# level's indicator, with the first level's last. One that has `scales` is its scores instead.
family_design <- function(parents, rows, scales) {
  parts <- c(list(covariate_design(rows$covariates, rows$count)), lapply(parents, function(parent) {
    values <- rows$columns[[parent]]
    is_scored <- is.factor(values) && !is.null(scales[[parent]])
    design_columns(if (is_scored) scales[[parent]]$scores[values] else values, parent)
  }))
  structure(do.call(cbind, parts), owner = rep(c(NA, parents), vapply(parts, ncol, 0)))
}

# The columns of `x` with mean 0 and variance 1, and the `centre` and `spread` that they had.
# A constant one becomes zeros.
standardise <- function(x) {
  centre <- colMeans(x)
  by_column <- function(values) rep.int(values, rep.int(nrow(x), ncol(x)))
  x <- x - by_column(centre)
  # Scaling to within 1 first keeps the squares in range.
  size <- pmax(colMeans(abs(x)), .Machine$double.xmin)
  x <- x / by_column(size)
  spread <- sqrt(colMeans(x^2)) * (size > 1e-14 * abs(centre))
  list(values = x * by_column(ifelse(spread > 0, 1 / spread, 0)), centre = centre,
       spread = size * spread)
}

# The places of the standardised `terms` that do not follow from those before them.
independent_terms <- function(terms) {
  decomposition <- qr(crossprod(terms), tol = 1e-11)
  sort(decomposition$pivot[seq_len(decomposition$rank)])
}

fit_linear <- function(child, design) {
  x <- standardise(design[, -1, drop = FALSE])
  y <- standardise(cbind(child))
  n <- length(child)
  used <- utils::head(independent_terms(x$values), n - 2)
  fit <- stats::.lm.fit(x$values[, used, drop = FALSE], y$values, tol = 0)
  slopes <- replace(numeric(ncol(design) - 1), used, fit$coefficients * y$spread / x$spread[used])
  df <- n - 1 - length(used)
  inverse <- if (length(used) > 0) n * chol2inv(fit$qr, length(used)) else numeric()
  linear_family(
    c(y$centre - sum(slopes * x$centre), slopes),
    y$spread * sqrt(max(sum(fit$residuals^2), 1e-12 * n) / df), df, used + 1, x$centre[used],
    x$spread[used], inverse
  )
}

# Only the terms numbered in `used` were fitted, besides the constant. They have that `centre` and
# `spread`, and `inverse` is that of their correlation matrix.
linear_family <- function(coefficients, sd, df, used, centre, spread, inverse) {
  list(
    kind = "linear", coefficients = unname(coefficients), sd = unname(sd), df = df, used = used,
    centre = unname(centre), spread = unname(spread), inverse = matrix(inverse, length(used))
  )
}

# The families of a table of numbers with no covariates, from the regressions in the core's `graph`.
# With gaps those are from all the rows, but their errors count only the rows that have the family.
core_families <- function(graph, table) {
  places <- split(seq_along(graph$to), factor(graph$to, seq_len(table$p)))
  owners <- rep(seq_len(table$p), lengths(places)^2)
  inverses <- split(graph$inverse, factor(owners, seq_len(table$p)))
  families <- Map(function(j, own, inverse) {
    from <- graph$from[own]
    n <- if (table$incomplete) sum(stats::complete.cases(keep_columns(table, c(j, from))$data)) else
      table$n
    family <- linear_family(
      c(graph$intercept[[j]], graph$weight[own]), graph$sd[[j]], max(n - 1 - length(own), 1),
      seq_along(own) + 1, graph$mean[from], graph$scale[from], inverse
    )
    parents <- table$names[from]
    c(family, list(terms = c("(Intercept)", parents), owner = c(NA, parents), parents = parents,
                   n = max(n, 2)))
  }, seq_len(table$p), places, inverses)
  stats::setNames(families, table$names)
}

# One of those with the covariates too, which are fitted to what the parents leave of the `node`.
with_covariate_terms <- function(family, node, rows) {
  own <- c(node, family$parents)
  rows <- rows_of(rows, which(stats::complete.cases(rows$columns[own])), own)
  if (rows$count < 2) {
    return(replace(family, "kind", "unfitted"))
  }
  weights <- family$coefficients[-1]
  design <- covariate_design(rows$covariates, rows$count)
  first <- fit_linear(c(do.call(cbind, rows$columns) %*% c(1, -weights)), design)
  is_first <- rep(c(TRUE, FALSE), c(length(first$used), length(weights)))
  inverse <- diag(0, length(is_first))
  inverse[is_first, is_first] <- first$inverse
  inverse[!is_first, !is_first] <- family$inverse
  both <- linear_family(
    c(first$coefficients, weights), family$sd, max(family$df - length(first$used), 1),
    c(first$used, ncol(design) + seq_along(weights)), c(first$centre, family$centre),
    c(first$spread, family$spread), inverse
  )
  both[c("terms", "owner")] <- list(c(colnames(design), family$parents),
                                    c(rep(NA, ncol(design)), family$parents))
  replace(family, names(both), both)
}

# Its `coefficients` have a column for each level but the first. All the indicators of a factor are
# fitted, so that the prior treats its levels alike, and the redundant terms are then folded into
# the others. `deviances` are what it loses without each parent.
fit_logit <- function(child, design, prior = logit_prior) {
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
    kind = "logit", coefficients = coefficients, used = used + 1,
    errors = matrix(sqrt(variances), length(used) + 1), log_likelihood = found$log_likelihood,
    deviances = pmax(lost, 0, na.rm = TRUE)
  )
}
