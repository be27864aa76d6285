# Draws rows from a fitted network.

# A warning is given if sampled draws have more than this correlation with their neighbours.
most_correlation <- 0.3

# The work that a Markov chain may take for so many draws, in nanoseconds.
drawing_work <- function(nsim) {
  min(2e9 + 1e7 * nsim, 3e10)
}

# A data frame with `nsim` draws for the covariates in each row of `newdata`. `given` is from
# read_given(), and `set` from read_set().
drawn_rows <- function(network, newdata, nsim, given, set) {
  x <- read_new_rows(newdata, "newdata")
  sources <- covariate_sources(network$recipe$covariates)
  if (length(sources) == 0 && any(network$nodes %in% names(x))) {
    inform("given", "`newdata` is for covariates, and the nodes in it are ignored. To draw rows ",
           "that have some values, pass those as `given`.")
  }
  x <- x[intersect(sources, names(x))]
  fixed <- c(given$values, set)
  check_drawn_values(nsim, nrow(x) * length(network$nodes))
  rows <- model_rows(network, with_values(x, fixed))
  warn_of_far_values(rows$given, network$recipe, rows$covariates)
  network <- with_nodes_set(network, names(set))
  is_forward <- length(unlist(given)) == 0 && !has_shapes(network$families)
  columns <- if (is_forward) drawn_forward(network, rows, nsim) else
    drawn_given(network, rows, nsim, given$limits)
  list2DF(c(drawn_nodes(network, columns, fixed)[network$nodes],
            x[rep(seq_len(nrow(x)), each = nsim), , drop = FALSE]))
}

# Refuses `nsim` draws that `each` hold so many values, if they would take too much memory.
check_drawn_values <- function(nsim, each) {
  if (as.double(nsim) * each > limits$drawn_values) {
    abort("limit", "That would draw ", big_number(as.double(nsim) * each),
          " values, and the limit ",
          "is ", big_number(limits$drawn_values), ". Take `nsim` of at most ",
          big_number(limits$drawn_values %/% each), ", and draw several times if need be.")
  }
}

# The nodes' columns on their scales, with `nsim` draws for each of the `rows`. Those hold no values
# but of nodes that have no families, so each other node is drawn from its own.
drawn_forward <- function(network, rows, nsim) {
  rows <- rows_of(rows, rep(seq_len(rows$count), each = nsim))
  causes <- matrix(stats::rnorm(rows$count * count_causes(network)), rows$count)
  for (node in nodes_in_order(network)) {
    rows$columns[[node]] <-
      family_draws(network$families[[node]], rows, network$recipe, stats::runif(rows$count))
    if (length(causes) > 0) {
      rows$columns[[node]] <- rows$columns[[node]] + c(causes %*% t(cause_effects(network, node)))
    }
  }
  rows$columns
}

# The same given any values of the `rows`, and within the `limits` that read_given() gave.
drawn_given <- function(network, rows, nsim, limits) {
  model <- core_model(network)
  model$limits[model$slots[names(limits)]] <-
    Map(slot_limit, limits, names(limits), list(network))
  slot_columns(model, checked_draws(model, slot_values(model, rows), nsim), network$recipe)
}

# A matrix with `nsim` columns for each of the `values`.
checked_draws <- function(model, values, nsim, ...) {
  found <- core_draws(model, values, nsim, ...,
                      work = drawing_work(nsim * ncol(values)) / ncol(values))
  if (!all(is.finite(found$values))) {
    abort("evidence", "The values to draw from are so far from the fitted ones that nothing can ",
          "be computed. Check their units.")
  }
  if (any(found$is_absurd > 0)) {
    inform("evidence", "The network all but rules out what is given, so the draws rest on its ",
           "priors and its form. Check those values.")
  }
  if (any(found$errors > most_correlation)) {
    warn("approximate", "The draws are from Markov chains that move slowly, with correlations of ",
         "up to ", format(max(found$errors), digits = 2), ". They are worth fewer than their ",
         "number, and may miss some outcomes. Ask for fewer at a time, or give less.")
  }
  found$values
}

# The core's form of the `limit` on a `node`: a flag for each level, or two ends on its scale.
slot_limit <- function(limit, node, network) {
  recipe <- network$recipe
  if (is.factor(recipe$nodes[[node]])) {
    return(as.double(levels(limit) %in% limit))
  }
  if (is.factor(limit)) {
    codes <- range(as.integer(limit))
    if (diff(codes) >= length(limit)) {
      abort("argument", quote_names(node), " is fitted as the number of its level, so the levels ",
            "that are given must be neighbours.", columns = node)
    }
    limit <- ifelse(codes == c(1, nlevels(limit)), c(-Inf, Inf), codes + c(-0.5, 0.5))
  } else {
    limit <- observed_range(limit, node, network$families[[node]], recipe)
  }
  scale <- recipe$scales[[node]]
  if (is.null(scale)) {
    return(limit)
  }
  reach <- from_scores(scale, c(-Inf, Inf))
  ends <- ifelse(c(limit[[1]] <= reach[[1]], limit[[2]] >= reach[[2]]), c(-Inf, Inf),
                 to_scores(scale, limit))
  if (limit[[1]] > reach[[2]] || limit[[2]] < reach[[1]] || ends[[1]] >= ends[[2]]) {
    abort("evidence", "The network gives ", quote_names(node), " no value in that range. Its ",
          "values run from ", format(reach[[1]]), " to ", format(reach[[2]]), ".", columns = node)
  }
  ends
}

# The drawn `columns` in their own units, beside the constants. Those nodes that have `fixed` values
# keep them to the last digit.
drawn_nodes <- function(network, columns, fixed) {
  count <- length(columns[[1]])
  columns <- Map(function(values, node) {
    scale <- if (!is.factor(values)) network$recipe$scales[[node]]
    values <- as_observed(from_scores(scale, values), node, network$recipe)
    from_numbered(values, node, network$recipe)
  }, columns, names(columns))
  fixed <- c(fixed, network$recipe$constants)
  replace(columns, names(fixed), lapply(fixed, rep, count))
}
