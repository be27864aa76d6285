# Plans the search for the best network: its score, its limit and its work.

score_names <- c("ebic", "bic", "loglik", "qnml")

is_factor_table <- function(table) {
  all(table$kinds != "numeric", vapply(table$covariates$columns, is.factor, NA))
}

# NULL, or a list of the choices, stands for the default.
choose_score <- function(score, table) {
  chosen <- if (!is.null(score)) check_choice(score, "score", score_names)
  if (length(score) != 1) {
    return(if (is_factor_table(table)) "qnml" else "ebic")
  }
  if (chosen == "qnml" && !is_factor_table(table)) {
    abort(
      "argument", "`score = \"qnml\"` is for factors alone, among the columns and the covariates. ",
      "Use \"ebic\", or `cut()` the numbers."
    )
  }
  chosen
}

# A family with nearly as many parents as rows fits anything, so even no limit stops at n / log(n).
most_supported <- function(table) {
  n <- rows_for(table)
  min(table$p - 1, max(floor(n / log(n)), 1))
}

# About the nanoseconds that the first descent takes. Later ones take a twentieth as long with
# factors, whose scores are remembered.
descent_work <- function(table) {
  if (is_numeric_table(table)) {
    return(3000 * table$p^2)
  }
  each <- if (is_factor_table(table)) 3 * min(sum(table$levels), 12 * table$p) else 150 * table$p
  table$p * table$rows * each
}

# Small problems get many, which cost little, and so do those with a limit, which are harder.
default_restarts <- function(table, max_parents) {
  usual <- if (is_factor_table(table)) 100 else 20
  wanted <- min(max(usual, 1.9e6 / table$p^3) * if (is.finite(max_parents)) 4 else 1, 1000)
  floor(min(wanted, (if (has_sample(table)) 1e10 else 1e11) / descent_work(table)))
}

# What the core needs to search. Every number in it is a double.
search_plan <- function(table, max_parents, score, lists, restarts = NULL) {
  limit <- if (is.finite(max_parents)) min(max_parents, table$p - 1) else
    max(most_supported(table), required_parents(lists, table))
  # The searches that are sure to be complete leave R's generator alone.
  is_sure <- has_sample(table) && length(unlist(lists)) == 0 && rs_is_complete(table$p, limit)
  c(lists, list(
    score = score, limit = as.double(limit), exhaustive_work = Inf,
    restarts = as.double(c(restarts, default_restarts(table, max_parents))[[1]]),
    seed = if (is_sure) c(0, 0) else draw_seed(), threads = as.double(thread_count())
  ))
}

# A profile runs many searches, so each may be exhaustive only if that is quick. With
# factors a limit's search also improves the free one, which so needs fewer restarts of its own.
profile_plan <- function(table, limits, score, lists, folds) {
  plan <- search_plan(table, Inf, score, lists)
  plan$restarts <- ceiling(plan$restarts / if (is_factor_table(table)) 3 else 1)
  plan$limits <- as.double(unique(pmin(limits, plan$limit)))
  plan[c("exhaustive_work", "seed")] <- list(5e7, draw_seed())
  plan$folds <- as.double((sample.int(table$rows) - 1) %% folds)
  plan
}

# The fewest rows whose folds leave anything to learn from.
profile_rows <- 10
