# Reads `hidden`, and brings a table to the numbers that hidden causes are fitted to.

# Whether causes are to be looked for.
check_hidden <- function(hidden) {
  if (identical(unname(hidden), "auto")) {
    return(TRUE)
  }
  if (!is_number(hidden) || hidden < 0 || hidden != floor(hidden)) {
    bad_argument("hidden", "\"auto\" or a whole number", hidden)
  }
  hidden > 0
}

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
  table$data[factors] <- lapply(table$data[factors], as.double)
  table$kinds[factors] <- "numeric"
  table$levels[factors] <- 0L
  table$labels[factors] <- list(NULL)
  table$variables <- NULL
  table
}
