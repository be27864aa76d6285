# Runs one test of a plan, within its budget, and with more draws where chance could decide it.

# Its result with its rows `n`, or NULL if it cannot run. `stage$numbers` have their fills, if any.
run_planned <- function(test, stage, hypothesis, level, B, acyclic) {
  if (test == "robust") {
    return(run_on_pairs(test, stage$table, hypothesis, level, acyclic))
  }
  numbers <- stage$numbers
  if (test == "flips") {
    flip_numbers(numbers, hypothesis, level)
  } else if (test %in% curve_methods) {
    resample_numbers(test, numbers, level, B)
  } else if (is_ready_for_exact(numbers)) {
    run_on_sample(test, numbers, hypothesis, level, acyclic)
  } else if (test == "local") {
    run_on_pairs(test, numbers, hypothesis, level, acyclic)
  }
}

# The exact, local or robust test of any hypothesis, on the table as it is.
run_direct <- function(test, table, hypothesis, level, acyclic) {
  if (is_graph(hypothesis)) {
    return(test_graph(test, table, hypothesis$implied, level))
  }
  # The local test of a tree takes no discounts, and a near copy blinds it.
  is_plain <- test == "local" && is_tree(hypothesis) && has_sample(table) &&
    !is_discounted_table(table)
  if (is_plain && !has_near_copies(table)) {
    return(run_local_tree_test(table, level))
  }
  run_test(test, table, hypothesis$k, level, decide = hypothesis$is_brief, witness = FALSE,
           acyclic = acyclic)
}

# A Gaussian test, on `numbers` that have a sample or fills.
run_on_sample <- function(test, numbers, hypothesis, level, acyclic) {
  sample <- numbers$fills[[1]] %||% numbers
  if (is.na(rows_to_take(test, sample, hypothesis))) {
    return(NULL)
  }
  run <- if (has_sample(numbers)) run_direct else run_on_fills
  c(run(test, numbers, hypothesis, level, acyclic), list(n = numbers$n))
}

# The same as run_direct(), for a table that is `filled`. One fill will do for a decision if it
# rejects at the level's cube. Otherwise the median takes the fills' own p-values.
run_on_fills <- function(test, filled, hypothesis, level, acyclic) {
  first <- filled$fills[[1]]
  if (isTRUE(hypothesis[["is_brief"]])) {
    result <- run_direct(test, first, hypothesis, level^3, acyclic = NULL)
    if (result$p.value <= level^3) {
      return(result)
    }
    hypothesis$is_brief <- FALSE
  }
  run <- function(table) run_direct(test, table, hypothesis, level, acyclic)
  median_over_fills(filled, run, level, fills_within(first, test, hypothesis))
}

# A test that takes each pair in its own rows. Gaps that follow other columns select those rows, and
# can make a pair dependent there. So it must then reject on rows filled from the hypothesis too.
run_on_pairs <- function(test, table, hypothesis, level, acyclic) {
  rows <- rows_to_take(test, table, hypothesis)
  if (is.na(rows)) {
    return(NULL)
  }
  tested <- thinned(table, rows)
  result <- run_direct(test, tested, hypothesis, level, acyclic)
  # A later stage may use this p-value at the whole level, of which any share is over a tenth.
  could_reject <- result$p.value <= if (isTRUE(hypothesis[["is_brief"]])) level else 10 * level
  if (could_reject && has_selective_gaps(tested)) {
    filled <- filled_from_network(tested, hypothesis, by_ranks = test == "robust")
    if (is.null(filled$fills)) {
      return(NULL)
    }
    result <- weaker_of(result, run_on_fills(test, filled, hypothesis, level, acyclic))
    if (is_graph(hypothesis) && test == "robust" && result$p.value <= level) {
      result <- without_unfilled_pairs(result, filled, hypothesis, level)
    }
  }
  c(result, list(n = tested$n))
}

# Of two results of one test, that with the larger p-value. Those of a graph go pair by pair.
weaker_of <- function(one, other) {
  if (is.null(one[["pairs"]])) {
    return(if (other$p.value > one$p.value) other else one)
  }
  pairs <- one$pairs
  pairs$p.value <- pmax(pairs$p.value, other$pairs$p.value)
  pairs_result(pairs)
}

# How many of the table's rows the budget allows a direct `test`, or NA if they are too few. A limit
# that the user asks for, and a tree, get a thousand if the stated limit on work allows those.
rows_to_take <- function(test, table, hypothesis) {
  k <- hypothesis[["k"]]
  if (is_graph(hypothesis) || all(k == 1, has_sample(table), test != "robust")) {
    return(table$rows)
  }
  rows <- rows_within(table, test, k, budget_name(test, table, k))
  if (k == 1 || hypothesis$is_asking) {
    stated <- floor(table$rows * limits$work / stated_work(table, test, k))
    rows <- min(table$rows, max(rows, min(1000, stated)))
  }
  is_enough <- rows >= min(table$rows, least_thinned) &&
    rows_for(table, test) >= rows_to_test(table, k)
  if (is_enough) rows else NA
}

budget_name <- function(test, table, k) {
  is_curved <- test == "robust" && k > 2 && any(table$kinds != "factor")
  if (k == 1) "tree" else if (is_curved) "curved" else "bound"
}

# The `numbers` that a tree of curves is fitted to on that `scale`, or NULL if they are too few.
curved_part <- function(numbers, scale) {
  scaled <- apply(table_matrix(numbers), 2, scale)
  numbers <- keep_columns(numbers, resampled_columns(numbers, scaled))
  if (numbers$p >= least_numbers) numbers
}

# The `values`, scaled to within 1.
unit_values <- function(values) {
  values / max(abs(values), na.rm = TRUE)
}

flip_numbers <- function(numbers, hypothesis, level) {
  graph <- if (!is_tree(hypothesis)) null_graph(numbers, hypothesis)
  numbers <- if (is_tree(hypothesis)) curved_part(numbers, unit_values) else numbers
  if (is.null(numbers) || flips_cost(numbers) > budgets[["tree"]]) {
    return(NULL)
  }
  discount <- deviance_discount(numbers, choose(numbers$p - 1, 2), level)
  # A tree needs no more than that, since it has a stage of its own for a series.
  is_series <- is_serial(numbers) && !is_tree(hypothesis)
  c(run_flips(numbers, graph, discount, is_series), list(n = numbers$n))
}

# A simulated p-value within this factor of its level is drawn again, with so many times the care.
near_factor <- 3
more_care <- 10

resample_numbers <- function(test, numbers, level, B) {
  discount <- deviance_discount(numbers, choose(numbers$p - 1, 2), level)
  if (test == "residuals") {
    numbers <- take_rows(numbers, unrelated_rows(numbers, most_resampled))
    discount <- 1
  }
  numbers <- curved_part(numbers, ranked_scores)
  if (is.null(numbers)) {
    return(NULL)
  }
  run <- function() {
    draws <- draws_within(numbers, B, level)
    result <- run_bootstrap(numbers, test, draws, discount)
    more <- draws_within(numbers, min(more_care * B, limits$draws), level)
    if (abs(log(result$p.value / level)) < log(near_factor) && more >= 2 * draws) {
      result <- run_bootstrap(numbers, test, more, discount, care = more %/% draws)
    }
    c(result, list(n = numbers$n))
  }
  tryCatch(run(), bnsparsity_error = function(error) {
    if (!error$kind %in% c("ranks", "explained", "collinear", "constant")) stop(error)
  })
}

# The `parents` and the `order` of a graph that obeys the `hypothesis`: itself, or the best within
# its limit. With unmeasured nodes it is the best under no limit. Numbers may be taken `by_ranks`.
null_graph <- function(table, hypothesis, by_ranks = FALSE) {
  if (isTRUE(hypothesis[["is_measured"]])) {
    return(hypothesis$implied[c("parents", "order")])
  }
  limit <- hypothesis[["k"]] %||% Inf
  plan <- with_own_seed(search_plan(
    table, read_arc_lists(NULL, NULL, table, NULL), limit,
    score = if (is_numeric_table(table) && is.finite(limit)) "loglik" else "bic",
    transform = if (by_ranks) "auto" else "none", restarts = null_restarts, passes = 1,
    shapes = 0,
    exhaustive_work = budgets[["exhaustive"]], allowance = budgets[["null"]]
  ))
  found <- suppressWarnings(run_search(table, plan))$found
  ordered_graph(table$names, list(from = table$names[found$from], to = table$names[found$to]))
}

null_restarts <- 20
