# How a table's rows depend on each other.
#
# A *discount* says how many rows count as one. A table's `discounts` have that of all its `pairs`
# of columns and, for a deviance, their `mean` and the mean of their `squares`. Beside factors, a
# series has those of its `numbers` too.

new_discounts <- function(pairs, means = NULL) {
  off_diagonal <- function(x) (sum(x) - sum(diag(x))) / (length(x) - nrow(x))
  means <- means %||% c(off_diagonal(pairs), off_diagonal(pairs^2))
  list(pairs = pairs, mean = means[[1]], squares = means[[2]])
}

with_discounts <- function(table, discounts) {
  replace(table, "discounts", list(discounts))
}

is_discounted_table <- function(table) {
  !is.null(table$discounts)
}

# As the core takes them.
pair_discounts <- function(table) {
  table$discounts$pairs %||% numeric()
}

mean_discount <- function(table) {
  table$discounts$mean %||% 1
}

# A deviance adds up its `pairs`, each inflated by its own discount. The one discount that stands
# for them is the ratio of the critical values at `level`, by Satterthwaite's approximation.
deviance_discount <- function(table, pairs, level) {
  if (!is_discounted_table(table) || pairs == 0) {
    return(1)
  }
  usual <- mean_discount(table)
  scale <- eigen_discount(table)
  critical <- function(df) stats::qchisq(level, df, lower.tail = FALSE)
  max(scale * critical(pairs * usual / scale) / critical(pairs), usual)
}

# The largest eigenvalue follows the pairs that vary most, so each discount is weighted by itself.
eigen_discount <- function(table) {
  (table$discounts$squares %||% 1) / mean_discount(table)
}

# Fewer units than this do not show how alike their rows are.
least_units <- 5

count_units <- function(table) {
  length(unique(table$units))
}

# Whether the rows are discounted, and split, by their units. A few long series are not.
has_units <- function(table) {
  count_units(table) >= least_units
}

# Whether they are discounted because neighbouring ones were found to be alike.
is_serial <- function(table) {
  is_discounted_table(table) && !has_units(table)
}

# Of a table, or of a network.
is_dynamic <- function(x) {
  !is.null(x[["series"]])
}

lag_names <- function(columns, lags) {
  sprintf("%s_lag%d", rep(columns, lags), rep(seq_len(lags), each = length(columns)))
}

# A half of a series takes half of this many stretches.
stretches_for_halves <- 20

# Each row's block, from 1: its unit, or one of so many `stretches` of a series. It is NULL if the
# rows are unrelated.
row_blocks <- function(table, stretches = stretches_for_halves) {
  if (has_units(table)) {
    match(table$units, sort(unique(table$units)))
  } else if (is_dynamic(table) || is_serial(table)) {
    ceiling(seq_len(table$rows) * min(stretches, table$rows) / table$rows)
  }
}
