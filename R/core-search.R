# Runs a planned search in the core.

# The `plan` with the table that it is for, as the core reads them.
core_plan <- function(table, plan) {
  c(plan, list(
    p = as.double(table$p), rows = as.double(table$rows), sample = table$handle,
    columns = searched_columns(table), levels = as.double(searched_levels(table)),
    is_number = as.double(table$kinds == "numeric"), discounts = pair_discounts(table),
    is_dynamic = as.double(is_dynamic(table)),
    blocks = as.double(row_blocks(table) - 1),
    basis = if (plan$kind == "blocks") covariate_basis(table) else numeric()
  ))
}

# Searches the `table` by the `plan`, for its `goal`. It gives both back, with what was `found`.
# Under hidden causes it also has the numbers that were `tried`, the `number` that was chosen, and
# whether the allowance `is_cut` short. Nothing is found if that number is 0.
run_search <- function(table, plan) {
  has_causes <- !is.null(plan[["causes"]])
  jobs <- switch(plan$goal,
    network = list(rs_network_job, rs_hidden_network_job, "Searching networks"),
    profile = list(rs_profile_job, rs_hidden_profile_job, "Comparing the limits"),
    stability = list(rs_stability_job, rs_hidden_stability_job, "Searching halves")
  )
  plan$shapes <- plan$shapes * !has_causes
  label <- if (has_causes) "Looking for hidden causes" else jobs[[3]]
  answer <- run_job(jobs[[1 + has_causes]](core_plan(table, plan)), label, table$names)
  if (!has_causes) {
    return(list(table = table, plan = plan, found = answer))
  }
  c(list(table = table, plan = plan, found = answer$found), answer$causes[c("number", "is_cut")],
    list(tried = tried_numbers(answer$causes, table)))
}

tried_numbers <- function(causes, table) {
  list2DF(list(
    causes = seq_along(causes$score) - 1L, score = causes$score, arcs = as.integer(causes$arcs),
    max_parents = as.integer(causes$max_parents),
    held_out = replace(causes$held_out, is.nan(causes$held_out), NA),
    observed = c(NA, table$names)[causes$observed + 1]
  ))
}

# The names of the numbers that the `plan` takes by their ranks.
ranked_numbers <- function(table, plan) {
  table$names[run_job(rs_scales_job(core_plan(table, plan)), "Comparing the scales")$transformed]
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

# Whether every network that is equivalent to that of `arcs`, and keeps the `fixed` ones, has each.
are_directed <- function(nodes, arcs, fixed) {
  unwrap(rs_directed_arcs(length(nodes), match(arcs$from, nodes), match(arcs$to, nodes),
                          which(fixed))) == 1
}

# For each limit up to the `plan`'s: the `shares` that it misses, as a matrix of the estimate and
# the two ends. `strength` is the total dependence, in its standard errors.
run_missed <- function(table, plan) {
  found <- run_job(rs_missed_job(core_plan(table, plan)), "Bounding what a limit misses")
  list(shares = matrix(found$shares, ncol = 3, byrow = TRUE), strength = found$strength)
}
