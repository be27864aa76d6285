# Recognises a column that is a time, where `lags` is given without `time`.

time_name <- paste0(
  "(?i)^t$|(^|[^a-z])(time|timestamp|date|hour|day|week|month|quarter|year|wave|visit|period|",
  "session|occasion|step)([^a-z]|$)"
)

# The name of a column of `x` that looks like a time, but by which the rows of the `units` are no
# even series, or NULL. It is refused if it cannot serve as `time`, or unless that `is_wanted`.
unordered_time <- function(x, units, kept = character(), is_wanted = TRUE) {
  names <- column_names(x)
  is_date <- if (is.data.frame(x)) vapply(x, inherits, NA, c("Date", "POSIXt")) else FALSE
  places <- which((is_date | grepl(time_name, names, perl = TRUE)) & !names %in% kept)
  columns <- lapply(columns_at(x, places), plain_column)
  for (clock in c(calendar_clock(columns), lapply(names(columns), function(name) columns[name]))) {
    flaw <- time_flaw(clock[[1]], units)
    found <- attr(clock, "parts") %||% names(clock)
    if (all(!is.null(flaw), length(found) == 1, is_wanted) && is_plainly_time(clock[[1]], units)) {
      return(found)
    }
    if (!is.null(flaw)) {
      abort("time", quote_names(found), plural(length(found), " looks", " look"), " like a time, ",
            "and ", flaw, ". `lags` needs even steps in order. Make one column of numbers or ",
            "dates, and pass it as `time` when you learn the network. If it is no time, wrap it ",
            "in `I()`.", columns = found)
    }
  }
  NULL
}

# Numbers reorder the rows only if they skip few steps. A duration or a time of day skips more.
is_plainly_time <- function(values, units) {
  if (!is.numeric(values)) {
    return(inherits(values, c("Date", "POSIXt", "difftime")))
  }
  intervals_in <- function(sorted) diff(values[sorted])[diff(units[sorted]) == 0]
  sorted <- intervals_in(order(units, values))
  all(intervals_in(order(units)) > 0) || mean(abs(sorted / usual_step(sorted) - 1) < 0.15) > 0.85
}

# In a list, the count of months or quarters that two of the `columns` give, with those as its
# `parts`.
calendar_clock <- function(columns) {
  year <- grep("(?i)^year$", names(columns), perl = TRUE)[1]
  part <- grep("(?i)^(month|quarter)$", names(columns), perl = TRUE)[1]
  if (!anyNA(c(year, part)) && is.numeric(columns[[year]])) {
    months <- match(substr(tolower(columns[[part]]), 1, 3), tolower(month.abb))
    steps <- as.integer(factor(if (anyNA(months)) columns[[part]] else months))
    list(structure(list(columns[[year]] * max(steps) + steps),
                   parts = names(columns)[c(year, part)]))
  }
}

# Text counts by its digits. Values that are on no even grid are a measurement, such as a duration.
time_flaw <- function(values, units) {
  is_text <- inherits(values, c("character", "factor"))
  numbers <- if (is_text) as.double(gsub("[^0-9]", "", values)) else as.double(values)
  intervals_in <- function(sorted) diff(numbers[sorted])[diff(units[sorted]) == 0]
  given <- intervals_in(order(units))
  sorted <- intervals_in(order(units, numbers))
  if (any(length(numbers) != length(units), length(given) == 0, !is.finite(given))) {
    return(NULL)
  }
  is_grid <- all(sorted > 0) && mean(abs(sorted / usual_step(sorted) - 1) < 0.15) > 1 / 3
  if (any(given < 0) && (is_grid || all(given <= 0))) {
    "the rows are not in its order"
  } else if (is_grid && !are_even(given)) {
    "its steps are uneven"
  }
}
