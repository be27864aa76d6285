# The definitions of the statistics for k parents, by brute force.

sets_of <- function(items, size) {
  lapply(combn(length(items), size, simplify = FALSE), function(i) items[i])
}

orders_of <- function(items) {
  if (length(items) == 1) {
    return(list(items))
  }
  do.call(c, lapply(items, function(i) lapply(orders_of(setdiff(items, i)), c, i)))
}

# The greatest sum of `term(node, parents)` over all acyclic graphs with at most k parents.
best_over_graphs <- function(p, k, term) {
  sizes <- seq_len(min(k, p - 1))
  sets <- c(list(integer()), do.call(c, lapply(sizes, sets_of, items = seq_len(p))))
  terms <- outer(seq_len(p), seq_along(sets), Vectorize(function(j, s) {
    if (j %in% sets[[s]]) -Inf else term(j, sets[[s]])
  }))
  max(vapply(orders_of(seq_len(p)), function(order) {
    last <- vapply(sets, function(set) max(match(set, order), 0), 0)
    sum(vapply(seq_len(p), function(place) max(terms[order[[place]], last < place]), 0))
  }, 0))
}

node_likelihood <- function(x, node, parents) {
  residuals <- lm.fit(cbind(1, as.matrix(x)[, parents]), x[, node])$residuals
  -nrow(x) / 2 * (log(2 * pi * mean(residuals^2)) + 1)
}

# The least need in `set`, for `evidence(node, other, parents)` among p variables.
least_need <- function(set, p, k, evidence) {
  min(vapply(set, function(j) {
    min(vapply(sets_of(setdiff(seq_len(p), j), k), function(parents) {
      max(0, vapply(setdiff(set, c(j, parents)), evidence, 0, node = j, parents = parents))
    }, 0))
  }, 0))
}

peeled <- function(p, k, evidence) {
  sets <- do.call(c, lapply((k + 2):p, sets_of, items = seq_len(p)))
  max(vapply(sets, least_need, 0, p, k, evidence))
}

partial_correlation <- function(x) {
  r <- cor(x)
  function(node, other, parents) {
    abs(cov2cor(solve(r[c(node, other, parents), c(node, other, parents)]))[1, 2])
  }
}

table_likelihood <- function(x, node, parents) {
  counts <- table(x[[node]], do.call(paste, c(list(character(nrow(x))), x[parents])))
  sum(counts * log(proportions(counts, 2)), na.rm = TRUE)
}
