# The rule of assess_sparsity(): which tests of a tree each kind of table gets.
#
# A stage is a vector of shares of the level, named by their tests. It rejects if any of them does.

# The table of ?"bnsparsity-verdict". "exact" is the stronger when many nodes have a second parent,
# and "local" when few do. In up to 500 rows the robust test has too little power to confirm alone.
# The bootstrap that joins it drifts above its level on curves, so it gets more than half only in a
# small table that shows none.
stages <- list(
  tall = list(first = c(exact = 0.8, local = 0.2), confirming = c(robust = 1)),
  medium = list(first = c(exact = 0.8, local = 0.2), confirming = c(bootstrap = 0.5, robust = 0.5)),
  small = list(first = c(exact = 0.8, local = 0.2), confirming = c(bootstrap = 0.8, robust = 0.2)),
  square = list(first = c(exact = 0.4, residuals = 0.4, local = 0.2),
                confirming = c(bootstrap = 0.25, residuals = 0.25, robust = 0.5)),
  wide = list(first = c(residuals = 0.8, local = 0.2),
              confirming = c(residuals = 0.5, robust = 0.5)),
  other = list(first = c(local = 1), confirming = c(robust = 1)),
  factors = list(first = c(robust = 1), confirming = c(robust = 1))
)

# Beside factors, the robust test takes this share from the tests of the numbers, since it alone
# sees the factors' own parents. It has too little power to earn that in confirming a small table.
robust_share <- 0.3

# The resampling tests take at most this many rows. Past them, their curves are too coarse.
most_resampled <- 500

# By this size the bootstrap's rate has doubled on quadratic edges; see vignette("validation").
drift_rows <- 100

# The row of `stages` for a table with its numbers, whose rows may be discounted by `serial`.
kind_of <- function(table, serial = units_serial(table)) {
  numbers <- numbers_of(table)
  if (is.null(numbers)) {
    return("factors")
  }
  serial <- serial_of_numbers(table, serial)
  rows <- free_rows(numbers) / mean_discount(serial)
  takes_residuals <- rows < 2 * numbers$p && is.null(why_no_residuals(numbers, serial))
  if (!is.null(why_unfilled(numbers))) {
    "other"
  } else if (rows < numbers$p + 1) {
    if (takes_residuals) "wide" else "other"
  } else if (!numbers$has_rows || numbers$rows > most_resampled) {
    "tall"
  } else if (takes_residuals) {
    "square"
  } else {
    if (numbers$rows > drift_rows) "medium" else "small"
  }
}

# Why the residuals' test cannot run on `numbers` that are too wide for the deviance, or NULL.
why_no_residuals <- function(numbers, serial = NULL) {
  if (!numbers$has_rows) {
    return("it is a covariance matrix of too few rows")
  }
  rows <- length(unrelated_rows(numbers))
  if (is_long_series(numbers, serial)) {
    "its rows depend on each other"
  } else if (rows - (numbers$n - free_rows(numbers)) < least_spare_rows) {
    paste("it has too few", if (has_units(numbers)) "units" else "rows")
  } else if (200 * draw_cost(numbers, rows) > budgets[["tree"]]) {
    "it has too many columns to resample"
  }
}

# The residuals' null distribution is so narrow that a discount which is a little too small would
# refute a true tree. So each unit gives one row, a series has twice its excess discount, and one
# with a longer memory than this is not tested.
most_residuals_discount <- 2

is_long_series <- function(numbers, serial) {
  !is.null(serial) && !has_units(numbers) &&
    serial_of(serial$pairs)$discount > most_residuals_discount
}

residuals_discount <- function(numbers, serial, level) {
  if (is.null(serial) || has_units(numbers)) {
    return(1)
  }
  2 * deviance_discount(serial_of(serial$pairs), choose(numbers$p - 1, 2), level) - 1
}

# The rows for the residuals' test. Each unit gives one, from a place that varies among the units.
unrelated_rows <- function(table) {
  rows <- seq_len(table$rows)
  if (has_units(table)) {
    units <- split(rows, table$units)
    rows <- unlist(Map(function(own, i) own[[i %% length(own) + 1]], units, seq_along(units)),
                   use.names = FALSE)
  }
  rows[spread_evenly(length(rows), min(length(rows), most_resampled))]
}

# The tests for the columns as they are, taking no notice of their shape.
first_stage <- function(table, serial = units_serial(table)) {
  beside_factors(stages[[kind_of(table, serial)]]$first, table)
}

beside_factors <- function(stage, table) {
  others <- stage[names(stage) != "robust"]
  if (is_numeric_table(table) || length(others) == 0) {
    return(stage)
  }
  others <- (1 - robust_share) * others
  c(others, robust = 1 - sum(others))
}

# The tests that withstand all that was `found`, or NULL if nothing was. Faults in the rows are met
# by running them on found$table, with the discounts found$serial.
confirming_stage <- function(found) {
  problems <- found$checks$check[found$checks$flagged]
  if (length(problems) == 0) {
    return(NULL)
  }
  if (all(problems %in% row_checks)) {
    return(first_stage(found$table, found$serial))
  }
  kind <- confirming_kind(found$table, problems)
  stage <- stages[[kind]]$confirming
  if (is_long_series(numbers_of(found$table), serial_of_numbers(found$table, found$serial))) {
    stage <- stage[names(stage) != "residuals"]
  }
  if (kind == "small") stage else beside_factors(stage / sum(stage), found$table)
}

# The row of `stages` that confirms, once the `problems` have ruled out what they would fool.
confirming_kind <- function(table, problems) {
  kind <- kind_of(table)
  if (kind %in% c("tall", "other", "factors")) {
    kind
  } else if (effects_check %in% problems || !is.null(cut_off_pair(numbers_of(table)))) {
    "other"
  } else if (kind == "small" && has_curved_scores(numbers_of(table))) {
    "medium"
  } else {
    kind
  }
}

# Whether the limits above a tree need the robust test.
needs_robust <- function(found) {
  !is_numeric_table(found$table) || any(found$checks$flagged & !found$checks$check %in% row_checks)
}

has_row_faults <- function(found) {
  any(found$checks$flagged & found$checks$check %in% row_checks)
}

# The numbers' own discounts, where the table has those of `serial`.
serial_of_numbers <- function(table, serial) {
  if (is_numeric_table(table)) serial else units_serial(table[["numbers"]]) %||% serial$numbers
}

mean_discount <- function(serial) {
  serial$discount %||% 1
}
