# The discounts of related rows, in the forms that the tests take.

# The discounts of all the `pairs`, and for a deviance the `means` of some and of their squares.
serial_of <- function(pairs, means = NULL) {
  off_diagonal <- function(x) (sum(x) - sum(diag(x))) / (length(x) - nrow(x))
  means <- means %||% c(off_diagonal(pairs), off_diagonal(pairs^2))
  list(discount = means[[1]], squared_discount = means[[2]], pairs = pairs)
}

mean_discount <- function(serial) {
  serial$discount %||% 1
}

series_discounts <- function(memory) {
  unwrap(rs_series_discounts(c(memory)))
}

observed_discount <- function(table) {
  variables <- local_variables(table)
  run_job(rs_observed_discount_job(variables, covariate_basis(table)), "Checking the rows")$mean
}

# The discounts that `id` calls for, or NULL. Every test takes them, since they are no guess.
units_serial <- function(table) {
  if (is_discounted_table(table)) serial_of(table$discounts)
}

# A deviance adds up its `pairs`, each inflated by its own discount. The one discount that stands
# for them is the ratio of the critical values at `level`, by Satterthwaite's approximation.
deviance_discount <- function(serial, pairs, level) {
  if (is.null(serial) || pairs == 0) {
    return(1)
  }
  scale <- serial$squared_discount / serial$discount
  critical <- function(df) stats::qchisq(level, df, lower.tail = FALSE)
  max(scale * critical(pairs * serial$discount / scale) / critical(pairs), serial$discount)
}
