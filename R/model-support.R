# The values that a number can take. Draws and predictions keep to them.

# The names of the table's numbers that are `whole`, and of the `amounts`, which are never negative.
# An amount that never passes 1 or 100 has that among the `caps`, if its values crowd up to there.
support_of <- function(table, ranges) {
  amounts <- ranges[, ranges["least", ] >= 0, drop = FALSE]
  caps <- stats::setNames(ifelse(amounts["most", ] <= 1, 1, 100), colnames(amounts))
  is_capped <- function(node) {
    values <- table_column(table, match(node, table$names))
    mean(values > 0.9 * caps[[node]], na.rm = TRUE) >= 0.05
  }
  near <- names(caps)[amounts["most", ] <= caps & amounts["most", ] > 0.95 * caps]
  list(whole = colnames(ranges)[ranges["is_whole", ] == 1], amounts = colnames(amounts),
       caps = caps[Filter(is_capped, near)])
}

# The `values` of a `node`, within the ends that it has if it is an amount.
within_support <- function(values, node, recipe) {
  support <- recipe[["support"]]
  if (!node %in% support$amounts) {
    return(values)
  }
  pmin(pmax(values, 0), min(support$caps[node], Inf, na.rm = TRUE))
}

# The same for values that stand for observations, as draws and quantiles do.
as_observed <- function(values, node, recipe) {
  within_support(if (node %in% recipe[["support"]]$whole) round(values) else values, node, recipe)
}

# The two `ends` of a range that is given of a `node`, widened to where its draws are rounded. It is
# refused if the node's `family` has no value there.
observed_range <- function(ends, node, family, recipe) {
  support <- recipe[["support"]]
  is_whole <- node %in% support$whole
  inner <- if (is_whole) c(ceiling(ends[[1]]), floor(ends[[2]])) else ends
  reach <- within_support(c(-Inf, Inf), node, recipe)
  if (has_atoms(family)) {
    outer <- family$shape$atoms[c(1, length(family$shape$atoms))]
    outer <- as_observed(from_scores(recipe$scales[[node]], outer), node, recipe)
    reach <- ifelse(is.na(outer), reach, outer)
  }
  if (max(inner[[1]], reach[[1]]) > min(inner[[2]], reach[[2]])) {
    abort("evidence", "The network gives ", quote_names(node), " no value in that range. Its ",
          if (is_whole) "whole ", "values run from ", format(reach[[1]]), " to ",
          format(reach[[2]]), ".", columns = node)
  }
  ifelse(c(inner[[1]] <= reach[[1]], inner[[2]] >= reach[[2]]), c(-Inf, Inf),
         inner + is_whole * c(-0.49, 0.49))
}
