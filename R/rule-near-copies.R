# Finds columns that nearly repeat each other, or that repeat each other on another scale.

# Near copies are at least this correlated, in at least so many rows.
near_copy_correlation <- 0.99
near_copy_rows <- 10

# A data frame of the near copies `from` and `to`, with their `correlation`, and whether they have
# the `same.ranks`. The closest pairs are among the `edges` of the table's tree.
find_near_copies <- function(table, edges) {
  # The reader names the factors that follow from another column.
  are_numbers <- table$kinds[edges$from] != "factor" & table$kinds[edges$to] != "factor"
  close <- which(abs(edges$correlation) >= near_copy_correlation & are_numbers &
                   table$n >= near_copy_rows)
  close <- close[order(-abs(edges$correlation[close]))]
  from <- pmin(edges$from, edges$to)[close]
  to <- pmax(edges$from, edges$to)[close]
  same <- vapply(seq_along(close), function(i) have_same_ranks(table, from[[i]], to[[i]]), NA)
  list2DF(list(
    from = table$names[from], to = table$names[to], correlation = edges$correlation[close],
    same.ranks = same
  ))
}

has_near_copies <- function(sample) {
  any(abs(unwrap(rs_chow_liu(sample$handle))$correlation) >= near_copy_correlation)
}

# Whether one column is a rising or a falling function of the other, in the rows that have both.
have_same_ranks <- function(table, a, b) {
  both <- stats::na.omit(cbind(table_column(table, a), table_column(table, b)))
  ranks <- rank(both[, 1])
  all(ranks == rank(both[, 2])) || all(ranks == rank(-both[, 2]))
}

# The places of the `numbers` that a resampling test takes. A near copy adds noise to its statistic
# and no evidence, and a copy of the ranks would leave it undefined. So those are left out, where
# that is harmless. Of two copies, the one with more values stays. They are compared by `scores`.
resampled_columns <- function(numbers, scores) {
  use <- if (numbers$incomplete) "pairwise.complete.obs" else "everything"
  # A column that is constant in these rows has no correlations.
  squares <- suppressWarnings(stats::cor(scores, use = use))^2
  kept <- which(!is.na(diag(squares)) & apply(scores, 2, stats::sd, na.rm = TRUE) > 0)
  squares[is.na(squares) | crossprod(!is.na(scores)) < near_copy_rows] <- 0
  diag(squares) <- 0
  for (j in rev(kept[order(colSums(is.na(scores))[kept])])) {
    if (is_needless_copy(squares[j, setdiff(kept, j)], numbers$rows)) {
      kept <- setdiff(kept, j)
    }
  }
  kept
}

# Whether a column with these squared correlations can be left out of so many `rows`.
#
# Were it a hub, its copy would stand in for it and leave its neighbours a little dependent. Two of
# them would have a squared partial correlation of at most the product of their `leaks`. What those
# add to the deviance must be a small part of its standard deviation.
is_needless_copy <- function(squares, rows) {
  if (max(squares, 0) < near_copy_correlation^2) {
    return(FALSE)
  }
  others <- squares[-which.max(squares)]
  leaks <- (1 - max(squares)) * others / pmax(1 - others, 1e-6)
  rows * (sum(leaks)^2 - sum(leaks^2)) / 2 <= 0.1 * sqrt(choose(length(others), 2))
}
