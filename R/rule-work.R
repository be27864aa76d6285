# How much work things are, and how much the assessment allows. Costs are in nanoseconds of one
# thread, by the core's `work/cost`. Only the stated limit on a test has a simpler count of its own,
# which users can work out.

second <- 1e9

budgets <- second * c(
  # Each test of the tree, and of a higher limit. With curves, a test of three parents or more is
  # slow and has little power.
  tree = 40, bound = 20, curved = 2,
  # The search that allows no cycle: for the tree, for a higher limit, and where it is asked for.
  acyclic_tree = 10, acyclic_bound = 1, acyclic = 600,
  # A resampling test's draws, the fills of a table's gaps, and the basis of its factors.
  draws = 4, fills = 10, basis = 2,
  # The search for the graph that stands for a limit, and the further fills near the level.
  null = 2, more_fills = 1,
  # The search of all the rows, under every limit. Each fold gets a quarter as much.
  search = 30,
  # The search for hidden causes, under every number of them.
  causes = 8,
  # The search for the network within the suggested limit, and the logits of all the networks.
  suggested = 10, logits = 2,
  # What decides the rows that it takes: their covariance matrix, or a first descent among factors.
  covariance = 3, descent = 0.5,
  # The most that one of a profile's many searches may cost, to be exhaustive.
  exhaustive = 0.05,
  # The same for each search behind the interval for what a limit misses.
  missed = 0.001,
  # The default restarts of any search, each counted as a first descent.
  restarts = 10, counted_restarts = 100
)

# With more columns than this, the search's matrices would take too much memory and time.
widest_search <- 1500

# The sets of parents that `p` nodes can take.
parent_sets <- function(p, k) {
  if (k + 1 >= p) 0 else p * sum(choose(p - 1, seq_len(k)))
}

stated_work <- function(table, tests, k, p = table$p) {
  curved <- sum(!vapply(table$covariates$columns, is.factor, NA))
  each <- if (!identical(tests, "robust")) {
    if (table$incomplete && !identical(tests, "exact")) table$rows / 2 else 1
  } else if (all(table$kinds == "factor") && curved == 0) {
    table$rows / 2
  } else {
    table$rows * 15 * (k + curved)^2
  }
  parent_sets(p, k) * each
}

check_work <- function(table, tests, k) {
  work <- stated_work(table, tests, k)
  if (work <= limits$work) {
    return(invisible())
  }
  # The work rises with each, so the values that fit are those before the first that does not.
  most <- function(limit, work_at) {
    Position(function(value) work_at(value) > limits$work, seq_len(limit)) - 1
  }
  parents <- most(k, function(k) stated_work(table, tests, k))
  variables <- most(table$p, function(p) stated_work(table, tests, k, p))
  robust <- identical(tests, "robust")
  abort(
    "limit", "Testing ", counted(k, "parent"), " among ", counted(table$p, "variable"), " takes ",
    format(work, digits = 2), " units of work, and the limit is ", format(limits$work), ". ",
    "What would fit: ", enumerate(last = "or", c(
      if (parents > 0) paste("`max_parents` up to", parents),
      paste("up to", counted(variables, "variable")),
      if (robust) "fewer rows",
      if (robust && is_numeric_table(table)) "perhaps `method = \"local\"`"
    )), "."
  )
}

# The cost of trying every set of parents, in that many `rows`.
test_cost <- function(table, tests, k, rows = table$rows) {
  each <- if (identical(tests, "robust")) {
    rs_robust_cost(rows, tested_levels(table), table$p, k)
  } else {
    rs_linear_cost(has_sample(table), rows, k + 2 + length(table$covariates$columns))
  }
  parent_sets(table$p, k) * each
}

# The most rows with which a test keeps to its `budget`, by bisection.
rows_within <- function(table, tests, k, budget) {
  fits <- function(rows) test_cost(table, tests, k, rows) <= budgets[[budget]]
  if (fits(table$rows)) {
    return(table$rows)
  }
  range <- c(0, table$rows)
  while (diff(range) > 1) {
    middle <- floor(mean(range))
    range[[if (fits(middle)) 1 else 2]] <- middle
  }
  range[[1]]
}

# The cost of refitting the tree once, to that many of the table's `rows`.
refit_cost <- function(table, rows = table$rows) {
  rs_refit_cost(rows, table$p, table$n - free_rows(table))
}

# A fill costs about this many refits. A draw costs the first of these, or with gaps the second.
refits_a_fill <- 12
refits_a_draw <- c(complete = 2, incomplete = 8)

draw_cost <- function(table, rows = table$rows) {
  refit_cost(table, rows) * refits_a_draw[[1 + table$incomplete]]
}

# The resamples where the user gives no `B`: the usual number, or more for a small `level`.
draws_for <- function(level) {
  min(max(999, ceiling(4 / level)), 99999)
}

# Up to `B`, as the budget allows, but enough for a p-value to fall well below `level`.
draws_within <- function(table, B, level) {
  floor(min(B, max(budgets[["draws"]] / draw_cost(table), 4 / level)))
}

# The sign-flip test fits each column to the curves of every other. Gaps give each pair its own.
flips_cost <- function(table) {
  terms <- table$rows^(1 / 3) + 3 + table$n - free_rows(table)
  table$p^2 * table$rows * terms * if (table$incomplete) terms / 2 else 0.5
}

# No test takes more fills than this.
most_fills <- 101

# As many fills as the budget allows for that `test`, if they are like the `filled` one.
fills_within <- function(filled, test, hypothesis) {
  each <- refits_a_fill * refit_cost(filled) + test_cost(filled, test, hypothesis[["k"]] %||% 1)
  floor(min(budgets[["more_fills"]] / each, most_fills))
}

rows_to_fill <- function(table) {
  each_row <- refit_cost(table, 1) - refit_cost(table, 0)
  spare <- budgets[["fills"]] / (fill_count * refits_a_fill) - refit_cost(table, 0)
  min(table$rows, max(floor(spare / each_row), 0))
}

# The factors' indicators are made orthogonal, which takes their number squared in each row. In more
# rows than the last figure, the robust test needs no help from the tests of the numbers.
rows_given_factors <- function(table) {
  indicators <- sum(table$levels[table$kinds == "factor"])
  floor(min(budgets[["basis"]] / (4 * indicators^2), 1e5))
}

# The indicators of all the factors that are searched as such.
count_indicators <- function(table) {
  sum(pmax(searched_levels(table)[seq_len(table$p)] - 1, 0))
}

# The columns that each node has in the covariance matrix, where a factor is its indicators.
coded_widths <- function(table) {
  pmax(searched_levels(table)[seq_len(table$p)] - 1, 1)
}

descent_cost <- function(table) {
  width <- sum(if (is_factor_table(table)) table$levels else coded_widths(table))
  rs_descent_cost(is_factor_table(table), table$p, table$rows, width)
}

# Beside numbers, each limit's network fits a logit for each factor. Past the first figure in rows,
# the factors' indicators may hold no more values than the second.
logit_limits <- c(rows = 1e4, values = 5e5)

# The rows that the assessment's search takes. Each fold copies them, so the cells are limited too.
rows_to_search <- function(table) {
  if (is_factor_table(table)) {
    return(floor(table$rows * budgets[["descent"]] / descent_cost(table)))
  }
  widths <- coded_widths(table)
  if (sum(widths) > widest_search) {
    return(0)
  }
  share_missing <- function(j) if (table$incomplete) mean(is.na(table_column(table, j))) else 0
  missing <- sum(widths * vapply(seq_len(table$p), share_missing, 0))
  for_logits <- max(logit_limits[["rows"]], logit_limits[["values"]] / count_indicators(table))
  floor(min(budgets[["covariance"]] / rs_row_cost(sum(widths), missing), 5e6 / table$p, for_logits))
}

# Asks for the search that allows no cycle, wherever peeling leaves a p-value `above` this one.
acyclic_search <- function(budget, above = -1) {
  c(above, budgets[[budget]])
}
