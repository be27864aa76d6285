# How much work a direct test is. The stated limit has a simple count, which users can work out.
# The assessment's budgets have one that follows the time.

# The sets of parents that `p` nodes can take.
parent_sets <- function(p, k) {
  if (k + 1 >= p) 0 else p * sum(choose(p - 1, seq_len(k)))
}

stated_work <- function(table, tests, k, p = table$p) {
  curved <- sum(!vapply(table$covariates$columns, is.factor, NA))
  each <- if (!identical(tests, "robust")) {
    if (table$incomplete) table$rows / 2 else 1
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

# About the seconds of one thread that it takes to try every set of parents, in that many `rows`.
expected_seconds <- function(table, tests, k, rows = table$rows) {
  each <- if (identical(tests, "robust")) {
    rs_robust_work(rows, tested_levels(table), table$p, k)
  } else if (has_sample(table)) {
    10
  } else {
    4 * rows * (k + 2 + length(table$covariates$columns))
  }
  parent_sets(table$p, k) * each / 1e9
}

# The most rows with which a test takes no more than `seconds`, by bisection.
rows_within <- function(table, tests, k, seconds) {
  fits <- function(rows) expected_seconds(table, tests, k, rows) <= seconds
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
