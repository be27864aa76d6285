# Runs a planned search in the core, and makes networks and profiles of what it finds.

# `fields` are a result's `data.name`, `n` and `dropped`.
run_network_search <- function(table, plan, max_parents, fields) {
  job <- if (has_sample(table)) {
    rs_gaussian_network_job(table$handle, plan)
  } else {
    rs_mixed_network_job(core_columns(table), table$rows, core_levels(table), table$p, plan)
  }
  found_network(run_job(job, "Searching networks", table$names), table, plan, max_parents, fields)
}

run_profile <- function(table, plan, fields) {
  job <- if (has_sample(table)) {
    rs_gaussian_profile_job(table$handle, table$data, table$rows, plan)
  } else {
    rs_mixed_profile_job(core_columns(table), table$rows, core_levels(table), table$p, plan)
  }
  found <- run_job(job, "Pricing the limits", table$names)
  network <- function(graph, limit) found_network(graph, table, plan, limit, fields)
  is_clear <- found$gain[[1]] > 2 * found$gain[[2]]
  limits <- list2DF(list(
    max_parents = as.integer(found$limits), arcs = lengths(lapply(found$graphs, `[[`, "to")),
    score = vapply(found$graphs, `[[`, 0, "score"), loss = found$loss, se = found$se,
    kept = 1 - found$loss / if (is_clear) found$gain[[1]] else NA
  ))
  structure(
    c(
      list(
        estimate = max(tabulate(found$free$to, table$p)), limits = limits,
        networks = stats::setNames(Map(network, found$graphs, found$limits), found$limits),
        network = network(found$free, Inf), gain = c(mean = found$gain[[1]], se = found$gain[[2]]),
        score = plan$score, folds = max(plan$folds) + 1
      ),
      fields
    ),
    class = "bnsparsity_profile"
  )
}

# The core's `graph` as a network, in which the table's constant columns stand alone.
found_network <- function(graph, table, plan, max_parents, fields) {
  nodes <- node_names(table)
  places <- match(table$names, nodes)
  weights <- matrix(0, length(nodes), length(nodes), dimnames = list(nodes, nodes))
  weights[cbind(places[graph$from], places[graph$to])] <- if (has_sample(table)) graph$weight else 1
  if (has_sample(table)) {
    network <- as_network(weights)
    network$sd <- replace(numeric(length(nodes)), places, graph$sd)
    network$intercept[-places] <- table$constants
    network$intercept[places] <- graph$intercept
  } else {
    network <- structure(
      list(nodes = nodes, weights = weights, factors = table$names[table$kinds != "numeric"]),
      class = "bnsparsity_network"
    )
  }
  more <- c(
    list(
      score = stats::setNames(graph$score, plan$score), max_parents = max_parents[[1]],
      limit = min(max_parents, plan$limit), complete = graph$complete,
      constant = as.character(names(table$constants))
    ),
    fields
  )
  network[names(more)] <- more
  network
}
