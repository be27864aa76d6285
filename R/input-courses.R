# The course of a column that is known in advance, so that a forecast can carry it on.
#
# A course either adds a `step`, or leads `from` each value `to` the next, or stays as it is. A step
# that is taken only `when` another column is `at` some value is a calendar's: the year goes up when
# the month is January.

# The courses of those `columns` that have one. `before` has the row before each.
series_courses <- function(columns, before) {
  course <- function(values) {
    is_seen <- !is.na(values) & !is.na(values[before])
    now <- as.vector(values[is_seen])
    earlier <- as.vector(values[before][is_seen])
    role <- if (is.atomic(values) && is.null(dim(values))) series_role(now, earlier) else "lagged"
    if (role == "fixed") {
      list()
    } else if (role == "known" && is.numeric(now) && are_even(now - earlier)) {
      list(step = stats::median(now - earlier))
    } else if (role == "known") {
      list(from = unique(earlier), to = now[!duplicated(earlier)])
    }
  }
  courses <- Filter(Negate(is.null), lapply(columns, course))
  cycles <- columns[names(Filter(function(own) !is.null(own$from), courses))]
  others <- if (length(cycles) > 0) Filter(is.numeric, columns[!names(columns) %in% names(courses)])
  c(courses, Filter(length, lapply(others, calendar_course, before, cycles)))
}

calendar_course <- function(values, before, cycles) {
  steps <- values - values[before]
  first <- which(steps != 0)[1]
  for (name in names(cycles)) {
    at <- as.vector(cycles[[name]][first])
    if (!is.na(at) && all(steps == steps[[first]] * (cycles[[name]] == at), na.rm = TRUE)) {
      return(list(step = steps[[first]], when = name, at = at))
    }
  }
}

# The rows `x`, which are in order within their `units`, with the blanks filled that the `courses`
# give.
with_courses <- function(x, units, courses) {
  for (name in intersect(names(courses), names(x))) {
    course <- courses[[name]]
    blank <- which(is_blank(x[[name]]) & duplicated(units))
    # Each turn fills the blanks that follow a value.
    while (length(ready <- blank[!is_blank(x[[name]][blank - 1])]) > 0) {
      x[[name]] <- with_cells(x[[name]], ready, next_values(course, x[[name]][ready - 1], x, ready))
      blank <- setdiff(blank, ready)
    }
  }
  x
}

# What follows the `earlier` values, in those `rows` of `x`.
next_values <- function(course, earlier, x, rows) {
  if (!is.null(course$from)) {
    course$to[match(as.character(earlier), as.character(course$from))]
  } else if (!is.null(course$when)) {
    earlier + course$step * (as.vector(x[[course$when]] %||% NA)[rows] == course$at)
  } else if (is.null(course$step)) {
    earlier
  } else {
    earlier + course$step
  }
}

# The `column` with these `values` in those `places`. It stays the kind of column that it is.
with_cells <- function(column, places, values) {
  values <- as.vector(values)
  if (is.factor(column)) {
    levels(column) <- union(levels(column), values[!is.na(values)])
  } else if (is.logical(column) && all(values %in% c("TRUE", "FALSE", NA))) {
    values <- as.logical(values)
  } else if (is.numeric(column) && is.character(values)) {
    values <- as.double(values)
  }
  replace(column, places, values)
}
