# What predict() gives: one node in each of some rows, or the rows with their gaps filled.

# `tails` are the probabilities at the ends of an interval, if one is wanted.
predict_node <- function(network, node, rows, type, tails) {
  if (node %in% names(network$recipe$constants)) {
    return(rep(network$recipe$constants[[node]], rows$count))
  }
  found <- node_posterior(network, node, rows, tails)
  model <- network$recipe$nodes[[node]]
  if (type == "prob" || length(tails) > 0) {
    return(structure(found, dimnames = list(rows$names, levels(model) %||% c("fit", "lwr", "upr"))))
  }
  from_numbered(likeliest(found, model), node, network$recipe)
}

likeliest <- function(posterior, model) {
  if (is.factor(model)) level_column(max.col(posterior, "first"), model) else posterior[, 1]
}

# A column that has no gaps is left as it is.
filled_rows <- function(network, newdata, rows) {
  x <- read_new_rows(newdata, "newdata")
  for (node in names(Filter(anyNA, rows$given))) {
    values <- rows$given[[node]]
    gaps <- which(is.na(values))
    values[gaps] <- likeliest(node_posterior(network, node, rows_of(rows, gaps)), values)
    x[[node]] <- as_kind_of(from_numbered(values, node, network$recipe), x[[node]])
  }
  for (node in names(network$recipe$constants)) {
    x[[node]] <- x[[node]] %||% rep(NA, nrow(x))
    if (anyNA(x[[node]])) {
      x[[node]] <- as_kind_of(rep(network$recipe$constants[[node]], nrow(x)), x[[node]])
    }
  }
  x
}

# Text and logical columns stay so.
as_kind_of <- function(values, given) {
  is_logical <- is.logical(given) && is.factor(values) &&
    all(levels(values) %in% c("TRUE", "FALSE"))
  if (is_logical) as.logical(values) else if (is.character(given)) as.character(values) else values
}
