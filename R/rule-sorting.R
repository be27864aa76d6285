# Tells a table that is merely sorted by its own columns from a series. Sorting independent rows
# changes no likelihood, so it needs no discount.

# Groups with fewer rows than this, on average, are not sorted any further.
least_group <- 5

# What diagnose_order() found, with no discount if the columns that the table is `sorted_by` explain
# its order.
allow_for_sorting <- function(order, table) {
  columns <- c(lapply(seq_len(table$p), labelled_column, table = table), table$covariates$columns)
  sorting <- find_keys(columns, most_cells = min(200, 2e7 / table$rows))
  others <- Filter(function(j) varies_within(columns[[j]], sorting$cells), seq_len(table$p))
  others <- setdiff(others, sorting$keys)
  can_be_sorted <- length(sorting$keys) > 0 && length(others) > 0 &&
    !any(vapply(columns[sorting$keys], is_clock, NA))
  p_value <- if (can_be_sorted) p_value_beyond_keys(keep_columns(table, others), sorting) else 0
  if (p_value > diagnosis_level) {
    finding <- list(columns = integer(), statistic = NA_real_, p_value = p_value)
    order$checks <- finding_rows(list("dependent rows" = finding), FALSE, table)
    order$serial <- NULL
    order$sorted_by <- c(table$names, names(table$covariates$columns))[sorting$keys]
  } else if (!is.null(sorting$trend)) {
    # Residuals on a column such as the time have lost much of a slow series' memory.
    order$serial <- serial_of(order$serial$pairs)
  }
  order
}

# A column that moves by one step in every row is a time, and no measurement.
is_clock <- function(values) {
  steps <- if (is.numeric(values)) diff(values) else NA
  isTRUE(all(abs(steps / steps[[1]] - 1) < 0.15))
}

# For autocorrelation in the `table` of the other columns, once the keys are regressed out.
p_value_beyond_keys <- function(table, sorting) {
  added <- c(list(factor(sorting$cells)), sorting$trend)
  places <- length(table$covariates$columns) + seq_along(added)
  table$covariates <- list(
    columns = c(table$covariates$columns, added),
    terms = c(table$covariates$terms, lapply(places, list))
  )
  found <- run_order_check(table)
  # A trend can pass for most of a slow series, so the keener check along the tree must pass too.
  # So must it if the rows alternate by more than taking out the cells' means explains.
  expected <- -max(sorting$cells) / table$rows
  alternates <- found$finding$statistic < expected - 4 / sqrt(table$rows)
  min(found$positive_p_value, if (!is.null(sorting$trend) || alternates) found$finding$p_value)
}

# The places of the `keys` among the `columns`, the `cells` that they cut the rows into and, if the
# last would make those too small or too many, its `trend` as a list of columns.
find_keys <- function(columns, most_cells) {
  sorting <- list(keys = integer(), cells = rep(1L, length(columns[[1]])))
  repeat {
    splits <- lapply(columns, split_if_sorted, sorting$cells)
    counts <- vapply(splits, function(cells) if (is.null(cells)) Inf else max(cells), 0)
    key <- which.min(counts)
    if (is.infinite(counts[[key]])) {
      return(sorting)
    }
    sorting$keys <- c(sorting$keys, key)
    if (counts[[key]] > min(length(sorting$cells) / least_group, most_cells)) {
      return(c(sorting, list(trend = trend_of(columns[[key]]))))
    }
    sorting$cells <- splits[[key]]
  }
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

# A key's levels if it has few, and otherwise a cubic in its normal scores.
trend_of <- function(values) {
  if (length(unique(values)) <= 10) {
    return(list(factor(match(values, values))))
  }
  scores <- stats::qnorm(rank(values) / (length(values) + 1))
  list(scores, scores^2, scores^3)
}
