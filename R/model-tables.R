# The family of a factor whose parents and covariates are all factors: a table of counts, under the
# Dirichlet prior of the search.

# The prior's weights in rows, for each level of the child, among which the best is taken. The
# Dirichlet score averages over the same, as STRENGTHS in the core.
prior_strengths <- c(1 / 8, 1 / 2, 2, 8)

# Each combination that occurs has a row of `given`, with its codes, and a row of `counts`.
fit_table <- function(child, factors) {
  cells <- combination_numbers(factors, length(child))
  size <- max(cells, 1L)
  counts <- matrix(tabulate(cells + size * (as.integer(child) - 1L), size * nlevels(child)), size)
  is_used <- rowSums(counts) > 0
  examples <- replace(integer(size), cells, seq_along(cells))[is_used]
  list(kind = "table", given = lapply(factors, .subset, examples),
       counts = counts[is_used, , drop = FALSE])
}

# A whole number for each combination of the `codes` in so many `rows`, and no larger than that.
combination_numbers <- function(codes, rows) {
  cells <- rep(1L, rows)
  size <- 1L
  for (column in codes) {
    count <- if (is.factor(column)) nlevels(column) else max(column, 1)
    if (count <= rows / size) {
      cells <- cells + size * (as.integer(column) - 1L)
      size <- size * as.integer(count)
    } else {
      cells <- cells + size * (as.integer(column) - 1)
      cells <- match(cells, cells)
      size <- max(cells, 1L)
    }
  }
  cells
}

# A level that no row has would be impossible, so it counts as half a row.
level_shares <- function(counts) {
  proportions(pmax(colSums(counts), 0.5))
}

# The counts with the prior's weights added, and last a row for a combination that never occurred.
table_posterior <- function(family) {
  counts <- family$counts
  shares <- level_shares(counts)
  evidence <- function(a) {
    sum(lgamma(a) - lgamma(a + rowSums(counts)),
        lgamma(t(counts) + a * shares) - lgamma(a * shares))
  }
  strengths <- prior_strengths * length(shares)
  a <- strengths[[which.max(vapply(strengths, evidence, 0))]]
  rbind(counts, 0) + rep(a * shares, each = nrow(counts) + 1)
}

table_probabilities <- function(family, rows) {
  new <- c(rows$columns[family$parents], rows$covariates$columns)
  known <- seq_len(nrow(family$counts))
  both <- Map(function(old, new) c(old, as.integer(new)), family$given, new)
  cells <- combination_numbers(both, length(known) + rows$count)
  places <- match(cells[length(known) + seq_len(rows$count)], cells[known], length(known) + 1)
  proportions(table_posterior(family), 1)[places, , drop = FALSE]
}

# The combination that each row of the table has without its `i`th parent.
other_combinations <- function(family, i) {
  combination_numbers(family$given[-i], nrow(family$counts))
}

table_deviance <- function(family, i) {
  likelihood <- function(counts) sum(counts * log(proportions(counts, 1)), na.rm = TRUE)
  2 * (likelihood(family$counts) - likelihood(rowsum(family$counts, other_combinations(family, i))))
}

# How well a straight line in the `i`th parent's levels follows its effects on the child's mean
# level, as a correlation. The other parents are held fixed.
table_trend <- function(family, i) {
  counts <- family$counts
  strata <- other_combinations(family, i)
  sizes <- rowSums(counts)
  from_mean <- function(x) x - stats::ave(x * sizes, strata) / stats::ave(sizes, strata)
  y <- from_mean(c(counts %*% seq_len(ncol(counts))) / sizes)
  level <- family$given[[i]]
  effects <- rowsum(sizes * y, level) / rowsum(sizes, level)
  x <- from_mean(level)
  sum(sizes * x * y) / sqrt(sum(sizes * x^2) * sum(rowsum(sizes, level) * effects^2))
}
