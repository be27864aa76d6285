# What predict() gives: one node in each of some rows, or the rows with their gaps filled.

# For the data frame `x`, whose rows are no series and already have the values that are `set`.
predict_rows <- function(network, x, node, type, tails, set) {
  rows <- model_rows(network, x)
  warn_of_far_values(rows$given, network$recipe, rows$covariates)
  if (length(set) > 0) {
    inform_of_known_effects(network, set, names(Filter(function(own) !all(is.na(own)), rows$given)))
  }
  network <- with_nodes_set(network, names(set))
  if (type == "hidden") {
    return(cause_scores(network, rows))
  }
  if (is.null(node)) {
    return(filled_rows(network, x, rows))
  }
  posterior <- function(tails) node_posterior(network, node, rows, tails)
  predict_node(network, node, rows$names, posterior, type, tails)
}

# The `node` in rows of these `names`. `posterior()` gives its distribution from the `tails`, which
# are the probabilities at the ends of an interval, if one is wanted.
predict_node <- function(network, node, names, posterior, type = "response", tails = numeric()) {
  if (node %in% names(network$recipe$constants)) {
    return(rep(network$recipe$constants[[node]], length(names)))
  }
  model <- network$recipe$nodes[[node]]
  found <- posterior(tails)
  report_doubts(found, names, posterior_goal(model))
  if (!is.factor(model)) {
    found$values <- cbind(within_support(found$values[, 1], node, network$recipe),
                          as_observed(found$values[, -1, drop = FALSE], node, network$recipe))
  }
  if (type == "prob" || length(tails) > 0) {
    return(structure(found$values,
                     dimnames = list(names, levels(model) %||% c("fit", "lwr", "upr"))))
  }
  from_numbered(likeliest(found$values, model), node, network$recipe)
}

likeliest <- function(posterior, model) {
  if (is.factor(model)) level_column(max.col(posterior, "first"), model) else posterior[, 1]
}

# The data frame `x`, which was read as these `rows`, with every gap filled. No value changes.
filled_rows <- function(network, x, rows) {
  recipe <- network$recipe
  incomplete <- which(!stats::complete.cases(rows$columns))
  firsts <- incomplete[first_alike(rows_of(rows, incomplete))]
  found <- filled_columns(network, rows_of(rows, unique(firsts)))
  report_doubts(found, rows$names[unique(firsts)], accuracy$fill)
  found$columns <- lapply(found$columns, `[`, match(firsts, unique(firsts)))
  nodes <- names(Filter(anyNA, rows$given))
  for (node in nodes) {
    values <- rows$given[[node]]
    values[is.na(values)] <-
      within_support(found$columns[[node]][is.na(values[incomplete])], node, recipe)
    x[[node]] <- as_kind_of(from_numbered(values, node, recipe), x[[node]])
  }
  for (node in names(recipe$constants)) {
    x[[node]] <- with_blanks_as(x[[node]] %||% rep(NA, nrow(x)), recipe$constants[[node]])
  }
  x
}

with_blanks_as <- function(given, constant) {
  if (all(is_blank(given))) {
    return(as_kind_of(rep(constant, length(given)), given))
  }
  with_cells(given, which(is_blank(given)), constant)
}

# The nodes' `columns` in their own units, where they have gaps in the `rows`, and what
# report_doubts() reads.
filled_columns <- function(network, rows) {
  recipe <- network$recipe
  model <- core_model(network)
  filled <- slot_values(model, rows)
  lone <- lone_numbers(network, rows)
  ranked <- scaled_numbers(recipe$scales)
  errors <- is_absurd <- numeric(rows$count)
  # A lone number is linked to no other gap, so the core may take it as known.
  for (node in names(lone)) {
    means <- on_scales(stats::setNames(list(lone[[node]]$means), node), recipe$scales)
    filled[model$slots[[node]], lone[[node]]$rows] <- means[[1]]
  }
  for (kept in row_batches(seq_len(rows$count), nrow(filled))) {
    found <- core_fill(model, filled[, kept, drop = FALSE], model$slots[ranked], ranked_parts,
                       goal = accuracy$fill, work = row_work(rows$count))
    slots <- (found$parts[, "owner"] - 1) %% nrow(filled) + 1
    for (slot in unique(slots)) {
      own <- found$parts[slots == slot, , drop = FALSE]
      found$values[unique(own[, "owner"])] <-
        mixture_means(network, names(which(model$slots == slot)), own)
    }
    filled[, kept] <- found$values
    errors[kept] <- found$errors
    is_absurd[kept] <- found$is_absurd
  }
  for (node in names(lone)) {
    filled[model$slots[[node]], lone[[node]]$rows] <- lone[[node]]$means
  }
  list(columns = slot_columns(model, filled, recipe), values = colSums(filled * 0), errors = errors,
       is_absurd = is_absurd)
}

# For each number that some of the `rows` lack while they hold its Markov blanket: those `rows`, and
# its `means` there.
lone_numbers <- function(network, rows) {
  of_node <- function(node) {
    lone <- which(is.na(rows$columns[[node]]) & has_blanket(network, node, rows))
    of_batch <- function(kept) {
      blanket_posterior(network, node, rows_of(rows, kept, blanket_of(network, node)), numeric())
    }
    if (length(lone) > 0) {
      list(rows = lone, means = unlist(lapply(row_batches(lone, 10 * grid_points), of_batch)))
    }
  }
  nodes <- names(Filter(function(values) !is.factor(values) && anyNA(values), rows$columns))
  Filter(length, lapply(stats::setNames(nm = nodes), of_node))
}

# Text and logical columns stay so.
as_kind_of <- function(values, given) {
  is_logical <- is.logical(given) && is.factor(values) &&
    all(levels(values) %in% c("TRUE", "FALSE"))
  if (is_logical) as.logical(values) else if (is.character(given)) as.character(values) else values
}

# Warns of the `columns` and the `covariates` that lie outside the fitted range by over half its
# width. A ranked column is also far if it is past an end that bounds it, or is two normal scores
# out. A stored network knows the range only of those that it has ranked.
warn_of_far_values <- function(columns, recipe, covariates = NULL) {
  is_outside <- function(values, ends) {
    length(ends) > 0 && any(abs(values - mean(range(ends))) > max(ends) - min(ends), na.rm = TRUE)
  }
  is_far <- function(node) {
    scale <- recipe$scales[[node]]
    ends <- if (node %in% colnames(recipe$ranges)) recipe$ranges[1:2, node] else scale$values
    is_outside(columns[[node]], ends) || is_past_scale(scale, columns[[node]])
  }
  ranges <- recipe[["covariate_ranges"]]
  are_far <- if (length(ranges) > 0) unlist(Map(is_outside, covariates$columns, ranges))
  far <- unique(c(Filter(is_far, names(columns)), names(which(c(logical(), are_far)))))
  if (length(far) > 0) {
    warn("extrapolation", columns_phrase(far, "has", "have"), " values far ",
         "outside the range that was fitted. What is predicted there rests on the model's form ",
         "alone, and can be far off. Check the units, or fit rows like these.", columns = far)
  }
}

# The `node` as its parents predict it, and the rows' `scores` on any hidden causes.
from_parents <- function(node, network, rows, scores) {
  family <- network$families[[node]]
  model <- network$recipe$nodes[[node]]
  whole <- which(stats::complete.cases(logical(rows$count), rows$columns[family$parents]))
  own <- rows_of(rows, whole, family$parents)
  found <- if (is_shaped(family)) {
    family_posterior(network, node, rows_of(rows, whole))
  } else if (is.factor(model)) {
    family_logs(family, own, network$recipe)
  } else {
    student_summary(network, node, probabilities = numeric(), list(
      mean = c(linear_predictor(family, own, network$recipe) +
                 scores[whole, , drop = FALSE] %*% t(cause_effects(network, node))),
      sd = rep(family$sd, own$count)
    ))
  }
  fitted <- within_support(likeliest(found, model), node, network$recipe)
  from_numbered(fitted, node, network$recipe)[match(seq_len(rows$count), whole)]
}

# The `values` of the posterior of a `node` in `rows` that hold its parents, given those alone.
family_posterior <- function(network, node, rows, probabilities = numeric()) {
  others <- setdiff(names(rows$columns), c(node, network$families[[node]]$parents))
  # Nothing reads the other nodes, so any value will do.
  rows$columns[others] <- lapply(rows$columns[others], function(own) {
    if (is.factor(own)) level_column(rep(1, rows$count), own) else numeric(rows$count)
  })
  network$families <- network$families[node]
  node_posterior(network, node, rows, probabilities)$values
}
