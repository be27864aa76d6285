# Fits a graph that is given, and not searched for.

# `asked` has the arguments of as_network(), of which the user has `given` some.
fit_graph <- function(asked, given, label) {
  x <- upgrade(asked$x)
  graph <- with_free_roots(read_graph(x))
  warn_of_lost_causes(x, "A graph that is fitted to `data`")
  refuse_unmeasured(graph)
  asked <- arguments_for_graph(asked, given, x, graph)
  if (is.data.frame(asked$data) && is.null(asked[["n"]])) {
    check_count(asked$lags, "lags", least = 0, most = limits$variables)
    refuse_absent_nodes(graph$nodes, c(names(asked$data), lag_names(names(asked$data), asked$lags)))
  }
  table <- read_data(asked, name = "data", needs(
    categories = TRUE, incomplete = TRUE, gaussian = !is.null(asked[["n"]]), least_rows = 4,
    kept = graph_nodes(graph), only = !is.null(graph$nodes)
  ))
  refuse_absent_nodes(graph_nodes(graph), node_names(table))
  refuse_cycle(as.matrix(graph$arcs), "x")
  arcs <- directed_arcs(graph, node_names(table), are_numbers(table))
  if (!inherits(x, "bn.strength")) {
    refuse_new_colliders(graph, arcs)
  }
  refuse_constant_ends(unlist(arcs), table, "x")
  if ("lags" %in% given) {
    refuse_arcs_into_given(arcs$to, table, "x")
  }
  # A fit keeps repeated rows, which a bootstrap may have drawn.
  table <- with_discounts(table, table_to_search(examine_rows(table, asked$independent))$discounts)
  inform_of_related_rows(table, table)
  network <- table_network(table, arcs)
  ranked <- if (is.null(asked$transform)) result_part(x, "transformed")
  network$transformed <- intersect(table$names, ranked %||% columns_to_rank(table, asked$transform))
  network$undirected <- if (inherits(x, "bnsparsity_network")) undirected_arcs(x) else graph$edges
  fields <- data_fields(table, label)
  network <- fit_networks(list(replace(network, names(fields), fields)), table,
                          is_plain = wants_plain(asked$transform, table))[[1]]
  if (is_numeric_table(table)) {
    check_fitted(network)
  }
  with_choice_of(network, x)
}

# The fitted `network`, with the record of the search that chose the graph `x`, if it has been
# fitted to the very same rows. Its intervals must then still allow for that choice.
with_choice_of <- function(network, x) {
  slopes <- function(own) lapply(own[["families"]], `[[`, "coefficients")
  is_same <- inherits(x, "bnsparsity_network") && isTRUE(all.equal(slopes(x), slopes(network)))
  if (is_same) {
    network$price <- x[["price"]]
    network$whitelist <- x[["whitelist"]]
  }
  network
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
