# Constant columns, which are left out.

constant_columns <- function(table) {
  is_constant <- function(values) {
    values <- values[!is.na(values)]
    length(values) > 0 && is.finite(values[[1]]) && all(values == values[[1]])
  }
  first <- take_rows(table, seq_len(min(table$rows, 20)))
  suspects <- columns_where(first, function(values) all(is.na(values)) || is_constant(values))
  Filter(function(j) table$rows > 3 && is_constant(table_column(table, j)), suspects)
}

# The table without those, whose values are kept as `constants`.
without_constants <- function(table) {
  found <- constant_columns(table)
  if (length(found) == 0) {
    return(table)
  }
  names <- table$names[found]
  if (table$p - length(found) < 2) {
    abort(
      "constant", columns_phrase(names, "is", "are"), " constant, and a network needs two columns ",
      "that vary.",
      columns = names
    )
  }
  inform("constant", "Left out the constant ", plural(length(found), "column"), " ",
         quote_names(names), ".", columns = names)
  value <- function(j) labelled_column(table, j, which(!is.na(table_column(table, j)))[[1]])
  table[c("nodes", "constants")] <- list(table$names, stats::setNames(lapply(found, value), names))
  keep_columns(table, seq_len(table$p)[-found])
}
