# Forecasts from a dynamic network: new rows get their earlier values, as the fitted ones did.

read_new_series <- function(newdata, series) {
  x <- read_new_rows(newdata, "newdata")
  if (series$in_units && !any(series$id %in% names(x))) {
    inform("id", "The network was fitted to several units, and `newdata` has no column that `id` ",
           "named. Its rows are taken as one unit's.")
  }
  x
}

# New rows are one series, unless they have the column that `id` named.
new_units <- function(x, series) {
  labels <- if (!is.null(series$id)) x[[series$id]]
  if (is.null(labels)) rep(1L, nrow(x)) else unit_numbers(labels, nrow(x))
}

# The new rows `x` with their earlier values, which are NA at the start of a unit.
with_earlier_values <- function(x, series) {
  absent <- setdiff(series$lagged, names(x))
  if (length(absent) > 0) {
    abort("columns", "A forecast needs the earlier rows of ", quote_names(absent), ", which ",
          "`newdata` lacks. Pass the series as it was fitted, with NA for what is unknown.",
          columns = absent)
  }
  columns <- lapply(as.list(x)[series$lagged], plain_column)
  earlier <- lagged_columns(columns, new_units(x, series), series$lags)
  x[names(earlier)] <- earlier
  x
}

# The same without the present values, so that each row is forecast from those before it.
rows_to_forecast <- function(x, series) {
  without_values(with_earlier_values(x, series), series$lagged)
}

# Those `columns` keep their types.
without_values <- function(x, columns) {
  for (column in intersect(columns, names(x))) {
    is.na(x[[column]]) <- seq_len(nrow(x))
  }
  x
}

# Those of the new rows that have all their earlier ones.
rows_with_past <- function(newdata, series) {
  x <- read_new_series(newdata, series)
  has_past <- !is.na(earlier_rows(new_units(x, series), series$lags))
  if (!any(has_past)) {
    abort("too_few_rows", "No row of `newdata` has ", counted(series$lags, "earlier row"), ". ",
          "Pass a longer stretch.")
  }
  with_earlier_values(x, series)[has_past, , drop = FALSE]
}

# A data frame with the next step of each unit of `x`.
next_steps <- function(network, x) {
  series <- network$series
  x <- with_open_steps(network, x)
  is_last <- !duplicated(new_units(x, series), fromLast = TRUE)
  steps <- rows_to_forecast(x, series)[is_last, , drop = FALSE]
  filled <- filled_rows(network, steps, model_rows(network, steps))
  structure(filled[names(x)], row.names = seq_len(nrow(filled)))
}

# The rows `x`, with each unit ending in one whose values are yet to come. Where the user has given
# none, it is added, and only what is fixed within a unit is known of it.
with_open_steps <- function(network, x) {
  series <- network$series
  if (nrow(x) == 0) {
    abort("too_few_rows", "`newdata` has no rows to forecast from. Pass the end of the series.")
  }
  sources <- covariate_sources(network$recipe$covariates)
  x <- x[names(x) %in% c(network$nodes, series$id, sources)]
  is_open <- Reduce(`&`, lapply(x[names(x) %in% series$lagged], is_blank), TRUE)
  added <- x[!duplicated(new_units(x, series), fromLast = TRUE) & !is_open, , drop = FALSE]
  needed <- c(series$known, sources)
  if (nrow(added) > 0 && length(needed) > 0) {
    abort("missing", "The next step needs its own ", quote_names(needed), ". End each series in ",
          "`newdata` with a row that has ", plural(length(needed), "that", "those"), ", and NA ",
          "for what is to be forecast.", columns = needed)
  }
  rbind(x, without_values(added, series$lagged))
}

refuse_dynamic <- function(network) {
  if (is_dynamic(network)) {
    abort("lags", "A network with `lags` describes one step given the earlier ones, so rows ",
          "cannot be drawn from it. Use `predict()` to forecast.")
  }
}
