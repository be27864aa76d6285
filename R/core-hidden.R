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

# One of the core's fits as a network. `under` is from search_under_causes().
network_under_causes <- function(fit, under, max_parents, fields, cache = new.env()) {
  table <- under$table
  graph <- replace(fit$graph, "score", fit$score)
  warn_of_unsettled(!graph$is_settled && is.null(cache$scales))
  network <- found_network(graph, table, under$plan, max_parents, fields, cache, TRUE)
  by_node <- function(values) {
    values <- matrix(values, table$p)
    whole <- matrix(0, length(network$nodes), ncol(values), dimnames = list(network$nodes, NULL))
    whole[match(table$names, network$nodes), ] <- values
    whole
  }
  network$hidden <- c(
    rotated_causes(by_node(fit$loadings), by_node(fit$correlations), table$p),
    list(scales = by_node(fit$scales)[, 1], tried = under$tried,
         log_likelihood = likelihood_under_causes(fit, table))
  )
  network
}

# The causes in the varimax rotation of their `loadings`, those that explain most first. Each has
# the sign that makes its loadings add up to more than 0.
rotated_causes <- function(loadings, correlations, p) {
  q <- ncol(loadings)
  rotation <- if (q < 2) diag(q) else
    stats::varimax(loadings, normalize = FALSE, eps = 1e-10)$rotmat
  rotation <- rotation[, order(-colSums((correlations %*% rotation)^2)), drop = FALSE]
  rotation <- rotation %*% diag(ifelse(colSums(loadings %*% rotation) < 0, -1, 1), q)
  colnames(rotation) <- sprintf("H%d", seq_len(q))
  list(number = q, loadings = loadings %*% rotation,
       explained = colSums((correlations %*% rotation)^2) / p)
}

# The core gives it beyond that of independent columns, and counts the rows less the covariates.
likelihood_under_causes <- function(fit, table) {
  counted <- fit$rows
  scales <- fit$scales[fit$scales > 0] * sqrt(counted / table$n)
  table$n * (fit$log_likelihood / counted - sum(log(scales) + (1 + log(2 * pi)) / 2))
}

# The `network` of a plain search, with the record of a search `under` causes that found none.
without_causes <- function(network, under) {
  if (!is.null(under)) {
    none <- matrix(0, length(network$nodes), 0, dimnames = list(network$nodes, NULL))
    network$hidden <- list(number = 0L, loadings = none, explained = numeric(), tried = under$tried)
  }
  network
}
