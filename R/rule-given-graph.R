# Fits a graph that is given, and not searched for.

# `asked` has the arguments of as_network(), of which the user has `given` some.
fit_graph <- function(asked, given, label) {
  x <- asked$x
  graph <- read_graph(x)
  warn_of_lost_causes(x, "A graph that is fitted to `data`")
  refuse_unmeasured(graph)
  asked$x <- if (is.data.frame(asked$data)) read_new_rows(asked$data, "data") else asked$data
  replayed <- replayed_arguments(x, asked$x, given)
  asked[names(replayed)] <- replayed
  if (is.data.frame(asked$x) && is.null(asked$n)) {
    check_count(asked$lags, "lags", least = 0, most = limits$variables)
    refuse_absent_nodes(graph$nodes, c(names(asked$x), lag_names(names(asked$x), asked$lags)))
    asked$x <- graph_columns(graph, asked$x, Filter(function(own) inherits(own, "formula"), asked))
  }
  problem <- read_problem(asked, label, least_rows = 4, gaussian = !is.null(asked$n),
                          name = "data")
  table <- problem$table
  refuse_absent_nodes(graph_nodes(graph), node_names(table))
  refuse_cycle(as.matrix(graph$arcs), "x")
  arcs <- directed_arcs(graph, node_names(table), are_numbers(table))
  refuse_constant_ends(unlist(arcs), table, "x")
  if ("lags" %in% given) {
    refuse_arcs_into_given(arcs$to, table, "x")
  }
  network <- table_network(table, arcs)
  network$transformed <- columns_to_rank(problem, result_part(x, "transformed"))
  network$undirected <- if (inherits(x, "bnsparsity_network")) undirected_arcs(x) else graph$edges
  network[names(problem$fields)] <- problem$fields
  network <- fit_networks(list(network), table)[[1]]
  if (is_numeric_table(table)) {
    check_fitted(network)
  }
  warn_of_related_rows(table, problem$independent, network)
  network
}

# The columns to take by their ranks: those that a search would, or else those that it `did`.
columns_to_rank <- function(problem, did) {
  table <- problem$table
  if (is.null(problem$transform) || choose_transform(problem$transform, table) == "none") {
    return(intersect(table$names, as.character(if (is.null(problem$transform)) did)))
  }
  table <- with_ordered_scores(with_discounts(table))
  plan <- with_own_seed(search_plan(table, problem$lists, transform = "auto"))
  intersect(table$names, c(ranked_numbers(table, plan), table$by_scores))
}

refuse_unmeasured <- function(graph) {
  nodes <- unique(c(graph$unmeasured, unlist(graph$shared, use.names = FALSE)))
  if (length(nodes) > 0) {
    abort("arcs", "The graph has an unmeasured node or a `<->` edge, at ", quote_names(nodes),
          ". It cannot be fitted, since the weights would be confounded. `graph_test()` can test ",
          "it.", columns = nodes)
  }
}

undirected_arcs <- function(network) {
  arcs <- as.data.frame(network)
  arcs[arcs$directed %in% FALSE, 1:2]
}
