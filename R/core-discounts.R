# Asks the core what related rows are worth.

series_discounts <- function(memory) {
  unwrap(rs_series_discounts(c(memory)))
}

observed_discount <- function(table) {
  job <- rs_observed_discount_job(ranked_variables(table), covariate_basis(table))
  run_job(job, "Checking the rows")$mean
}

# The discounts of a table whose rows come in units, or NULL. In a dynamic network a present value
# counts for what its previous value leaves of it.
unit_discounts <- function(table) {
  if (has_units(table)) {
    past <- if (is_dynamic(table)) previous_places(table) else integer()
    job <- rs_unit_discounts_job(ranked_variables(table), covariate_basis(table), table$units, past)
    new_discounts(run_job(job, "Comparing the units")$pairs)
  }
}

# The place of each column's previous value or, if it has none, its own.
previous_places <- function(table) {
  previous <- match(lag_names(table$names, 1), table$names)
  ifelse(table$names %in% table$series$lagged & !is.na(previous), previous, seq_len(table$p))
}
