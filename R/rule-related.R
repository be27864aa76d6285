# How a search allows for related rows: their discounts, and folds that split no block.

# The table with the `discounts` of its pairs, if its rows come in units. In a dynamic network a
# present value counts for what its previous value leaves of it.
with_discounts <- function(table) {
  if (has_units(table)) {
    past <- if (is_dynamic(table)) previous_places(table) else integer()
    variables <- local_variables(table)
    job <- rs_unit_discounts_job(variables, covariate_basis(table), table$units, past)
    table$discounts <- run_job(job, "Comparing the units")$pairs
  }
  table
}

# The place of each column's previous value or, if it has none, its own.
previous_places <- function(table) {
  previous <- match(lag_names(table$names, 1), table$names)
  ifelse(table$names %in% table$series$lagged & !is.na(previous), previous, seq_len(table$p))
}

# Each row's fold, from 0.
draw_folds <- function(table, folds) {
  blocks <- row_blocks(table, folds) %||% seq_len(table$rows)
  if (has_units(table) && max(blocks) < folds) {
    abort("too_few_rows", "Folds take whole units, and `id` gives ", max(blocks), ". Use no more ",
          "`folds` than that.")
  }
  as.double((sample.int(max(blocks)) - 1) %% folds)[blocks]
}
