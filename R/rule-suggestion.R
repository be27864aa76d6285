# What assess_sparsity() estimates: the profile, the limit to suggest, and the network within it.

# The `profile`, the `network` under no limit and the `networks` under each, as far as they can be
# had, and a `note` on what was left out. If a tree `is_refuted`, also any network under `hidden`
# causes. It has the table that was `searched`, by that `plan`.
estimate_parents <- function(table, lists, fields, is_refuted = FALSE) {
  if (table$n < profile_rows) {
    return(list(note = "No search ran: there are too few rows."))
  }
  rows <- min(table$rows, rows_to_search(table))
  if (rows < min(table$rows, least_thinned)) {
    return(list(note = "No search ran: it is past its budget here."))
  }
  searched <- if (table$has_rows) thinned(table, rows) else table
  searched <- with_ordered_scores(searched)
  fields$n <- searched$n
  plan <- profile_plan(searched, lists, allowance = budgets[["search"]],
                       for_logits = budgets[["logits"]])
  estimated <- if (table$has_rows) found_profile(run_search(searched, plan), fields) else
    estimate_without_rows(table, plan, fields)
  warn_of_determined(searched, estimated$network$arcs)
  hidden <- if (is_refuted && !estimated$network$stopped) estimate_causes(searched, lists, fields)
  c(estimated, list(note = search_note(estimated, searched, table), hidden = hidden$network,
                    are_causes_cut = isTRUE(hidden$is_cut), searched = searched, plan = plan))
}

search_note <- function(estimated, searched, table) {
  notes <- c(
    if (searched$rows < table$rows) paste0("The search used ", thinned_text(searched$rows), "."),
    if (estimated$network$stopped) {
      "The search stopped at its budget, with the best network so far."
    } else if (!table$has_rows) {
      "A covariance matrix has no rows to hold out."
    } else if (isTRUE(estimated$is_cut)) {
      "Comparing the limits on held-out rows is past the budget here."
    } else if (is.null(estimated$profile)) {
      paste("The limits were not compared:", unpriced_text)
    } else if (estimated$is_by_lines) {
      "The limits were compared as linear networks: more is past the budget here."
    }
  )
  if (length(notes) > 0) paste(notes, collapse = " ")
}

unpriced_text <- "held-out rows have levels of the covariates that the other rows lack."

estimate_without_rows <- function(table, plan, fields) {
  within <- function(limit) {
    plan[c("goal", "limit")] <- list("network", min(limit, plan$limit))
    found_networks(run_search(table, plan), fields, limit)[[1]]
  }
  allows_tree <- !anyDuplicated(plan$whitelist[, 2])
  list(network = within(Inf), networks = if (allows_tree) list("1" = within(1)))
}

# The row of a profile for one parent a node. There is none if the whitelist needs more.
tree_row <- function(profile) {
  profile$limits[profile$limits$max_parents == 1, ]
}

# The `estimate` or, if a smaller limit clearly predicts better, the largest that is not so beaten.
unbeaten_limit <- function(estimate, profile) {
  limits <- profile$limits[profile$limits$max_parents <= estimate, ]
  is_unbeaten <- limits$loss <= 2 * limits$se
  gives_way <- any(is_unbeaten) && any(limits$max_parents[!is_unbeaten] == estimate)
  if (gives_way) max(limits$max_parents[is_unbeaten]) else estimate
}

# Whether the search took the data as the Gaussian tests do: as linear, unranked and independent.
is_as_tested <- function(network) {
  !any(network[["is.bent"]], length(network[["transformed"]]) > 0, network[["discount"]] > 1)
}

# `required` is the most parents that the whitelist gives a node.
suggest_limit <- function(verdict, bounds, estimated, required) {
  tree <- tree_row(estimated$profile)
  estimate <- unbeaten_limit(in_degree(estimated$network), estimated$profile)
  tree_costs <- isTRUE(estimate > 1) &&
    (isTRUE(tree$loss > tree$se) || isTRUE(estimated[["missed"]]$estimate[1] > close_share))
  if (verdict == "not refuted" && !tree_costs && required <= 1) {
    return(1L)
  }
  linear <- if (is_as_tested(estimated$network)) bounds$linear.bound
  as.integer(max(bounds$bound, linear, estimate, required, na.rm = TRUE))
}

# The printed call of best_network() follows set.seed() with this, where its search is random.
suggested_seed <- 1

# The `network` within `limit`, and whether the printed call of best_network() `repeats` it.
#
# The profile's searches are briefer than that call's, and can point an undirected edge the other
# way. So the call's own search runs last. It cannot if the profile had fewer than the table's
# `rows`, or if it is past its budget.
suggested_network <- function(limit, estimated, lists, rows) {
  network <- profile_network(limit, estimated)
  searched <- estimated$searched
  is_dear <- any(estimated$network$stopped, estimated$is_cut, estimated$is_by_lines)
  if (is.null(network) || is_dear || searched$rows < rows) {
    return(list(network = network, repeats = FALSE))
  }
  plan <- with_own_seed(seed = suggested_seed, search_plan(
    searched, lists, limit, estimated$plan$score,
    allowance = budgets[["suggested"]], for_logits = budgets[["logits"]]
  ))
  fields <- network[intersect(c("data.name", "n", "dropped", "discount", "left.out"),
                              names(network))]
  # The profile has given any warning that this would.
  own <- suppressWarnings(
    found_networks(run_search(searched, plan), fields, limit)[[1]],
    paste0("bnsparsity_warning_", c("convergence", "approximate", "uninformed"))
  )
  list(network = if (own$stopped) network else own, repeats = !own$stopped)
}

# The profile's best network within `limit`.
profile_network <- function(limit, estimated) {
  network <- estimated$network
  if (isTRUE(in_degree(network) > limit)) {
    return(estimated$networks[[as.character(limit)]])
  }
  if (!is.null(network)) {
    network[c("max_parents", "limit")] <- list(limit, min(limit, network$limit))
  }
  network
}
