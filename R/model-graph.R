# Fits a graph that is given, and not searched for.

fit_graph <- function(x, data, label, covariates, weights, na.action, id) {
  graph <- read_graph(x)
  warn_of_lost_causes(x, "A graph that is fitted to `data`")
  series <- if (inherits(x, "bnsparsity_network")) x[["series"]] else attr(x, "series")
  lags <- series$lags %||% 0
  check_relations(id, lags, FALSE, weights = weights)
  check_same_id(series, id)
  if (is.data.frame(data) && !is.null(graph$nodes)) {
    formulas <- Filter(function(value) inherits(value, "formula"), list(covariates, weights, id))
    data <- read_new_rows(data, "data")
    refuse_absent_nodes(graph$nodes, c(names(data), lag_names(names(data), lags)))
    data <- data[names(data) %in% c(graph$nodes, unlist(lapply(formulas, all.vars)))]
  }
  wanted <- needs(categories = TRUE, incomplete = TRUE, gaussian = FALSE, least_rows = 4)
  table <- read_data(data, wanted, covariates = covariates, na.action = na.action,
                     weights = weights, id = id, lags = lags)
  nodes <- node_names(table)
  refuse_absent_nodes(c(graph$nodes, unlist(graph[c("arcs", "edges")])), nodes)
  refuse_cycle(as.matrix(graph$arcs), "x")
  arcs <- directed_arcs(graph, nodes, are_numbers(table))
  refuse_constant_ends(unlist(arcs), table, "x")
  is_network <- inherits(x, "bnsparsity_network")
  network <- table_network(table, arcs)
  network$transformed <- intersect(table$names, as.character(if (is_network) x[["transformed"]]))
  network$undirected <- if (is_network) undirected_arcs(x) else graph$edges
  fields <- data_fields(table, label)
  network[names(fields)] <- fields
  network <- fit_networks(list(network), table)[[1]]
  if (is_numeric_table(table)) check_fitted(network)
  network
}

# Without `id`, lags would cross the units that the graph was learned in.
check_same_id <- function(series, id) {
  if (isTRUE(series$in_units) && is.null(id)) {
    abort("id", "The graph's earlier values were taken within units. Pass `id` again.")
  }
}

refuse_absent_nodes <- function(nodes, names) {
  absent <- setdiff(nodes, names)
  if (length(absent) > 0) {
    abort("columns", "The graph has ", quote_names(absent), ", which `data` lacks. Pass the table ",
          "that the graph was made from.", columns = absent)
  }
}

undirected_arcs <- function(network) {
  arcs <- as.data.frame(network)
  arcs[arcs$directed %in% FALSE, 1:2]
}

# A network of the table's columns with these `arcs`, whose weights are all 1. Its constant columns
# stand alone.
table_network <- function(table, arcs) {
  nodes <- node_names(table)
  places <- arc_places(list(nodes = nodes), arcs)
  p <- length(nodes)
  weights <- replace(matrix(0, p, p, dimnames = list(nodes, nodes)), places, 1)
  network <- if (is_numeric_table(table)) {
    new_network(weights, 1, 0, rep_len(glm_families, p), rep_len(node_curves, p))
  } else {
    structure(list(nodes = nodes, weights = weights, factors = nodes[!are_numbers(table)]),
              class = "bnsparsity_network")
  }
  network$constant <- as.character(names(table$constants))
  network$series <- table[["series"]]
  network$units <- if (has_units(table)) count_units(table)
  with_arcs(network, places)
}
