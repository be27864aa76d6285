# The family of a factor whose parents and covariates are all factors: a table of counts, under the
# Dirichlet prior of the search.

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

# A level that no row has would be impossible, so it counts as half a row.
level_shares <- function(counts) {
  proportions(pmax(colSums(counts), 0.5))
}

# The prior's weight on each level. It has the best of the strengths that the search averages over.
table_prior <- function(counts) {
  shares <- level_shares(counts)
  sizes <- rowSums(counts)
  counts <- t(counts)
  evidence <- function(a) {
    sum(lgamma(a) - lgamma(a + sizes), lgamma(counts + a * shares) - lgamma(a * shares))
  }
  strengths <- priors()$strengths * length(shares)
  strengths[[which.max(vapply(strengths, evidence, 0))]] * shares
}

# The counts with the prior's weights added, and last a row for a combination that never occurred.
table_posterior <- function(family) {
  rbind(family$counts, 0) + rep(table_prior(family$counts), each = nrow(family$counts) + 1)
}

# The combination that each row of the table has without the `parent`.
other_combinations <- function(family, parent) {
  combination_numbers(family$given[-match(parent, family$parents)], nrow(family$counts))
}

# lintr takes a method for a badly named function, unless its generic is in the same file.
# nolint start: object_name_linter.

#' @export
family_slots.bnsparsity_table <- function(family, model, recipe) {
  list(kind = "table", parents = as.double(c(model$slots[family$parents], model$shared$factors)),
       given = as.double(do.call(rbind, unname(family$given))),
       counts = as.double(t(family$counts)),
       prior = table_prior(family$counts))
}

# Its counts are then means, and each cell is `informed` by a share of them.
#' @export
family_pooled.bnsparsity_table <- function(family, pooled, rows, recipe) {
  by_row <- function(values) matrix(values, ncol = ncol(family$counts), byrow = TRUE)
  counts <- by_row(pooled$estimates)
  given <- split(pooled$given, rep_len(seq_along(family$given), length(pooled$given)))
  kept <- if (length(given) > 0) do.call(order, rev(unname(given))) else 1
  kept <- kept[rowSums(counts)[kept] > 0]
  family$given[] <- lapply(given, `[`, kept)
  family$counts <- counts[kept, , drop = FALSE]
  family$informed <- by_row(pooled$precision)[kept, , drop = FALSE]
  family
}

#' @export
family_logs.bnsparsity_table <- function(family, rows, recipe) {
  new <- c(rows$columns[family$parents], rows$covariates$columns)
  known <- seq_len(nrow(family$counts))
  both <- Map(function(old, new) c(old, as.integer(new)), family$given, new)
  cells <- combination_numbers(both, length(known) + rows$count)
  places <- match(cells[length(known) + seq_len(rows$count)], cells[known], length(known) + 1)
  log(proportions(table_posterior(family), 1))[places, , drop = FALSE]
}

#' @export
family_deviance.bnsparsity_table <- function(family, parent) {
  likelihood <- function(counts) sum(counts * log(proportions(counts, 1)), na.rm = TRUE)
  without <- rowsum(family$counts, other_combinations(family, parent))
  2 * (likelihood(family$counts) - likelihood(without))
}

# The effects are on the child's mean level, with the other parents held fixed.
#' @export
family_trend.bnsparsity_table <- function(family, parent) {
  counts <- family$counts
  strata <- other_combinations(family, parent)
  sizes <- rowSums(counts)
  from_mean <- function(x) x - stats::ave(x * sizes, strata) / stats::ave(sizes, strata)
  y <- from_mean(c(counts %*% seq_len(ncol(counts))) / sizes)
  level <- family$given[[match(parent, family$parents)]]
  effects <- rowsum(sizes * y, level) / rowsum(sizes, level)
  x <- from_mean(level)
  sum(sizes * x * y) / sqrt(sum(sizes * x^2) * sum(rowsum(sizes, level) * effects^2))
}

# Each level's probability in each combination, which has a beta distribution.
#' @export
family_terms.bnsparsity_table <- function(family, tails, recipe) {
  own <- utils::head(table_posterior(family), -1)
  informed <- family[["informed"]] %||% 1
  others <- (rowSums(own) - own) * informed
  own <- own * informed
  models <- c(recipe$nodes[family$parents], recipe$covariates$columns)
  parts <- Map(function(name, model, codes) paste(name, "=", levels(model)[codes]), names(models),
               models, family$given)
  terms <- if (length(parts) == 0) "(Share)" else do.call(paste, c(unname(parts), sep = ", "))
  shares <- own / (own + others)
  term_rows(c(col(own)), terms, shares, sqrt(shares * (1 - shares) / (own + others + 1)),
            stats::qbeta(tails[[1]], own, others), stats::qbeta(tails[[2]], own, others))
}

#' @export
family_size.bnsparsity_table <- function(family, recipe) {
  prod(vapply(c(recipe$nodes[family$parents], recipe$covariates$columns), nlevels, 0L)) *
    (ncol(family$counts) - 1)
}

#' @export
family_likelihood.bnsparsity_table <- function(family) {
  sum(family$counts * log(utils::head(proportions(table_posterior(family), 1), -1)))
}

# nolint end
