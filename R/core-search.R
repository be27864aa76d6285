# Runs a planned search in the core, and makes networks and profiles of what it finds.

# The `plan` with the table that it is for, as the core reads them.
core_plan <- function(table, plan) {
  c(plan, list(
    p = as.double(table$p), rows = as.double(table$rows), sample = table$handle,
    columns = searched_columns(table), levels = as.double(searched_levels(table)),
    is_number = as.double(table$kinds == "numeric"), discounts = table$discounts %||% numeric(),
    blocks = as.double(row_blocks(table) - 1),
    basis = if (plan$kind == "blocks") covariate_basis(table) else numeric()
  ))
}

# Whether each of the `ordered` columns is best taken as its normal scores. The core gets both
# forms.
suit_scores <- function(table, ordered) {
  levels <- replace(table$levels, table$levels > most_levels, 0)
  job <- rs_ordered_job(list(
    columns = c(table$data, lapply(table$data[ordered], ranked_scores)),
    levels = c(levels, 0 * ordered), p = as.double(table$p + length(ordered)),
    rows = as.double(table$rows), basis = covariate_basis(table), ordered = as.double(ordered),
    threads = as.double(thread_count())
  ))
  run_job(job, "Comparing the forms of ordered columns")$suits == 1
}

# `fields` are a result's `data.name`, `n` and `dropped`.
run_network_search <- function(table, plan, max_parents, fields) {
  found <- run_job(rs_network_job(core_plan(table, plan)), "Searching networks", table$names)
  found_networks(list(found), max_parents, list(table = table, plan = plan), fields)[[1]]
}

# The `network` under no limit, the `networks` under each, and the `profile` if they have prices.
# If not, `is_cut` says whether that is because the plan's allowance ran out.
run_profile <- function(table, plan, fields) {
  found <- run_job(rs_profile_job(core_plan(table, plan)), "Comparing the limits", table$names)
  found_profile(found, list(table = table, plan = plan), fields)
}

# The same from what the core has `found`.
found_profile <- function(found, searched, fields) {
  plan <- searched$plan
  networks <- found_networks(c(found$graphs, list(found$free)), c(found$limits, Inf), searched, fields)
  learned <- list(networks = stats::setNames(utils::head(networks, -1), found$limits),
                  network = networks[[length(networks)]])
  if (length(found$gain) == 0) {
    return(c(learned, list(is_cut = found$is_cut)))
  }
  profile <- c(
    list(estimate = in_degree(learned$network), limits = priced_limits(found, learned$networks)),
    learned,
    list(
      gain = c(mean = found$gain[[1]], se = found$gain[[2]]), score = plan$score,
      folds = max(plan$folds) + 1
    ),
    fields
  )
  c(learned, list(profile = structure(profile, class = "bnsparsity_profile")))
}

priced_limits <- function(found, networks) {
  is_clear <- found$gain[[1]] > 2 * found$gain[[2]]
  list2DF(list(
    max_parents = as.integer(found$limits),
    arcs = vapply(unname(networks), function(network) nrow(network$arcs), 0L),
    score = vapply(found$graphs, `[[`, 0, "score"), loss = found$loss, se = found$se,
    kept = if (is_clear) 1 - found$loss / found$gain[[1]] else rep(NA_real_, length(found$loss))
  ))
}

# The number of halves that have each arc, as a matrix with a row and a column for each node.
run_stability <- function(table, plan) {
  found <- run_job(rs_stability_job(core_plan(table, plan)), "Searching halves", table$names)
  found_counts(found, table)
}

found_counts <- function(found, table) {
  warn_of_unsettled(found$unsettled > 0, paste(" in", counted(found$unsettled, "half", "halves")))
  nodes <- node_names(table)
  places <- match(table$names, nodes)
  counts <- matrix(0, length(nodes), length(nodes), dimnames = list(nodes, nodes))
  replace(counts, cbind(places[found$from], places[found$to]), found$count)
}

# Whether every network that is equivalent to that of `arcs`, and keeps the `fixed` ones, has each.
are_directed <- function(nodes, arcs, fixed) {
  unwrap(rs_directed_arcs(length(nodes), match(arcs$from, nodes), match(arcs$to, nodes),
                          which(fixed))) == 1
}
