# The independences that a graph implies, and what the core measures of them.
#
# A *claim* says that its `node` is independent of each of the `others`, `given` some nodes. All are
# places in the table.

# The `claims` of the graph with these `arcs`, with each node's `parents` and their `order`. The
# first so many of its `nodes` are `measured`.
graph_claims <- function(nodes, arcs, measured) {
  graph <- ordered_graph(nodes, arcs)
  c(list(claims = unwrap(rs_claims(graph$parents, graph$order, measured))), graph)
}

# Those `parents` and their `order`. Where the arcs leave the order open the names settle it, so
# that the table's own order does not.
ordered_graph <- function(nodes, arcs) {
  network <- list(nodes = sort(nodes, method = "radix"), weights = diag(0, length(nodes)))
  network$weights[arc_places(network, arcs)] <- 1
  places <- arc_places(list(nodes = nodes), arcs)
  list(parents = lapply(unname(split(places[, 1], factor(places[, 2], seq_along(nodes)))), sort),
       order = match(network$nodes[causal_order(with_arcs(network))], nodes))
}

# The `evidence` and the `p_values` of each pair in the `claims`, by the local or the robust `test`.
measure_claims <- function(test, table, claims) {
  job <- evidence_job(test, table, claims, jobs = list(
    robust = rs_robust_claims_job, gaussian = rs_gaussian_claims_job,
    incomplete = rs_incomplete_claims_job
  ))
  run_job(job, "Testing the pairs", table$names)
}

# The `statistic` and the `log_p_value` of a graph from graph_claims(), whose nodes are all
# measured.
graph_deviance <- function(table, implied, discount) {
  unwrap(rs_graph_deviance(table$handle, implied$parents, implied$order, discount), table$names)
}

# The sign-flip test of such a `graph` or, if that is NULL, of a tree. The rows count for
# 1 / `discount` of their number or, if the table `is_series`, perhaps for less.
run_flips <- function(table, graph, discount, is_series) {
  job <- rs_flips_job(table$data, table$rows, covariate_basis(table), as.list(graph), discount,
                      is_series, thread_count())
  found <- run_job(job, "Flipping the residuals", table$names)
  list(statistic = c("squared r over chance" = found$statistic),
       p.value = max(found$p_value, .Machine$double.xmin))
}
