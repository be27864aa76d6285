# A direct test of at most k parents that the user has named: "exact", "local" or "robust".

parents_methods <- c("auto", "exact", "local", "robust")

# What `method` needs of the data. With a `k`, too much work is refused before any is done.
parents_needs <- function(method, k = NULL, ...) {
  needs(categories = method %in% c("auto", "robust"), gaussian = method != "robust",
        incomplete = TRUE, least_rows = if (method != "exact") 4,
        check = function(table) if (!is.null(k)) check_work(table, method, k), ...)
}

can_be_exact <- function(table, discount = 1) {
  has_sample(table) && free_rows(table) / discount >= table$p + 1
}

check_acyclic <- function(acyclic, method) {
  if (!is.null(acyclic)) {
    check_flag(acyclic, "acyclic")
  }
  if (isTRUE(acyclic) && !method %in% c("auto", "direct", "local", "robust")) {
    abort("argument", "`acyclic` is for the methods \"local\" and \"robust\". Leave it out",
          if (method == "exact") ": the exact test already allows no cycle", ".")
  }
}

rows_to_test <- function(table, k) {
  max(min(k, table$p - 2), 1) + 3
}

# The observations that count. Adjusting a Gaussian sample has taken its degrees of freedom.
rows_for <- function(table, test = "exact") {
  if (test != "robust" && has_sample(table)) free_rows(table) else table$n
}

# The fields of an htest from that `test` on the `table`. `search` says what ran.
run_parents_test <- function(table, test, k, level, acyclic) {
  search <- if (isTRUE(acyclic)) acyclic_search("acyclic")
  run <- function(table) run_test(test, table, k, level, acyclic = search)
  if (test == "exact") {
    check_worth(table, deviance_discount(table, choose(max(table$p - k, 0), 2), level))
  }
  if (!is.null(table$fills)) {
    return(c(median_over_fills(table, run), list(search = "exact, gaps filled")))
  }
  c(run(table), list(search = paste0(test, if (isTRUE(acyclic)) ", acyclic")))
}
