# What assess_sparsity() estimates: the profile, the limit to suggest, and the network within it.

# The most that descent_work() may be, for numeric tables and for others. The first is reached at
# 500 variables. The second also counts rows, which can be thinned.
search_budget <- c(numeric = 7.5e8, other = 5e8)

# The most cells that the Gaussian folds go through.
profile_cells <- 2e7

# The `profile`, the `network` under no limit and the `networks` under each, as far as they can be
# had, and a `note` on what was left out.
estimate_parents <- function(table, lists, fields) {
  left_out <- function(why) list(note = paste0("No search ran: ", why, "."))
  rows <- min(table$rows, rows_to_search(table))
  if (table$n < profile_rows) {
    return(left_out("there are too few rows"))
  }
  if (rows < min(table$rows, least_thinned)) {
    return(left_out("it is past its budget here, so run sparsity_profile() itself"))
  }
  searched <- thinned(table, rows)
  fields$n <- searched$n
  plan <- profile_plan(searched, NULL, NULL, lists, 5, transform_for_shape(searched))
  if (!table$has_rows) {
    return(estimate_without_rows(table, plan, fields))
  }
  estimated <- run_profile(searched, plan, fields)
  notes <- c(
    if (rows < table$rows) paste0("The search used ", thinned_text(rows), "."),
    if (is_numeric_table(table) && length(estimated$network$transformed) > 0) {
      "Skewed columns were searched as normal scores (by rank)."
    },
    if (is.null(estimated$profile)) paste("The limits have no prices:", unpriced_text)
  )
  c(estimated, list(note = if (length(notes) > 0) paste(notes, collapse = " ")))
}

unpriced_text <- "held-out rows have levels of the covariates that the other rows lack."

estimate_without_rows <- function(table, plan, fields) {
  within <- function(limit) {
    plan$limit <- min(limit, plan$limit)
    run_network_search(table, plan, limit, fields)
  }
  allows_tree <- !anyDuplicated(plan$whitelist[, 2])
  list(
    network = within(Inf), networks = if (allows_tree) list("1" = within(1)),
    note = "A covariance matrix has no rows to hold out."
  )
}

rows_to_search <- function(table) {
  if (is_factor_table(table)) {
    floor(table$rows * search_budget[["other"]] / descent_work(table))
  } else if (descent_work(table) <= search_budget[["numeric"]]) {
    floor(profile_cells / coded_width(table))
  } else {
    0
  }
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

# The best network within `limit`. Only a limit of 1 can be below the estimate.
suggested_network <- function(limit, estimated) {
  network <- estimated$network
  if (isTRUE(in_degree(network) > limit)) {
    return(estimated$networks[["1"]])
  }
  if (!is.null(network)) {
    network[c("max_parents", "limit")] <- list(limit, min(limit, network$limit))
  }
  network
}
