# Runs a search under hidden causes in the core, and makes networks of what it finds.

# Starts `job` on the table as numbers, with the plan that `plan_for()` makes of that. It gives that
# `table` and `plan`, the numbers that were `tried`, and what was `found` unless no cause was.
# None is if the allowance `is_cut` short.
search_under_causes <- function(table, hidden, plan_for, job) {
  table <- table_for_causes(table)
  check_identified(hidden, table)
  plan <- plan_for(table)
  plan <- causes_plan(table, plan, hidden)
  run <- function(job, plan) {
    run_job(job(core_plan(table, plan)), "Looking for hidden causes", table$names)
  }
  if (needs_both_scales(table, plan, hidden)) {
    plan$allowance <- plan$allowance / 2
    answer <- run(rs_hidden_network_job, on_other_scale(table, plan))
    plan$most_causes <- answer$causes$number
    if (plan$most_causes > 0) {
      answer <- run(job, plan)
    }
  } else {
    answer <- run(job, plan)
  }
  list(table = table, plan = plan, tried = tried_numbers(answer$causes, table),
       found = answer$found, is_cut = answer$causes$is_cut)
}

# The same if `hidden` asks for causes, and otherwise NULL.
search_if_asked <- function(table, hidden, score, plan_for, job) {
  if (check_hidden(hidden)) {
    check_causes_score(score)
    search_under_causes(table, hidden, plan_for, job)
  }
}

tried_numbers <- function(causes, table) {
  list2DF(list(
    causes = seq_along(causes$score) - 1L, score = causes$score, arcs = as.integer(causes$arcs),
    max_parents = as.integer(causes$max_parents),
    held_out = replace(causes$held_out, is.nan(causes$held_out), NA),
    observed = c(NA, table$names)[causes$observed + 1]
  ))
}

# The `network` of a plain search, with the record of a search `under` causes that found none.
without_causes <- function(network, under) {
  if (!is.null(under)) {
    none <- matrix(0, length(network$nodes), 0, dimnames = list(network$nodes, NULL))
    network$hidden <- list(number = 0L, loadings = none, explained = numeric(), tried = under$tried)
  }
  network
}
