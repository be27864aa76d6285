# A dynamic network unrolled over several steps, so that the core need know nothing of time.
#
# Each step has all the slots of one row. An arc from an earlier value starts from that node's own
# slot in an earlier step, or from the first step's earlier values. A *window* of the series runs
# from a row whose past is known to the row that is asked about.

# The core's model of so many `steps`. Its `one` is that of a single step. A node that is `set` is
# no longer fixed within its unit.
unrolled_model <- function(network, steps, set = NULL) {
  network$series$known <- c(network$series$known, intersect(network$series$fixed, set))
  network$series$fixed <- setdiff(network$series$fixed, set)
  one <- core_model(network)
  width <- length(one$levels)
  own <- lapply(seq_len(min(steps, network$series$lags + 1)), step_families, network, one)
  at_step <- function(step) {
    like <- min(step, length(own))
    lapply(own[[like]], function(family) {
      # What is fixed within a unit stays in the first step.
      moves <- family$parents > width | !family$parents %in% one$slots[network$series$fixed]
      replace(family, "parents", list(family$parents + moves * (step - like) * width))
    })
  }
  list(levels = rep(one$levels, steps), limits = rep(one$limits, steps), one = one,
       families = do.call(c, lapply(seq_len(steps), at_step)))
}

# The described families of one `step`.
step_families <- function(step, network, one) {
  if (step == 1) {
    return(one$families)
  }
  series <- network$series
  width <- length(one$levels)
  lags <- rep(seq_len(series$lags), each = length(series$lagged))
  sources <- ifelse(lags < step, series$lagged, sprintf("%s_lag%d", series$lagged, lags - step + 1))
  links <- list2DF(list(node = c(earlier_nodes(series), series$fixed),
                        source = c(sources, series$fixed),
                        step = c(pmax(step - lags, 1), rep(1, length(series$fixed)))))
  links <- links[links$node %in% names(one$slots) & links$source %in% names(one$slots), ]
  model <- list(shared = lapply(one$shared, `+`, (step - 1) * width),
                slots = one$slots + (step - 1) * width)
  model$slots[links$node] <- one$slots[links$source] + (links$step - 1) * width
  describe <- function(family) {
    recipe <- network$recipe
    for (i in which(links$node %in% family$parents)) {
      linked <- with_parent_as(family, links$node[[i]], links$source[[i]], recipe)
      family <- linked$family
      recipe <- linked$recipe
    }
    family_slots(family, model, recipe)
  }
  present <- setdiff(intersect(names(one$slots), names(network$families)), given_nodes(series))
  families <- lapply(one$families, function(own) {
    replace(own, "parents", list(own$parents + (step - 1) * width))
  })
  replace(families, one$slots[present], lapply(network$families[present], describe))
}

# The `family` and the `recipe`, as they must be to read the `parent` from the slot of its `source`.
# The two were fitted to rows that are a step apart, and so may differ in a level, or in their
# scales.
with_parent_as <- function(family, parent, source, recipe) {
  labels <- lapply(recipe$nodes[c(parent, source)], levels)
  own <- which(family[["owner"]] %in% parent)
  if (is_shaped(family)) {
    input <- sum(is.na(family$owner)) - 1 + match(parent, family$parents)
    family$shape <- with_input_changed(family$shape, input, function(curve) {
      curve_from_source(curve, parent, source, recipe)
    })
  }
  if (is.null(labels[[1]])) {
    line <- scale_line(parent, source, recipe)
    family$coefficients <- as.matrix(family$coefficients)
    family$coefficients[1, ] <- family$coefficients[1, ] + line[[1]] * family$coefficients[own, ]
    family$coefficients[own, ] <- line[[2]] * family$coefficients[own, ]
  } else if (length(own) == 0) {
    place <- match(parent, family$parents)
    codes <- match(labels[[1]], labels[[2]])[family$given[[place]]]
    family$given <- lapply(replace(family$given, place, list(codes)), `[`, !is.na(codes))
    family$counts <- family$counts[!is.na(codes), , drop = FALSE]
  } else if (length(own) == 1) {
    scores <- recipe$scales[[parent]]$scores[match(labels[[2]], labels[[1]])]
    recipe$scales[[parent]]$scores <- replace(scores, is.na(scores), 0)
  } else {
    # The first level's term comes last. A level that the parent never had takes that one too.
    terms <- lapply(labels, function(own) c(own[-1], own[[1]]))
    others <- seq_along(family$owner)[-own]
    kept <- append(others, own[match(terms[[2]], terms[[1]], length(own))], own[[1]] - 1)
    family$coefficients <- as.matrix(family$coefficients)[kept, , drop = FALSE]
    family$owner <- family$owner[kept]
  }
  list(family = family, recipe = recipe)
}

# A shape's `curve` of the `parent`, as one of its `source`.
curve_from_source <- function(curve, parent, source, recipe) {
  labels <- lapply(recipe$nodes[c(parent, source)], levels)
  if (length(curve$knots) == 0) {
    curve$values <- curve$values[match(labels[[2]], labels[[1]], 1)]
  } else if (is.null(labels[[1]])) {
    line <- scale_line(parent, source, recipe)
    curve[c("knots", "rates")] <- list((curve$knots - line[[1]]) / line[[2]],
                                       curve$rates * line[[2]])
  }
  curve
}

# The intercept and the slope of the number `parent` on its `source`, each on its own scale. If only
# one is ranked, no line is exact.
scale_line <- function(parent, source, recipe) {
  scales <- list(recipe$scales[[parent]], recipe$scales[[source]])
  if (is.null(scales[[1]]) == is.null(scales[[2]])) {
    return(c(0, 1))
  }
  scores <- stats::qnorm(stats::ppoints(99))
  both <- lapply(scales, function(own) {
    if (is.null(own)) from_scores(scales[[1]] %||% scales[[2]], scores) else scores
  })
  stats::.lm.fit(cbind(1, both[[2]]), both[[1]])$coefficients
}

warn_of_unlike_scales <- function(network) {
  series <- network$series
  ranked <- scaled_numbers(network$recipe$scales)
  is_ranked <- function(nodes) nodes %in% ranked
  sources <- rep(series$lagged, series$lags)
  unlike <- unique(sources[is_ranked(sources) != is_ranked(earlier_nodes(series)) &
                             earlier_nodes(series) %in% network_arcs(network)$from])
  if (length(unlike) > 0) {
    warn("approximate", quote_names(unlike), " is ranked in one step and not in another, so ",
         "answers over several steps are rough. Transform it yourself, and use `transform = ",
         "\"none\"`.", columns = unlike)
  }
}

# For each of the `rows`, which are in order within their `units`: the latest one up to it whose
# past is known, or else its unit's first. Only earlier values that may be some node's parent count.
window_starts <- function(network, rows, units) {
  series <- network$series
  is_parent <- matrix(earlier_nodes(series) %in% network_arcs(network)$from, ncol = series$lags)
  is_needed <- is_parent %*% lower.tri(diag(series$lags), diag = TRUE) > 0
  needed <- rows$columns[names(rows$columns) %in% earlier_nodes(series)[is_needed]]
  has_past <- Reduce(`&`, lapply(needed, Negate(is.na)), rep(TRUE, rows$count))
  cummax(seq_len(rows$count) * (has_past | !duplicated(units)))
}

# A matrix with a column for each window from one of the `starts` to one of the `ends`, and the
# `cells` of so many `steps` in it. `cells` has a column for each row of the series.
window_cells <- function(cells, starts, ends, steps) {
  rows <- outer(seq_len(steps) - 1, starts, `+`)
  rows[rows > rep(ends, each = steps)] <- NA
  matrix(cells[, rows], steps * nrow(cells))
}

# The numbers of windows that are unrolled over so many `steps`, in batches with the same steps that
# hold few enough values at `width` a step.
window_batches <- function(steps, width) {
  groups <- split(seq_along(steps), steps)
  do.call(c, unname(lapply(groups, function(own) row_batches(own, width * steps[[own[[1]]]]))))
}
