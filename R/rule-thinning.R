# When a table has too many rows for the work allowed, as many as fit are used.

# Fewer rows than this are not worth thinning to.
least_thinned <- 100

# The table with `count` of its rows, one from each stretch of equal length. Where a row lies in
# its stretch follows the golden ratio, so that no cycle in the table can be hit at one phase.
thinned <- function(table, count, caller = parent.frame()) {
  if (count >= table$rows) {
    return(table)
  }
  edges <- floor(seq(0, table$rows, length.out = count + 1))
  within <- (seq_len(count) * (sqrt(5) - 1) / 2) %% 1
  some_rows(table, edges[-(count + 1)] + 1 + floor(within * diff(edges)), caller)
}

# The table in `rows`, with a sample if it had one and those rows allow one.
some_rows <- function(table, rows, caller = parent.frame()) {
  part <- take_rows(table, rows)
  if (!has_sample(table)) {
    return(part)
  }
  # A column that varies in few rows may be constant, or another's twin, in these.
  tryCatch(with_sample(part, caller = caller), bnsparsity_error = function(error) part)
}

thinned_text <- function(count) {
  paste(counted(count, "row"), "drawn evenly")
}
