# Tells a table that is merely sorted by its own columns from a series. Sorting independent rows
# changes no likelihood, so only the memory that is left beyond the keys needs a discount.

# Groups with fewer rows than this, on average, are not sorted any further.
least_group <- 5

# A number with more values than this gets a trend. Cells for a subject's age would be the subjects
# themselves, and would hide that their rows are alike.
most_cell_values <- 5

# A number is nearly sorted if this share of its steps go the wrong way, and its rows are out of
# place by this share of their cell on average.
most_disorder <- 0.05

# What diagnose_order() found, less what the columns that the table is `sorted_by` explain.
allow_for_sorting <- function(order, table) {
  sorting <- sorting_of(table)
  others <- sorting$others
  if (length(sorting$keys) == 0) {
    return(order)
  }
  if (length(others) == 0) {
    # Residuals on a column such as the time have lost much of a slow series' memory.
    if (!is.null(sorting$trend)) {
      order$discounts <- new_discounts(order$discounts$pairs)
    }
    return(order)
  }
  beyond <- check_beyond_keys(table, sorting)
  if (beyond$p_value > diagnosis_level) {
    finding <- list(columns = integer(), statistic = NA_real_, p_value = beyond$p_value)
    order$checks <- finding_rows(list("dependent rows" = finding), FALSE, table)
    order$discounts <- NULL
    order$sorted_by <- c(table$names, names(table$covariates$columns))[sorting$keys]
  } else {
    pairs <- discounts_beyond_keys(order$memory, beyond$memory, others, sorting)
    ties <- discounts_of_ties(table, sorting$last_key, sorting)
    order$discounts <- new_discounts(pmax(pairs, ties))
  }
  order
}

# What find_keys() gives for the table, with the values of the `last_key`, and the `others` that
# vary within its cells. There are none if it has no keys, or if one of those is a time.
sorting_of <- function(table) {
  columns <- c(labelled_columns(table), table$covariates$columns)
  sorting <- find_keys(columns, most_cells = min(200, 2e7 / table$rows))
  keys <- columns[sorting$keys]
  if (length(keys) == 0 || any(vapply(keys, is_clock, NA))) {
    return(sorting)
  }
  varies <- function(j) varies_within(filled_down(columns[[j]]), sorting$cells)
  c(sorting, list(last_key = keys[[length(keys)]],
                  others = setdiff(Filter(varies, seq_len(table$p)), sorting$keys)))
}

# The table of those others, with the keys among its covariates.
beyond_keys <- function(table, sorting) {
  with_more_covariates(keep_columns(table, sorting$others),
                       c(list(factor(sorting$cells)), sorting$trend))
}

# A key with many values that each fill several rows, as a subject's age does, may stand for units.
# These are the discounts of such units, and otherwise 1.
discounts_of_ties <- function(table, key, sorting) {
  key <- filled_down(key)
  table$units <- match(key, key)
  are_units <- !is.null(sorting$trend) && has_units(table) && count_units(table) <= table$rows / 2
  if (are_units) unit_discounts(table)$pairs else 1
}

# A column that moves by one step in every row is a time, and no measurement.
is_clock <- function(values) {
  is.numeric(values) && are_even(stats::na.omit(diff(values)))
}

# The `p_value` for autocorrelation in the `table`'s other columns, and their `memory`, once
# the keys are regressed out.
check_beyond_keys <- function(table, sorting) {
  found <- run_order_check(beyond_keys(table, sorting))
  # A trend can pass for most of a slow series, so the keener check along the tree must pass too.
  # So must it if the rows alternate by more than taking out the cells' means explains.
  expected <- -max(sorting$cells) / table$rows
  alternates <- found$finding$statistic < expected - 4 / sqrt(table$rows)
  along_tree <- if (!is.null(sorting$trend) || alternates) found$finding$p_value
  list(p_value = min(found$positive_p_value, along_tree), memory = matrix(found$memory, 2))
}

# Even in a random walk, each term that is fitted can take this much over the number of rows off the
# autocorrelation. And one above the second number is never taken for a mild one.
taken_by_term <- 11
mildest_memory <- 0.5

# The pairs' discounts, if the `others` have only the memory that is `left` beyond the keys. One
# that may be the remnant of a slow series keeps its `own`. Keys were put in order together, so a
# pair of them counts for as much as one does beside any other column.
discounts_beyond_keys <- function(own, left, others, sorting) {
  terms <- max(sorting$cells) + length(sorting$trend)
  mild <- min(1 - taken_by_term * terms / length(sorting$cells), mildest_memory)
  is_mild <- left[1, ] * left[2, ] < mild
  own[, others[is_mild]] <- left[, is_mild]
  pairs <- series_discounts(own)
  keys <- setdiff(seq_len(ncol(own)), others)
  pairs[keys, keys] <- max(pairs[keys, others], 1)
  pairs
}

# The places of the `keys` among the `columns`, the `cells` that they cut the rows into and, if the
# last has many values or would make those too small or too many, its `trend` as a list of columns.
find_keys <- function(columns, most_cells) {
  keys <- integer()
  cells <- rep(1L, length(columns[[1]]))
  most_cells <- min(length(cells) / least_group, most_cells)
  sorting <- function(trend = NULL) list(keys = keys, cells = filled_down(cells), trend = trend)
  repeat {
    splits <- lapply(columns, split_around_gaps, cells)
    count_of <- function(cells) if (is.null(cells)) Inf else max(cells, na.rm = TRUE)
    counts <- vapply(splits, count_of, 0)
    key <- if (any(is.finite(counts))) which.min(counts) else
      Position(function(values) is_nearly_sorted(values, cells), columns)
    if (is.na(key)) {
      return(sorting())
    }
    keys <- c(keys, key)
    if (counts[[key]] > most_cells || has_many_values(columns[[key]])) {
      return(sorting(trend_of(filled_down(columns[[key]]))))
    }
    cells <- splits[[key]]
  }
}

# Each missing value becomes the last one before it, or at the start the first one.
filled_down <- function(values) {
  known <- which(!is.na(values))
  values[known[pmax(findInterval(seq_along(values), known), 1)]]
}

# The `cells` split by `values`, as split_if_sorted() does. Missing values may have been sorted
# last, or may have gone missing since. In that case their rows are passed over, and get no cell.
split_around_gaps <- function(values, cells) {
  is_placed <- !is.na(cells)
  for (rows in unique(list(which(is_placed), which(is_placed & !is.na(values))))) {
    found <- if (length(rows) > length(cells) / 2) split_if_sorted(values[rows], cells[rows])
    if (!is.null(found)) {
      return(replace(rep(NA_integer_, length(cells)), rows, found))
    }
  }
  NULL
}

has_many_values <- function(values) {
  sum(!is.na(unique(values))) > if (is.factor(values)) 10 else most_cell_values
}

# Whether each row but the first differs from the one before. A missing value is one more value.
changes <- function(values) {
  diff(match(values, values)) != 0
}

varies_within <- function(values, cells) {
  any(changes(values) & !changes(cells))
}

# The `cells` split by `values`, if those are sorted within each of them and vary there. A factor's
# levels need only stand together.
split_if_sorted <- function(values, cells) {
  is_inside <- diff(cells) == 0
  if (is.factor(values)) {
    starts <- c(TRUE, changes(values) | !is_inside)
    runs <- cells[starts] * (nlevels(values) + 1) + as.integer(addNA(values))[starts]
    is_sorted <- !anyDuplicated(runs)
  } else {
    steps <- diff(replace(values, is.na(values), Inf))[is_inside]
    is_sorted <- all(steps >= 0, na.rm = TRUE) || all(steps <= 0, na.rm = TRUE)
  }
  if (is_sorted && varies_within(values, cells)) cumsum(c(TRUE, changes(values) | !is_inside))
}

is_nearly_sorted <- function(values, cells) {
  is_known <- !is.na(values) & !is.na(cells)
  values <- values[is_known]
  cells <- cells[is_known]
  steps <- if (is.numeric(values)) diff(values)[diff(cells) == 0]
  rising <- mean(steps[steps != 0] > 0, na.rm = TRUE)
  if (!isTRUE(min(rising, 1 - rising) <= most_disorder)) {
    return(FALSE)
  }
  moves <- abs(order(cells, sign(rising - 0.5) * values) - seq_along(values))
  mean(moves / tabulate(cells)[cells]) <= most_disorder
}

# A key's levels if it has few, and otherwise a cubic in its normal scores.
trend_of <- function(values) {
  if (!has_many_values(values)) {
    return(list(factor(match(values, values))))
  }
  scores <- stats::qnorm(rank(values) / (length(values) + 1))
  list(scores, scores^2, scores^3)
}
