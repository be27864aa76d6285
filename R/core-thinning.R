# When a table has too many rows for the work allowed, as many as fit are used.

# Fewer rows than this are not worth thinning to.
least_thinned <- 100

# `count` numbers up to `total`, one from each stretch of equal length. Where one lies in its
# stretch follows the golden ratio, so that no cycle in a table can be hit at one phase.
spread_evenly <- function(total, count) {
  edges <- round(seq(0, total, length.out = count + 1))
  within <- (seq_len(count) * (sqrt(5) - 1) / 2) %% 1
  edges[-(count + 1)] + 1 + floor(within * diff(edges))
}

thinned <- function(table, count) {
  if (count >= table$rows) table else some_rows(table, spread_evenly(table$rows, count))
}

# The table in `rows`, with a Gaussian sample if those allow one.
some_rows <- function(table, rows) {
  part <- take_rows(table, rows)
  if (has_units(table) && is_discounted_table(table)) {
    # The units have shrunk too.
    part$discounts <- new_discounts(1 + (table$discounts$pairs - 1) * part$rows / table$rows)
  }
  if (!is_numeric_table(part) || part$incomplete) {
    return(part)
  }
  # A column that varies in few rows may be constant, or another's twin, in these.
  tryCatch(with_sample(part), bnsparsity_error = function(error) part)
}

thinned_text <- function(count, kind = "row") {
  paste0(counted(count, kind), ", drawn evenly")
}
