# The result of indegree_bound() by the direct tests: those of the plan, or one that is named.

direct_bound <- function(found, method, level, B, acyclic) {
  reached <- if (method == "auto") planned_bound(found, level, B, acyclic) else
    named_bound(found, method, level, acyclic)
  tested <- nrow(reached$tests)
  c(Filter(Negate(is.null), reached),
    if (tested > 0 && method != "exact") comparison_fields(found$whole, tested))
}

# The table of the limits whose `results` are from direct tests, below or at the `bound`.
limits_table <- function(results, bound) {
  field <- function(name, type) unname(vapply(results, `[[`, type, name))
  list2DF(list(
    max_parents = seq_along(results), statistic = field("statistic", 0),
    p.value = field("p.value", 0), refuted = seq_along(results) < bound,
    test = field("search", ""), complete = field("complete", NA)
  ))
}

planned_bound <- function(found, level, B, acyclic) {
  tree <- judge_tree(found, level, B, at_most(1, acyclic = acyclic))
  judged <- climb_limits(found, list(tree), level, B, acyclic = acyclic)
  reached <- reached_bound(judged, found$table)
  tested <- Filter(function(own) length(own$results) > 0, judged)
  results <- lapply(tested, function(own) c(judged_fields(own), list(search = judged_title(own))))
  c(reached, list(
    tests = limits_table(results, reached$bound),
    witness = if (reached$bound > 1) find_witness(found, reached$bound - 1, level),
    reason = if ("robust" %in% unlist(lapply(judged, tests_run))) reason_for_robust(found),
    little.power = why_little_power(found$whole, tree),
    inconclusive = judged[[length(judged)]]$verdict == "inconclusive",
    borderline = any(vapply(judged, `[[`, NA, "is_borderline"))
  ))
}

named_bound <- function(found, test, level, acyclic) {
  table <- found$table
  results <- list()
  repeat {
    k <- length(results) + 1L
    tested <- if (test == "exact") for_exact_test(table, k) else table
    is_testable <- can_test(tested, test, k)
    if (!is_testable) {
      break
    }
    results[[k]] <- run_parents_test(tested, test, k, level, acyclic)
    if (tested$rows < table$rows) {
      results[[k]]$search <- paste("exact, on", counted(tested$rows, "complete row"))
    }
    if (results[[k]]$p.value > level) {
      break
    }
  }
  list(bound = k, untested = if (!is_testable && k + 1 < table$p) k,
       tests = limits_table(results, k), witness = if (k > 1) results[[k - 1]]$witness)
}

can_test <- function(table, test, k) {
  rows_for(table, test) >= k + 3 && stated_work(table, test, k) <= limits$work &&
    (test != "exact" || is_ready_for_exact(table))
}
