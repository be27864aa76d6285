# A table as the data frame that bnlearn takes, with its lists of arcs as attributes. Its levels,
# and its attributes `scales` and `recipe`, are enough to prepare new rows in the same way.

# The numbers that are `ranked` become their normal scores.
bnlearn_frame <- function(table, ranked) {
  nodes <- labelled_columns(table)
  scales <- lapply(Filter(is.numeric, nodes[ranked]), new_scale)
  nodes <- on_scales(nodes, scales)
  recipe <- c(table_recipe(table)[c("covariates", "indicators")], list(scales = scales))
  # structural.em() fails on numbers beside only ordered factors.
  if (table$incomplete && setequal(table$kinds, c("numeric", "ordered"))) {
    nodes[table$kinds == "ordered"] <- lapply(Filter(is.factor, nodes), `class<-`, "factor")
  }
  if (is.null(table$covariates)) {
    return(structure(list2DF(nodes), recipe = if (any(lengths(recipe) > 0)) recipe))
  }
  if (is_numeric_table(table)) {
    residuals <- lapply(nodes, residuals_on, covariate_basis(table))
    design <- covariate_design(table$covariates, table$rows)
    recipe$effects <- Map(function(x, e) effects_in(x - e, design), nodes, residuals)
    return(structure(list2DF(residuals), recipe = recipe))
  }
  given <- covariate_nodes(table$covariates, any(table$kinds == "numeric"))
  names <- make.unique(c(table$names, names(given$columns)))
  added <- names[-seq_len(table$p)]
  is_numeric <- table$kinds == "numeric"
  structure(
    list2DF(stats::setNames(c(nodes, given$columns), names)),
    recipe = c(recipe, list(added = added, breaks = given$breaks)),
    whitelist = rbind(
      all_arcs(added[given$of_numbers], table$names[is_numeric]),
      all_arcs(added[given$of_factors], table$names[!is_numeric])
    ),
    # An arc that is in both lists is required.
    blacklist = rbind(all_arcs(names, added), all_arcs(added, table$names))
  )
}

# Adds the user's `lists`, whose positions are those of the frame's first columns.
with_lists <- function(frame, lists) {
  named <- lapply(lists, function(arcs) {
    cbind(from = names(frame)[arcs[, 1]], to = names(frame)[arcs[, 2]])
  })
  named$whitelist <- without_unfittable(named$whitelist, frame)
  for (name in names(named)) {
    arcs <- unique(named[[name]][named[[name]][, 1] != named[[name]][, 2], , drop = FALSE])
    if (nrow(arcs) > 0) {
      attr(frame, name) <- rbind(attr(frame, name), arcs)
    }
  }
  frame
}

# bnlearn's searches lose the arcs of a column whose standard deviation is about a tenth of this.
least_spread <- 1e-3

# The frame with each number divided by its standard deviation, if that is under `least_spread` or
# if `all` are to be.
with_unit_scales <- function(frame, all) {
  scales <- spreads(frame)
  scales <- scales[all | scales < least_spread]
  if (!all && length(scales) > 0) {
    inform("scale", columns_phrase(names(scales), "varies", "vary"),
           " too little for bnlearn, and ",
           plural(length(scales), "was", "were"), " divided by the standard deviation.",
           columns = names(scales))
  }
  frame[names(scales)] <- Map(`/`, frame[names(scales)], scales)
  structure(frame, scales = if (length(scales) > 0) scales)
}

# The standard deviation of each numeric column, even where its squares would overflow or vanish.
spreads <- function(frame) {
  vapply(Filter(is.numeric, as.list(frame)), function(values) {
    size <- max(abs(values), na.rm = TRUE)
    size * stats::sd(values / size, na.rm = TRUE)
  }, 0)
}

residuals_on <- function(values, basis) {
  present <- !is.na(values)
  fit <- stats::.lm.fit(cbind(1, basis[present, , drop = FALSE]), values[present])
  replace(values, present, fit$residuals)
}

# The coefficients that give the `fitted` values. Measuring from the first row that has one keeps a
# large offset from passing for the constant.
effects_in <- function(fitted, design) {
  design <- design[!is.na(fitted), , drop = FALSE]
  origin <- c(0, design[1, -1])
  effects <- stats::lm.fit(sweep(design, 2, origin), fitted[!is.na(fitted)])$coefficients
  effects[is.na(effects)] <- 0
  replace(effects, 1, effects[[1]] - sum(effects * origin))
}

all_arcs <- function(from, to) {
  arcs <- cbind(from = rep(from, length(to)), to = rep(to, each = length(from)))
  arcs[arcs[, 1] != arcs[, 2], , drop = FALSE]
}

# The covariates as `columns`, and whether each is a parent `of_numbers` and `of_factors`. The
# `breaks` cut each trend into groups, and are NULL for one that repeats another.
covariate_nodes <- function(covariates, has_numbers, breaks = trend_breaks(covariates$trends)) {
  factors <- Filter(is.factor, covariates$columns)
  numbers <- if (has_numbers) c(Filter(is.numeric, covariates$columns), curve_nodes(covariates))
  is_cut <- lengths(breaks) > 0
  groups <- Map(function(values, breaks) do.call(cut, c(list(values), breaks)),
                covariates$trends[is_cut], breaks[is_cut])
  if (length(numbers) > 0) {
    names(groups) <- paste0(names(groups), ".group")
  }
  kind <- rep(c("factor", "number", "group"), lengths(list(factors, numbers, groups)))
  list(
    columns = c(factors, numbers, groups), breaks = breaks,
    of_numbers = kind != "group", of_factors = kind != "number"
  )
}

# What their curves add to the numeric covariates, as columns such as `age.curve1`.
curve_nodes <- function(covariates) {
  of_term <- function(term) {
    columns <- curve_columns(covariates$columns[[term[[1]]]], attr(term, "curve"))
    names <- paste0(names(covariates$columns)[[term[[1]]]], ".curve", seq_len(ncol(columns)))
    stats::setNames(lapply(asplit(columns, 2), c), names)
  }
  unlist(lapply(curve_terms(covariates), of_term), recursive = FALSE)
}

# The arguments of cut() that give about n^(1/3) groups over all the `trends`.
trend_breaks <- function(trends) {
  is_new <- !duplicated(trends)
  Map(function(values, is_new, count) {
    if (is_new) even_breaks(values, max(2, round(length(values)^(1 / (3 * count)))))
  }, trends, is_new, sum(is_new))
}

even_breaks <- function(values, groups) {
  distinct <- sort(unique(values))
  if (length(distinct) <= groups) {
    halfway <- distinct[-1] - diff(distinct) / 2
    return(list(breaks = c(-Inf, halfway, Inf), labels = as.character(distinct)))
  }
  inner <- stats::quantile(values, seq_len(groups - 1) / groups, names = FALSE, type = 1)
  # Many rows may share the largest value, which must then be a group of its own.
  list(breaks = c(-Inf, unique(pmin(inner, max(values[values < max(values)]))), Inf))
}

# The new rows `x`, prepared as the frame `like` was.
rows_like <- function(x, like) {
  if (!is.data.frame(like)) {
    bad_argument("like", "a data frame from `bnlearn_data()`", like)
  }
  x <- with_covariate_nodes(read_new_rows(x, "x", attr(like, "recipe")), like)
  shared <- intersect(names(like), names(x))
  if (length(shared) == 0) {
    abort("type", "With `like`, `x` must be a data frame with some of the columns ",
          quote_names(names(like)), ".")
  }
  columns <- Map(column_like, x[shared], like[shared], shared)
  recipe <- attr(like, "recipe")
  columns <- on_scales(columns, recipe$scales[intersect(shared, names(recipe$scales))])
  if (!is.null(recipe$effects)) {
    design <- covariate_design(replay_covariates(recipe$covariates, x), nrow(x))
    columns <- Map(function(values, effects) values - c(design %*% effects), columns,
                   recipe$effects[shared])
  }
  scaled <- intersect(shared, names(attr(like, "scales")))
  columns[scaled] <- Map(`/`, columns[scaled], attr(like, "scales")[scaled])
  list2DF(columns)
}

# `x` with the columns that covariates became in `like`, unless it lacks what they are made from.
with_covariate_nodes <- function(x, like) {
  recipe <- attr(like, "recipe")
  has_sources <- all(covariate_sources(recipe$covariates) %in% names(x)) &&
    all(recipe$covariates$numeric_sources %in% names(Filter(is.numeric, x)))
  if (length(recipe$added) > 0 && has_sources) {
    has_numbers <- any(vapply(like[setdiff(names(like), recipe$added)], is.numeric, NA))
    covariates <- replay_covariates(recipe$covariates, x)
    x[recipe$added] <- covariate_nodes(covariates, has_numbers, recipe$breaks)$columns
  }
  x
}

no_numeric_causes <- paste(
  "bnlearn allows no arc from a number to a factor: cut() the number, or use best_network(),",
  "which does."
)

without_unfittable <- function(whitelist, frame) {
  is_number <- vapply(frame, is.numeric, NA)
  refused <- is_number[whitelist[, 1]] & !is_number[whitelist[, 2]]
  if (any(refused)) {
    warn("unfittable", "Left ", arc_names(whitelist[refused, 1], whitelist[refused, 2]),
         " out of the whitelist. ", no_numeric_causes, columns = unique(c(whitelist[refused, ])))
  }
  whitelist[!refused, , drop = FALSE]
}
