# Refuses a table that has too few rows for a method.

# Adjusting for covariates has `lost` that many of the observations, which leaves `n`.
check_size <- function(n, table, least_rows, where = "", lost = 0) {
  if (n >= (if (is.null(least_rows)) table$p + 1 else least_rows)) {
    return(invisible())
  }
  found <- paste0(
    where, "The data have ", counted(n + lost, "observation"), " of ", counted(table$p, "variable"),
    if (lost > 0) paste0(", and the covariates use up ", big_number(lost), " of them"), ". "
  )
  transposed <- if (table$rows < table$p && table$rows > 1) paste0(" ", transposed_hint)
  if (!is.null(least_rows)) {
    abort(
      "too_few_rows", found, "This method needs at least ", least_rows, " observations.", transposed
    )
  }
  abort(
    "too_few_rows", found, "This method needs more observations than variables. Use fewer ",
    "variables, or `tree_test()` or `parents_test()` with no `method`, which work with any ",
    "number.", transposed
  )
}

# The same for the rows that the covariates leave.
check_free_rows <- function(table, least_rows, where = "") {
  check_size(free_rows(table), table, least_rows, where, lost = table$n - free_rows(table))
}

# Refuses a table whose rows, at that `discount`, are worth fewer than `least_rows`.
check_worth <- function(table, discount, least_rows = NULL) {
  worth <- table$n / discount - (table$n - free_rows(table))
  least_rows <- least_rows %||% (table$p + 1)
  if (discount > 1 && worth < least_rows) {
    abort("too_few_rows", "The rows depend on each other, and are worth about ",
          max(floor(worth), 0), " independent ones. This method needs ", least_rows, ". Use ",
          "`parents_test()` or `graph_test()` with no `method`",
          if (!has_units(table)) ", or pass `independent = TRUE` if the rows are independent", ".",
          remedy = general_call())
  }
}
