# Reads the data for a graph that is to be fitted or tested.

# The user's `asked` arguments, with those that the result `x` records and the user has not `given`.
# Its `data` get the factors that `x` joined, and the levels of the `graph`.
arguments_for_graph <- function(asked, given, x, graph) {
  if (is.data.frame(asked$data) && is.null(asked[["n"]])) {
    data <- read_new_rows(asked$data, "data", result_part(x, "recipe"))
    for (node in intersect(names(graph$levels), names(Filter(is.numeric, data)))) {
      data[[node]] <- as_states(data[[node]], graph$levels[[node]], node)
    }
    asked$data <- data
  }
  replayed <- replayed_arguments(x, asked$data, given)
  c(replace(asked, names(replayed), replayed), list(has_said_id = "id" %in% given))
}

as_states <- function(values, model, node) {
  unknown <- setdiff(values[!is.na(values)], levels(model))
  if (length(unknown) > 0) {
    abort("levels", columns_phrase(node, "has", "have"), " ", quote_values(unknown, most = 4),
          ", and the graph's states are ", quote_values(levels(model)), ". Convert it with ",
          "`factor()`.", columns = node)
  }
  factor(values, levels(model), ordered = is.ordered(model))
}

refuse_absent_nodes <- function(nodes, names,
                                remedy = "Pass the table that the graph was made from.") {
  absent <- setdiff(nodes, names)
  if (length(absent) > 0) {
    abort("columns", "The graph has ", quote_names(absent), ", which `data` lacks. ", remedy,
          columns = absent)
  }
}
