# Brings a table to the numbers that hidden causes are fitted to.

# The columns that are no numbers, and have no order either.
unordered_columns <- function(table) {
  table$names[table$kinds == "factor" & table$levels > 2]
}

# The table with each factor as the number of its level. `numbered` keeps their levels. Those with
# more than two are searched as their normal scores.
table_for_causes <- function(table) {
  unordered <- unordered_columns(table)
  if (length(unordered) > 0) {
    abort(
      "type", "`hidden` takes numbers, ordered factors and factors of two levels, unlike ",
      quote_names(unordered), ". Pass ", plural(length(unordered), "it", "them"), " as ",
      "`covariates`, or use `ordered()` if the levels have an order.", columns = unordered
    )
  }
  factors <- which(table$kinds != "numeric")
  if (length(factors) == 0) {
    return(table)
  }
  table$numbered <- lapply(stats::setNames(factors, table$names[factors]), labelled_column,
                           table = table, rows = integer())
  table$by_scores <- table$names[table$levels > 2 & table$levels <= most_levels]
  with_codes_as_numbers(table, factors)
}
