# Reads the new rows of a series, for a dynamic network.
#
# It gives them as `x`, unit by unit and with a row for every step. Each has its number in `units`,
# and its place in `newdata` as its `origin`, which is NA if the row was added.

# No more skipped steps than this are filled in.
most_skipped <- 1e6

read_new_series <- function(newdata, series) {
  x <- read_new_rows(newdata, "newdata")
  if (series$in_units && !any(series$id %in% names(x))) {
    inform("id", "The network was fitted to several units, and `newdata` has no column that `id` ",
           "named. Its rows are taken as one unit's.")
  }
  absent <- setdiff(series$lagged, names(x))
  if (length(absent) > 0) {
    abort("columns", "A forecast needs the earlier rows of ", quote_names(absent), ", which ",
          "`newdata` lacks. Pass the series as it was fitted, with NA for what is unknown.",
          columns = absent)
  }
  labels <- if (!is.null(series$id)) x[[series$id]]
  units <- if (is.null(labels)) rep(1L, nrow(x)) else unit_numbers(labels, nrow(x))
  steps <- new_steps(x, units, series[["time"]])
  sorted <- order(units, steps)
  found <- list(x = x[sorted, , drop = FALSE], units = units[sorted], origin = sorted,
                names = row.names(x))
  intervals <- c(diff(steps[sorted]), 1)[seq_along(sorted)]
  skipped <- (intervals - 1) * duplicated(found$units, fromLast = TRUE)
  if (sum(skipped) > most_skipped) {
    abort("time", "`newdata` skips ", counted(sum(skipped), "step"), ". Check its times.")
  }
  with_rows_added(found, skipped, series)
}

# Each row's step within its unit.
new_steps <- function(x, units, time) {
  if (any(time$column %in% names(x)) && nrow(x) > 0) {
    return(time_steps(checked_times(x[[time$column]], time$column), units, time))
  }
  if (is.null(time)) {
    unordered_time(x, units, as_is_columns(x), is_wanted = FALSE)
  } else if (nrow(x) > 0) {
    inform("time", "`newdata` has no column ", quote_names(time$column), ", so its rows are taken ",
           "as even steps in the order given.")
  }
  order(order(units))
}

# The `found` series with so many steps `added` after each row. Only what is known in advance is
# known of those.
with_rows_added <- function(found, added, series) {
  sources <- rep(seq_along(added), added + 1)
  steps <- sequence(added + 1) - 1
  x <- found$x[sources, , drop = FALSE]
  time <- series[["time"]]
  for (column in setdiff(names(x), c(series$id, series$fixed, time$column))) {
    is.na(x[[column]]) <- which(steps > 0)
  }
  if (any(time$column %in% names(x)) && any(added > 0)) {
    x[[time$column]] <- times_after(checked_times(x[[time$column]], time$column), steps, time)
  }
  list(x = with_courses(x, found$units[sources], series[["courses"]]), units = found$units[sources],
       origin = replace(found$origin[sources], steps > 0, NA), names = found$names)
}

# Whether each row has a value of any column that is not known in advance.
hold_values <- function(found, series) {
  !Reduce(`&`, lapply(found$x[series$lagged], is_blank), TRUE)
}

# Whether each row comes after the last one of its unit that has any such value.
are_open <- function(found, series) {
  last <- tapply(seq_along(found$units) * hold_values(found, series), found$units, max)
  seq_along(found$units) > c(last)[found$units]
}

# The series in which each unit ends with at least `n.ahead` open rows. The last so many are
# `ahead`, in the order in which their units end in `newdata`. With no `n.ahead`, there is one.
with_steps_ahead <- function(found, network, n.ahead) {
  series <- network$series
  if (length(found$units) == 0) {
    abort("too_few_rows", "`newdata` has no rows to forecast from. Pass the end of the series.")
  }
  sources <- covariate_sources(network$recipe$covariates)
  found$x <- found$x[names(found$x) %in% c(network$nodes, series$id, series$time$column, sources)]
  ends <- which(!duplicated(found$units, fromLast = TRUE))
  open <- tabulate(found$units[are_open(found, series)], length(ends))
  steps <- n.ahead %||% 1
  in_order <- order(open < steps, found$origin[ends])
  found <- with_rows_added(found, replace(0 * found$units, ends, pmax(steps - open, 0)), series)
  ends <- which(!duplicated(found$units, fromLast = TRUE))
  found$ahead <- c(outer(seq_len(steps) - steps, ends[in_order], `+`))
  found
}

# Refuses a series in which an added row that is `used` lacks what every node needs, or what some
# arc starts from.
check_added_rows <- function(found, network, used) {
  wanted <- c(intersect(network$series$known, network_arcs(network)$from),
              covariate_sources(network$recipe$covariates))
  added <- used[is.na(found$origin[used])]
  blanks <- function(column) {
    if (is.null(found$x[[column]])) added else added[is_blank(found$x[[column]][added])]
  }
  needed <- Filter(function(column) length(blanks(column)) > 0, wanted)
  if (length(needed) > 0) {
    before <- found$origin[seq_len(min(blanks(needed[[1]])))]
    last <- found$names[[utils::tail(before[!is.na(before)], 1)]]
    abort("missing", "Each step needs its own ", quote_names(needed), ", and the step after row ",
          encodeString(last), " is not in `newdata`. Add a row with ",
          plural(length(needed), "that", "those"), " for each step that is skipped or is to be ",
          "forecast. Give it NA for the rest, and pass any planned values as `set`.",
          columns = needed)
  }
}

# The rows of the `found` series with their earlier values, which are NA at the start of a unit.
with_earlier_values <- function(found, series) {
  x <- found$x
  earlier <- lagged_columns(lapply(as.list(x)[series$lagged], plain_column), found$units,
                            series$lags)
  x[names(earlier)] <- earlier
  x
}

# The rows that hold those of `newdata`, in its order.
given_places <- function(found) {
  match(seq_along(found$names), found$origin)
}
