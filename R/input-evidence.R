# Reads what a question says of the nodes: the values that are `given`, and those that are `set`.

# The argument of that `name` as a list, whose names are among the `nodes`.
read_node_list <- function(values, name, nodes) {
  if (length(values) > 0 && !has_own_names(values)) {
    abort("argument", "`", name, "` must be a list that names each node once, as in `list(treated ",
          "= \"yes\")`.")
  }
  unknown <- setdiff(names(values), nodes)
  if (length(unknown) > 0) {
    abort("columns", "`", name, "` names ", quote_names(unknown), ", and can only name ",
          quote_names(nodes, most = 12), ".", columns = unknown)
  }
  is_usable <- function(value) is.atomic(value) && length(value) > 0 && !any(is_blank(value))
  unusable <- names(Filter(Negate(is_usable), as.list(values)))
  if (length(unusable) > 0) {
    abort("argument", "`", name, "` has a missing value, or none, for ", quote_names(unusable),
          ". Leave out a node that is not known.", columns = unusable)
  }
  as.list(values)
}

has_own_names <- function(values) {
  (is.list(values) || is.atomic(values)) && !is.null(names(values)) && all(nzchar(names(values))) &&
    !anyDuplicated(names(values))
}

# The `values` that the argument of that `name` has for a `node`, as the kind of column that it is.
node_values <- function(values, node, name, recipe) {
  model <- recipe$numbered[[node]] %||% recipe$nodes[[node]]
  if (is.null(model)) {
    abort("constant", "`", name, "` names ", quote_names(node), ", which was constant, so the ",
          "network knows nothing of it. Leave it out.", columns = node)
  }
  if (is.factor(model) && !all(as.character(values) %in% levels(model))) {
    abort("levels", "`", name, "` has ", quote_values(setdiff(as.character(values), levels(model))),
          " for ", quote_names(node), ". Use ", enumerate(encodeString(levels(model), quote = "\""),
                                                          last = "or", most = 12), ".",
          columns = node)
  }
  if (!is.factor(model) && !is.numeric(values)) {
    abort("type", "`", name, "` must have a number for ", quote_names(node), ".", columns = node)
  }
  column_like(values, model, node)
}

# A list with one value for each node that is set. It may not be among those `asked` about.
read_set <- function(set, network, asked = NULL) {
  set <- read_node_list(set, "set", setdiff(network$nodes, earlier_nodes(network[["series"]])))
  both <- intersect(names(set), asked)
  if (length(both) > 0) {
    abort("argument", quote_names(both), " is set, so it cannot also be predicted or given.",
          columns = both)
  }
  Map(function(value, node) {
    if (length(value) != 1 || is.numeric(value) && !is.finite(value)) {
      abort("argument", "`set` must have one finite value for ", quote_names(node), ". To compare ",
            "values, make a call for each.", columns = node)
    }
    node_values(value, node, "set", network$recipe)
  }, set, names(set))
}

# The nodes that are given one of their `values`, and those that are given `limits`: some levels, or
# the two ends of a range.
read_given <- function(given, network) {
  given <- read_node_list(given, "given", network$nodes)
  given <- Map(function(values, node) {
    values <- node_values(values, node, "given", network$recipe)
    is_range <- length(values) == 2 && !is.factor(values) && values[[1]] < values[[2]]
    if (!is.factor(values) && !is_range && !is_number(values)) {
      abort("argument", "`given` must have for ", quote_names(node), " one finite number, or the ",
            "lower and then the upper end of a range, as in `c(5, Inf)`.", columns = node)
    }
    unique(values)
  }, given, names(given))
  list(values = given[lengths(given) == 1], limits = given[lengths(given) > 1])
}

# The data frame `x` with each of the `values` all down its column.
with_values <- function(x, values) {
  x[names(values)] <- lapply(values, rep, nrow(x))
  x
}

# Points out columns of `x` that are no nodes, but are spelt nearly like a node that it lacks. Names
# that differ only in their numbers are taken to be meant.
warn_of_misspelt <- function(x, network, ignored) {
  series <- network[["series"]]
  absent <- setdiff(network$nodes, c(names(x), ignored, earlier_nodes(series)))
  others <- setdiff(names(x), c(network$nodes, series$id, series$time$column,
                                covariate_sources(network$recipe$covariates)))
  if (length(absent) == 0 || length(others) == 0) {
    return(invisible())
  }
  plain <- function(names) gsub("[._ -]", "", tolower(names))
  digits <- function(names) gsub("[^0-9]", "", names)
  allowed <- pmin(nchar(plain(absent)) %/% 3, 2)
  is_near <- utils::adist(plain(absent), plain(others)) <= allowed &
    outer(digits(absent), digits(others), `==`)
  pairs <- which(is_near, arr.ind = TRUE)
  if (nrow(pairs) > 0) {
    found <- unique(others[pairs[, 2]])
    warn("misspelt", "`newdata` has ", quote_names(found, most = 6), ", which is not used, and ",
         "lacks the ", plural(length(unique(pairs[, 1])), "node"), " ",
         quote_names(unique(absent[pairs[, 1]]), most = 6), ". If that is a misspelling, rename ",
         "the column.", columns = found)
  }
}
