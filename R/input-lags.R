# Reads `lags`: puts each column's earlier values beside it.
#
# The table's `series` has the number of `lags`, the columns that are `lagged`, and those that are
# `fixed` within a unit or `known` in advance in another way, as the time is. It also has
# the `courses` of those, and any `time`.

earlier_nodes <- function(series) {
  lag_names(series$lagged, series$lags %||% 0)
}

# The nodes that no arc may point into.
given_nodes <- function(series) {
  c(series$fixed, series$known, earlier_nodes(series))
}

# For each row, the one that is `lag` before it in its unit, or NA. The rows have these `places` in
# time, which no two share.
earlier_rows <- function(units, lag, places = order(order(units))) {
  earlier <- match(places - lag, places)
  replace(earlier, which(units[earlier] != units), NA)
}

# The earlier values of a list of `columns`, in the order of lag_names().
lagged_columns <- function(columns, units, lags, ...) {
  lagged <- lapply(seq_len(lags), function(lag) lapply(columns, `[`, earlier_rows(units, lag, ...)))
  stats::setNames(do.call(c, lagged), lag_names(names(columns), lags))
}

# What a column is, from its values `now` and one row `before`. One that follows from its previous
# value would only repeat that: it moves by one step, or takes the same course many times.
series_role <- function(now, before) {
  is_seen <- !is.na(now) & !is.na(before)
  now <- now[is_seen]
  before <- before[is_seen]
  if (!any(is_seen)) {
    return("lagged")
  }
  counts <- is.numeric(now) && are_even(now - before)
  repeats <- length(unique(before)) <= length(now) / 2 && all(now == now[match(before, before)])
  if (all(now == before)) "fixed" else if (counts || repeats) "known" else "lagged"
}

# Whether `steps` are about equal, as the days from each month to the next are.
are_even <- function(steps) {
  isTRUE(all(abs(steps / steps[[1]] - 1) < 0.15))
}

# The table with the earlier values, in the rows that have all theirs, unit by unit. `times` counts
# the steps, with a gap between units. `time` is from read_time(), and `sources` are the columns
# that the covariates are made from. A row whose past was skipped is kept only if the table
# `keeps_gaps`.
with_lags <- function(table, lags, id_column, time, sources, keeps_gaps) {
  units <- table$units %||% rep(1L, table$rows)
  series <- list(lags = lags, id = id_column, in_units = max(units, 1) > 1)
  places <- order(order(units))
  if (!is.null(time) && table$rows > 0) {
    series$time <- new_time(time, units)
    steps <- time_steps(time$values, units, series$time)
    places <- steps + 1 + (units - 1) * (max(steps) + 1)
  }
  kept <- rows_with_past(units, places, lags, keeps_gaps)
  columns <- labelled_columns(table)
  before <- earlier_rows(units, 1, places)
  sources <- as.list(sources)[setdiff(names(sources), time$column)]
  series$courses <- series_courses(c(columns, sources), before)
  roles <- vapply(columns, function(values) series_role(values, values[before]), "")
  roles[roles == "lagged" & table$names %in% names(series$courses)] <- "known"
  series <- c(series, split(table$names, factor(roles, c("lagged", "fixed", "known"))))
  check_series(series, table$names)
  columns <- c(columns, lagged_columns(columns[series$lagged], units, lags, places))
  table <- with_columns(table, unname(columns), names(columns))
  table$series <- series
  table$times <- places + as.double(units) * max(places)
  table <- take_rows(table, kept)
  refuse_emptied(table)
  table
}

# The rows to fit, in the order of their `places`.
rows_with_past <- function(units, places, lags, keeps_gaps) {
  sorted <- order(places)
  firsts <- places[sorted][match(units[sorted], units[sorted])]
  kept <- sorted[places[sorted] - firsts >= lags]
  check_lagged_rows(units, kept, lags)
  has_past <- function(lag) !is.na(earlier_rows(units, lag, places)[kept])
  is_whole <- keeps_gaps | Reduce(`&`, lapply(seq_len(lags), has_past))
  if (!all(is_whole)) {
    inform("dropped", "Dropped ", counted(sum(!is_whole), "row"), " whose past has a skipped ",
           "step, of ", length(kept), ".")
  }
  kept[is_whole]
}

refuse_emptied <- function(table) {
  empty <- table$names[empty_columns(table$data)]
  if (length(empty) > 0) {
    abort("lags", columns_phrase(empty, "has", "have"), " no values in the rows that have a past. ",
          "Repeat what was measured once in all the rows of its unit, or leave it out.",
          columns = empty)
  }
}

check_lagged_rows <- function(units, kept, lags) {
  if (length(kept) == 0) {
    abort("too_few_rows", "No row has ", counted(lags, "earlier row"),
          if (max(units, 1) > 1) " in its unit", ". Use fewer `lags`.")
  }
  short <- max(units) - length(unique(units[kept]))
  if (short > 0) {
    inform("dropped", "Dropped ", counted(short, "unit"), " of no more than ", counted(lags, "row"),
           ", since `lags` leaves nothing of such a unit.")
  }
}

check_series <- function(series, names) {
  if (length(series$lagged) == 0) {
    abort("lags", "Every column is fixed within a unit or follows from its previous value, so ",
          "there is nothing for `lags` to learn. Leave it out.")
  }
  check_width(length(names) + series$lags * length(series$lagged), "x")
  taken <- intersect(names, lag_names(series$lagged, series$lags))
  if (length(taken) > 0) {
    abort("lags", "`lags` needs the ", plural(length(taken), "name"), " ", quote_names(taken),
          " for earlier values. Rename or leave out the columns that have such names.",
          columns = taken)
  }
}

# Every arc into a node that is given, as a matrix of names. None of those may be `required`.
series_blacklist <- function(table, required) {
  refuse_arcs_into_given(required[, 2], table, "whitelist")
  given <- intersect(given_nodes(table$series), table$names)
  cbind(rep(table$names, length(given)), rep(given, each = table$p))
}

# The argument of that `name` has arcs into the `children`.
refuse_arcs_into_given <- function(children, table, name) {
  backward <- intersect(children, given_nodes(table$series))
  if (length(backward) > 0) {
    abort("arcs", "`", name, "` has an arc into ", quote_names(backward), ". With `lags`, earlier ",
          "values and columns that are known in advance have no parents. Remove such arcs.",
          columns = backward)
  }
}
