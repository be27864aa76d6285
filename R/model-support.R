# The values that a number can take. Draws and predictions keep to them.

# The names of the numbers that are `whole`, and of the `amounts`, which are never negative.
support_of <- function(ranges) {
  list(whole = colnames(ranges)[ranges["is_whole", ] == 1],
       amounts = colnames(ranges)[ranges["least", ] >= 0])
}

# The `values` of a `node`, with none negative if it is an amount.
within_support <- function(values, node, recipe) {
  if (node %in% recipe[["support"]]$amounts) pmax(values, 0) else values
}

# The same for values that stand for observations, as draws and quantiles do.
as_observed <- function(values, node, recipe) {
  within_support(if (node %in% recipe[["support"]]$whole) round(values) else values, node, recipe)
}
