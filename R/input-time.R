# Reads `time`, which says when each row of a series was observed.
#
# A series' `time` has the `column`, the `unit` that it is counted in, and the `step` in those
# units.

# The `column` that `time` names in the opened `form`, and its `values`.
read_time <- function(time, form, lags) {
  if (is.null(time)) {
    return(NULL)
  }
  if (lags == 0) {
    abort("argument", "`time` orders the rows for `lags`. Pass `lags = 1` too, or leave it out.")
  }
  named <- formula_data(time, form, argument = "time")
  if (is.null(named) || !is.symbol(time[[2]])) {
    abort("argument", "`time` must be a formula that names one column, as in `~ day`. Join a year ",
          "and a month first, as `ISOdate(year, month, 1)` does.")
  }
  list(column = names(named), values = checked_times(named[[1]], names(named)))
}

checked_times <- function(values, column) {
  values <- if (inherits(values, "POSIXt")) as.POSIXct(values) else values
  if (!is.numeric(values) && !inherits(values, c("Date", "POSIXct")) || is_nested(values)) {
    abort("time", "The time ", quote_names(column), " must hold numbers or dates. Convert it with ",
          "`as.Date()`, or number its steps with `as.integer(factor(, levels = ))`.",
          columns = column)
  }
  if (!all(is.finite(values))) {
    abort("time", "The time ", quote_names(column), " is missing in ",
          counted(sum(!is.finite(values)), "row"), ". Leave those rows out.", columns = column)
  }
  is_run_together <- is.numeric(values) && any(diff(sort(values)) > 60) &&
    all(grepl("^(19|20)..(0[1-9]|1[0-2])([0-3].)?$", values))
  if (is_run_together) {
    abort("time", "The time ", quote_names(column), " looks like a year and a month run together, ",
          "which do not count evenly. Convert it with `as.Date()`.", columns = column)
  }
  values
}

# Months and days differ in length, so dates are counted in the largest unit that they all fit.
time_unit <- function(values) {
  if (is.numeric(values)) {
    return("number")
  }
  is_same <- function(pattern, shift = 0) length(unique(format(values + shift, pattern))) == 1
  day <- if (inherits(values, "Date")) 1 else 86400
  is_monthly <- is_same("%d") || is_same("%d", day)
  if (!is_same("%H:%M:%S")) "second" else if (is_monthly) "month" else "day"
}

time_numbers <- function(values, time) {
  if (is.numeric(values) != (time$unit == "number")) {
    abort("time", "The time ", quote_names(time$column), " was fitted as ",
          if (is.numeric(values)) "dates" else "numbers", ". Convert it.", columns = time$column)
  }
  switch(time$unit,
    month = 12 * as.POSIXlt(values)$year + as.POSIXlt(values)$mon,
    day = as.double(as.Date(format(values, "%Y-%m-%d"))),
    second = as.double(as.POSIXct(values)),
    as.double(values)
  )
}

# The times that come so many `steps` after the `values`.
times_after <- function(values, steps, time) {
  if (time$unit %in% c("number", "second") || time$unit == "day" && inherits(values, "Date")) {
    return(values + steps * time$step)
  }
  parts <- as.POSIXlt(values)
  if (time$unit == "day") {
    parts$mday <- parts$mday + as.integer(steps * time$step)
  } else {
    # The last day of a month is day 0 of the next.
    is_end <- as.POSIXlt(as.Date(parts) + 1)$mday == 1
    parts$mon <- parts$mon + as.integer(steps * time$step) + is_end
    parts$mday[is_end] <- 0L
  }
  parts$isdst[] <- -1L
  parts$gmtoff[] <- NA
  if (inherits(values, "Date")) as.Date(parts) else as.POSIXct(parts)
}

# A series' `time`, from what read_time() `found` in rows of these `units`.
new_time <- function(found, units) {
  time <- list(column = found$column, unit = time_unit(found$values))
  numbers <- time_numbers(found$values, time)
  sorted <- order(units, numbers)
  c(time, list(step = usual_step(diff(numbers[sorted])[diff(units[sorted]) == 0])))
}

# An interval may be off by this share of a step, as rounded times are.
step_tolerance <- 0.05

# The shortest of the `intervals` that is at least a third as common as the commonest.
usual_step <- function(intervals) {
  intervals <- intervals[intervals > 0]
  sizes <- round(log(intervals) / step_tolerance)
  counts <- tabulate(sizes - min(sizes, 0) + 1)
  size <- min(sizes, 0) - 1 + which(counts >= max(counts) / 3)[[1]]
  if (length(intervals) == 0) 1 else mean(intervals[abs(sizes - size) <= 1])
}

# Each row's step from the first of its unit. The rows have these `values` of the `time`.
time_steps <- function(values, units, time) {
  numbers <- time_numbers(values, time)
  sorted <- order(units, numbers)
  is_first <- !duplicated(units[sorted])
  intervals <- replace(c(0, diff(numbers[sorted])), is_first, 0) / time$step
  shown <- function(place) format(values[sorted[[place]]])
  repeated <- which(intervals == 0 & !is_first)
  if (length(repeated) > 0) {
    abort("time", "The time ", quote_names(time$column), " repeats, as at ", shown(repeated[[1]]),
          ". Keep one row for each time, or say which unit each row is of with `id`.",
          columns = time$column)
  }
  uneven <- which(abs(intervals - pmax(round(intervals), 1)) > step_tolerance & !is_first)
  if (length(uneven) > 0) {
    abort("time", "The time ", quote_names(time$column), " is irregular: from ",
          shown(uneven[[1]] - 1), " to ", shown(uneven[[1]]), " is no whole number of steps of ",
          format(time$step), if (time$unit != "number") paste0(" ", plural(time$step, time$unit)),
          ". Round the times to even steps, or leave out the rows between those. To take the rows ",
          "as even steps in the order given, leave out that column.",
          columns = time$column)
  }
  steps <- cumsum(round(intervals))
  replace(steps, sorted, steps - steps[is_first][cumsum(is_first)])
}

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
    if (!is.null(flaw) && length(found) == 1 && is_wanted && is_plainly_time(clock[[1]], units)) {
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
    return(inherits(values, c("Date", "POSIXt")))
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
