# Reads `time`, which says when each row of a series was observed.
#
# A series' `time` has the `column`, the `unit` that it is counted in, and the `step` in those
# units. A monthly one also has its `day` of the month, which is 31 for the last.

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
  if (!is.numeric(values) && !inherits(values, c("Date", "POSIXct", "difftime")) ||
        is_nested(values)) {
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
# Weekends are not counted if only they are skipped, and nor is a change of the clocks if the
# readings follow it.
time_unit <- function(values) {
  if (!inherits(values, c("Date", "POSIXt"))) {
    return(if (is.numeric(values)) "number" else "duration")
  }
  parts <- as.POSIXlt(values)
  if (length(unique(format(values, "%H:%M:%S"))) > 1) {
    kinds <- function(unit) length(unique(diff(sort(time_numbers(values, list(unit = unit))))))
    return(if (kinds("clock") < kinds("second")) "clock" else "second")
  }
  if (all(parts$mday == pmin(day_of_month(values), days_in_month(parts)))) {
    return("month")
  }
  has_weekend <- diff(range(as.Date(parts))) >= 7
  if (setequal(parts$wday, 1:5) && has_weekend) "working day" else "day"
}

days_in_month <- function(parts) {
  first <- as.Date(parts) - (parts$mday - 1)
  32L - as.POSIXlt(first + 31)$mday
}

day_of_month <- function(values) {
  parts <- as.POSIXlt(values)
  if (all(parts$mday == days_in_month(parts))) 31L else max(parts$mday)
}

time_numbers <- function(values, time) {
  fitted <- switch(time$unit, number = "numbers", duration = "durations", "dates")
  given <- if (is.numeric(values)) "numbers" else
    if (inherits(values, "difftime")) "durations" else "dates"
  if (given != fitted) {
    abort("time", "The time ", quote_names(time$column), " was fitted as ", fitted, ". Convert it.",
          columns = time$column)
  }
  days <- function() as.double(as.Date(format(values, "%Y-%m-%d")))
  switch(time$unit,
    month = 12 * as.POSIXlt(values)$year + as.POSIXlt(values)$mon,
    day = days(),
    "working day" = working_days(days(), time$column),
    clock = 86400 * days() + seconds_of_day(as.POSIXlt(values)),
    second = as.double(as.POSIXct(values)),
    duration = as.double(values, units = "secs"),
    as.double(values)
  )
}

seconds_of_day <- function(parts) {
  3600 * parts$hour + 60 * parts$min + parts$sec
}

# The working days since Monday, 5 January 1970, which is day 4.
working_days <- function(days, column) {
  if (any((days - 4) %% 7 > 4)) {
    abort("time", "The time ", quote_names(column), " was fitted as working days, and has a ",
          "Saturday or a Sunday. Leave out those rows.", columns = column)
  }
  days - 4 - 2 * ((days - 4) %/% 7)
}

# The times that come so many `steps` after the `values`.
times_after <- function(values, steps, time) {
  ahead <- steps * time$step
  if (time$unit == "duration") {
    return(values + `units<-`(as.difftime(ahead, units = "secs"), units(values)))
  }
  if (time$unit %in% c("number", "second")) {
    return(values + ahead)
  }
  parts <- as.POSIXlt(values)
  if (time$unit == "month") {
    parts$mon <- parts$mon + as.integer(ahead)
    parts$mday[] <- 1L
    lengths <- days_in_month(as.POSIXlt(as.Date(parts)))
    parts$mday <- pmin(time[["day"]] %||% day_of_month(values), lengths)
  } else if (time$unit == "clock") {
    parts$sec <- parts$sec + ahead
  } else {
    weekends <- if (time$unit == "working day") (parts$wday - 1 + round(ahead)) %/% 5 else 0
    parts$mday <- parts$mday + as.integer(round(ahead) + 2 * weekends)
  }
  parts$isdst[] <- -1L
  parts$gmtoff[] <- NA
  if (inherits(values, "Date")) as.Date(parts) else as.POSIXct(parts)
}

# A series' `time`, from what read_time() `found` in rows of these `units`.
new_time <- function(found, units) {
  time <- list(column = found$column, unit = time_unit(found$values))
  time$day <- if (time$unit == "month") day_of_month(found$values)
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
          step_text(time),
          ". Round the times to even steps, or leave out the rows between those. To take the rows ",
          "as even steps in the order given, leave out that column.",
          columns = time$column)
  }
  steps <- cumsum(round(intervals))
  replace(steps, sorted, steps - steps[is_first][cumsum(is_first)])
}

step_text <- function(time) {
  unit <- switch(time$unit, number = NULL, clock = , duration = "second", time$unit)
  paste(c(format(time$step), if (!is.null(unit)) plural(time$step, unit)), collapse = " ")
}
