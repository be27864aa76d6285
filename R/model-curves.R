# A node's fitted mean along each of its parents.

# A number runs through so many values. As the partner in an interaction, it takes these quantiles.
curve_points <- 41
partner_tails <- c(0.1, 0.5, 0.9)

# For each parent of `node`, a data frame of its `value`, the `line` that the point is on, and the
# `fit`: a number's mean, or the probability of a factor's level.
node_curves_along <- function(network, node) {
  family <- network$families[[node]]
  recipe <- network$recipe
  typical <- typical_values(network)
  along <- function(parent) {
    pairs <- family[["products"]] %||% matrix(character(), 0, 2)
    partner <- setdiff(pairs[rowSums(pairs == parent) > 0, ], parent)[1]
    grid <- stats::setNames(list(typical(parent, seq(0.005, 0.995, length.out = curve_points))),
                            parent)
    if (!is.na(partner) && nlevels(recipe$nodes[[node]]) <= 2) {
      grid[[partner]] <- typical(partner, partner_tails)
    }
    grid <- expand.grid(grid, KEEP.OUT.ATTRS = FALSE)
    fit <- family_posterior(network, node, rows_at(network, grid, typical))
    fit <- within_support(fit, node, recipe)
    lines <- if (ncol(grid) > 1) line_labels(grid[[partner]], partner, recipe) else ""
    if (ncol(fit) > 2) {
      lines <- rep(levels(recipe$nodes[[node]]), each = nrow(fit))
    }
    data.frame(value = from_scales(grid[[parent]], parent, recipe), line = lines,
               fit = c(if (ncol(fit) == 2) fit[, 2] else fit))
  }
  lapply(stats::setNames(nm = family$parents), along)
}

line_labels <- function(values, partner, recipe) {
  values <- as_observed(from_scales(values, partner, recipe), partner, recipe)
  paste(partner, "=", if (is.factor(values)) values else signif(values, 3))
}

from_scales <- function(values, node, recipe) {
  if (is.factor(values)) values else from_scores(recipe$scales[[node]], values)
}

# A function of a node and some `tails`. It gives those quantiles of the network's own draws, on the
# node's scale, or a factor's levels. For no tails it gives the median, or the commonest level.
typical_values <- function(network) {
  recipe <- network$recipe
  drawn <- with_own_seed(drawn_given(network, rows_at(network, data.frame(row.names = 1)), 2000,
                                     list()))
  function(node, tails = NULL) {
    values <- drawn[[node]]
    if (is.factor(values)) {
      return(level_column(if (is.null(tails)) which.max(tabulate(values)) else
        seq_len(nlevels(values)), values))
    }
    ends <- on_scales(stats::setNames(list(recipe$ranges[1:2, node]), node), recipe$scales)[[1]]
    found <- stats::quantile(values, tails %||% 0.5, names = FALSE, type = 1)
    unique(if (length(ends) == 2) pmin(pmax(found, ends[[1]]), ends[[2]]) else found)
  }
}

# Rows with the nodes of the `grid`, on their scales. Other nodes are `typical()`, or missing.
# Covariates are in the middle of their ranges, or at their first levels.
rows_at <- function(network, grid, typical = NULL) {
  recipe <- network$recipe
  count <- nrow(grid)
  columns <- Map(function(model, node) {
    grid[[node]] %||% rep(if (is.null(typical)) model[NA_integer_] else typical(node), count)
  }, recipe$nodes, names(recipe$nodes))
  covariates <- recipe$covariates
  if (!is.null(covariates)) {
    covariates$columns <- Map(function(model, ends) {
      if (is.factor(model)) level_column(rep(1, count), model) else rep(mean(ends), count)
    }, covariates$columns, recipe$covariate_ranges)
  }
  list(columns = columns, covariates = covariates, count = count)
}
