# A table as the data frame that bnlearn takes, with its lists of arcs as attributes.

bnlearn_frame <- function(table) {
  nodes <- stats::setNames(lapply(seq_len(table$p), labelled_column, table = table), table$names)
  if (is.null(table$covariates)) {
    return(list2DF(nodes))
  }
  if (is_numeric_table(table)) {
    return(list2DF(lapply(nodes, residuals_on, covariate_basis(table))))
  }
  given <- covariate_nodes(table)
  names <- make.unique(c(table$names, names(given$columns)))
  added <- names[-seq_len(table$p)]
  is_numeric <- table$kinds == "numeric"
  structure(
    list2DF(stats::setNames(c(nodes, given$columns), names)),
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

with_unit_scales <- function(frame) {
  scales <- spreads(frame)
  frame[names(scales)] <- Map(`/`, frame[names(scales)], scales)
  structure(frame, scales = scales)
}

# The standard deviation of each numeric column, even where its squares would overflow or vanish.
spreads <- function(frame) {
  vapply(Filter(is.numeric, as.list(frame)), function(values) {
    size <- max(abs(values), na.rm = TRUE)
    size * stats::sd(values / size, na.rm = TRUE)
  }, 0)
}

labelled_column <- function(table, j) {
  values <- table_column(table, j)
  if (table$kinds[[j]] == "numeric") {
    return(as.double(values))
  }
  # structural.em() fails on numbers beside only ordered factors.
  fails <- table$incomplete && setequal(table$kinds, c("numeric", "ordered"))
  class <- c(if (table$kinds[[j]] == "ordered" && !fails) "ordered", "factor")
  structure(values, levels = table$labels[[j]], class = class)
}

residuals_on <- function(values, basis) {
  present <- !is.na(values)
  fit <- stats::.lm.fit(cbind(1, basis[present, , drop = FALSE]), values[present])
  replace(values, present, fit$residuals)
}

all_arcs <- function(from, to) {
  arcs <- cbind(from = rep(from, length(to)), to = rep(to, each = length(from)))
  arcs[arcs[, 1] != arcs[, 2], , drop = FALSE]
}

# The covariates as `columns`, and whether each is a parent `of_numbers` and `of_factors`.
covariate_nodes <- function(table) {
  factors <- Filter(is.factor, table$covariates$columns)
  numbers <- if (any(table$kinds == "numeric")) Filter(is.numeric, table$covariates$columns)
  trends <- table$covariates$trends
  groups <- lapply(trends, cut_evenly, max(2, round(table$rows^(1 / (3 * length(trends))))))
  if (length(numbers) > 0) {
    names(groups) <- paste0(names(groups), ".group")
  }
  kind <- rep(c("factor", "number", "group"), lengths(list(factors, numbers, groups)))
  list(
    columns = c(factors, numbers, groups),
    of_numbers = kind != "group", of_factors = kind != "number"
  )
}

cut_evenly <- function(values, groups) {
  if (length(unique(values)) <= groups) {
    return(factor(values))
  }
  inner <- stats::quantile(values, seq_len(groups - 1) / groups, names = FALSE, type = 1)
  # Many rows may share the largest value, which must then be a group of its own.
  inner <- unique(pmin(inner, max(values[values < max(values)])))
  cut(values, c(-Inf, inner, Inf))
}
