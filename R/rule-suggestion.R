# What assess_sparsity() estimates: the profile, the limit to suggest, and the network within it.

# The most that descent_work() may be, with and without a Gaussian sample. The first is reached at
# 500 variables. The second also counts rows, which can be thinned.
search_budget <- c(gaussian = 7.5e8, other = 5e8)

# The most cells that the Gaussian folds go through.
profile_cells <- 2e7

# The `profile` and the `network` under no limit, as far as they can be had, and a `note` on what
# was left out.
estimate_parents <- function(table, lists, fields) {
  rows <- rows_to_search(table)
  if (rows < min(table$rows, least_thinned)) {
    return(list(note = "The search is past its budget here: run sparsity_profile() itself."))
  }
  score <- choose_score(NULL, table)
  if (!table$has_rows) {
    network <- run_network_search(table, profile_plan(table, NULL, score, lists, 1), Inf, fields)
    return(list(network = network, note = "A covariance matrix has no rows to hold out."))
  }
  if (table$rows < profile_rows) {
    return(list(note = "There are too few rows to hold any out."))
  }
  searched <- thinned(table, rows)
  fields$n <- searched$n
  profile <- run_profile(searched, profile_plan(searched, NULL, score, lists, 5), fields)
  note <- if (rows < table$rows) paste0("The search used ", thinned_text(rows), ".")
  list(profile = profile, network = profile$network, note = note)
}

rows_to_search <- function(table) {
  rows <- if (!has_sample(table)) {
    table$rows * search_budget[["other"]] / descent_work(table)
  } else if (descent_work(table) <= search_budget[["gaussian"]]) {
    profile_cells / table$p
  } else {
    0
  }
  min(table$rows, floor(rows))
}

in_degree <- function(network) {
  if (!is.null(network)) max(colSums(network$weights != 0))
}

# The row of a profile for one parent a node. There is none if the whitelist needs more.
tree_row <- function(profile) {
  profile$limits[profile$limits$max_parents == 1, ]
}

# `required` is the most parents that the whitelist gives a node.
suggest_limit <- function(verdict, bounds, estimated, required) {
  tree <- tree_row(estimated$profile)
  estimate <- in_degree(estimated$network)
  tree_costs <- isTRUE(estimate > 1) && isTRUE(tree$loss > tree$se)
  if (verdict == "not refuted" && !tree_costs && required <= 1) {
    return(1L)
  }
  as.integer(max(bounds$bound, bounds$linear.bound, estimate, required, na.rm = TRUE))
}

# The best network within `limit`.
suggested_network <- function(limit, estimated, table, lists, fields) {
  network <- estimated$network
  if (is.null(network)) {
    return(NULL)
  }
  if (in_degree(network) <= limit) {
    network[c("max_parents", "limit")] <- list(limit, min(limit, network$limit))
    return(network)
  }
  known <- estimated$profile$networks[[as.character(limit)]]
  if (!is.null(known)) {
    return(known)
  }
  run_network_search(table, search_plan(table, limit, names(network$score), lists), limit, fields)
}
