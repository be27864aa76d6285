# How a test that the user has named allows for related rows. It runs only the checks of the rows.

# Like examine(), with the `table` to test and its discounts (`serial`). The checks are dear beside
# a quick test, so they run only if a glance at the rows calls for them.
examine_rows <- function(table, independent, keep_rows = FALSE, caller = parent.frame()) {
  table <- with_discounts(table)
  found <- list(table = table, whole = table, serial = units_serial(table))
  if (!is_unexplained(table, independent) || !looks_related(table)) {
    return(found)
  }
  found[c("table", "serial")] <- diagnose(table, independent, caller)[c("table", "serial")]
  if (keep_rows && found$table$rows < table$rows) {
    found$table <- with_sample(found$table, keep_rows = TRUE, caller = caller)
  }
  found
}

# The glance takes in three stretches of so many rows, and seeks seasons in so many columns.
glanced_rows <- 100
glanced_columns <- 12

looks_related <- function(table) {
  starts <- round(seq(0, max(table$rows - glanced_rows, 0), length.out = 3))
  rows <- sort(unique(c(outer(seq_len(min(table$rows, glanced_rows)), starts, `+`))))
  values <- column_values(table, rows)
  first <- column_values(table, seq_len(min(table$rows, 3 * glanced_rows)),
                         spread_evenly(table$p, min(table$p, glanced_columns)))
  filled <- function(x) replace(x, is.na(x), colMeans(x, na.rm = TRUE)[col(x)[is.na(x)]])
  sums <- c(replace(values, is.na(values), 0) %*% sqrt(seq_len(table$p) + 0.5))
  anyDuplicated(sums) > 0 || length(lagging_columns(values, rows)) > 0 ||
    !anyNA(filled(first)) && !is.null(find_period(autocorrelations(filled(first))))
}

# Rows that are about independent, for a test that can take no discount. Each unit gives one, from a
# place that varies among the units. A series gives one in so many as its discount, with the excess
# over 1 doubled, since that is estimated. There are at `most` so many.
unrelated_rows <- function(table, serial, most = Inf) {
  rows <- seq_len(table$rows)
  if (has_units(table)) {
    units <- split(rows, table$units)
    rows <- unlist(Map(function(own, i) own[[i %% length(own) + 1]], units, seq_along(units)),
                   use.names = FALSE)
  } else if (!is.null(serial)) {
    rows <- unique(round(seq(1, table$rows, by = 2 * serial_of(serial$pairs)$discount - 1)))
  }
  rows[spread_evenly(length(rows), min(length(rows), most))]
}

# The table that was `found`, in those rows. It must keep `least_rows`, as in needs().
unrelated_part <- function(found, least_rows = NULL, keep_rows = FALSE, caller = parent.frame()) {
  table <- found$table
  if (is.null(found$serial)) {
    return(table)
  }
  rows <- unrelated_rows(table, found$serial)
  check_worth(table, table$rows / length(rows), least_rows)
  part <- with_basis(take_rows(table, rows))
  part[c("units", "discounts")] <- NULL
  if (part$incomplete) part else with_sample(part, least_rows, keep_rows, caller = caller)
}

# Refuses a table whose rows, at that `discount`, are worth fewer than `least_rows`.
check_worth <- function(table, discount, least_rows = NULL) {
  worth <- table$n / discount - (table$n - free_rows(table))
  least_rows <- least_rows %||% (table$p + 1)
  if (discount > 1 && worth < least_rows) {
    abort("too_few_rows", "The rows depend on each other, and are worth about ",
          max(floor(worth), 0), " independent ones. This method needs ", least_rows, ". Use ",
          "`parents_test()` or `graph_test()` with no `method`",
          if (!has_units(table)) ", or pass `independent = TRUE` if the rows are independent", ".")
  }
}

# The largest eigenvalue follows the pairs that vary most, so each discount is weighted by itself.
eigen_discount <- function(serial) {
  if (is.null(serial)) 1 else serial$squared_discount / serial$discount
}

# The sample for the eigenvalue test. Related rows give their covariances, as those of fewer rows.
eigen_sample <- function(found, settings, caller = parent.frame()) {
  table <- found$table
  if (is.null(found$serial)) {
    return(table)
  }
  if (settings$model == "empirical") {
    return(unrelated_part(found, keep_rows = TRUE, caller = caller))
  }
  discount <- eigen_discount(found$serial)
  check_worth(table, discount)
  values <- table_matrix(table)
  basis <- covariate_basis(table)
  summary <- new_table(stats::cov(values - basis %*% crossprod(basis, values)), table$p,
                       table$names)
  summary[c("n", "has_rows")] <- list(floor(table$effective / discount), FALSE)
  with_sample(summary, caller = caller)
}

# A test's fields on its data, which say how the rows that were `found` were counted.
tested_fields <- function(found, label) {
  fields <- test_fields(found$whole, label)
  discount <- mean_discount(found$serial)
  repeats <- found$whole$rows - found$table$rows
  fields$data.name <- paste0(
    fields$data.name, if (repeats > 0) paste(", without", counted(repeats, "repeated row")),
    if (discount >= 1.05) paste(", counting", format(discount, digits = 2), "related rows as one")
  )
  c(fields, list(discount = discount))
}
