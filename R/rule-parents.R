# The direct tests of at most k parents: which of "exact", "local" and "robust" run, and for which
# k.

parents_methods <- c("auto", "exact", "local", "robust")

# What `method` needs of the data. With a `k`, too much work is refused before any is done.
parents_needs <- function(method, k = NULL) {
  needs(
    categories = method %in% c("auto", "robust"), general = TRUE, gaussian = method != "robust",
    incomplete = TRUE, least_rows = if (method != "exact") 4, drops_copies = method != "robust",
    check = function(table) {
      if (!is.null(k)) check_work(table, method, k)
      if (method == "robust" && is_numeric_table(table)) warn_of_numeric_copy(table)
    }
  )
}

# `at(k)` names the tests that `method` runs. For "auto", `reason` says why they are robust.
choose_tests <- function(table, method) {
  if (method != "auto") {
    return(list(at = function(k) method))
  }
  reason <- reason_for_robust(table)
  at <- if (is.null(reason)) function(k) linear_tests(table, k) else function(k) "robust"
  list(at = at, reason = reason)
}

not_numeric_text <- function(table) {
  others <- table$names[table$kinds != "numeric"]
  paste(quote_names(others, most = 4), plural(length(others), "is", "are"), "not numeric")
}

reason_for_robust <- function(table) {
  if (!is_numeric_table(table)) {
    return(not_numeric_text(table))
  }
  checks <- diagnose_shape(table)
  is_effect <- checks$check == effects_check
  if (any(checks$flagged[!is_effect])) {
    return(paste("the checks found", enumerate(describe_findings(checks[!is_effect, ]))))
  }
  if (any(checks$flagged)) {
    warn(
      "effects", "The checks found ", describe_findings(checks), ". The Gaussian tests allow only ",
      "for shifts, and can then reject a true limit. Use `method = \"robust\"` or ",
      "`assess_sparsity()`."
    )
  }
  NULL
}

can_be_exact <- function(table, discount = 1) {
  has_sample(table) && table$effective / discount >= table$p + 1
}

linear_tests <- function(table, k, discount = 1) {
  if (!can_be_exact(table, discount)) {
    "local"
  } else if (k + 1 >= table$p || rs_is_complete(table$p, k)) {
    "exact"
  } else {
    c("exact", "local")
  }
}

# A test of the tree that assess_sparsity() would add to those that "auto" has `run`, if any.
stronger_test <- function(table, run, acyclic) {
  if (identical(run, "exact")) {
    return(if (!rs_is_complete(table$p, 2)) "local")
  }
  kind <- kind_of(with_numbers(table))
  if (kind == "wide") {
    return("residuals")
  }
  of_numbers <- if (!is_numeric_table(table)) {
    "given factors"
  } else if (identical(run, "local")) {
    "filled"
  } else if (kind != "tall") {
    "bootstrap"
  }
  (if (!kind %in% c("other", "factors")) of_numbers) %||% if (!acyclic) "acyclic"
}

check_acyclic <- function(acyclic, method) {
  check_flag(acyclic, "acyclic")
  if (acyclic && !method %in% c("auto", "direct", "local", "robust")) {
    abort("argument", "`acyclic` is for the methods \"local\" and \"robust\". Leave it out",
          if (method == "exact") ": the exact test already allows no cycle", ".")
  }
}

rows_to_test <- function(table, k) {
  max(min(k, table$p - 2), 1) + 3
}

# The observations that count. Adjusting a Gaussian sample has taken its degrees of freedom.
rows_for <- function(table, tests = "exact") {
  if (!identical(tests, "robust") && has_sample(table)) table$effective else table$n
}

# Two tests share the level, and the stronger gives the statistic.
run_parents_test <- function(table, tests, k, level, acyclic = FALSE) {
  search <- if (acyclic) acyclic_search("acyclic")
  run <- function(test, table) run_test(test, table, k, level / length(tests), acyclic = search)
  if (!is.null(table[["fills"]])) {
    result <- median_over_fills(table, function(filled) run(tests, filled))
    return(c(result, list(search = "exact, gaps filled")))
  }
  results <- lapply(tests, run, table)
  p_values <- stats::setNames(vapply(results, `[[`, 0, "p.value"), tests)
  result <- results[[which.min(p_values)]]
  if (length(tests) > 1) {
    result[c("p.value", "p.values")] <- list(min(2 * p_values, 1), p_values)
    result[c("log.p.value", "complete")] <- list(NULL, results[[1]]$complete)
    result$witness <- results[[2]]$witness
  }
  title <- paste0(enumerate(tests), if (acyclic && !identical(tests, "exact")) ", acyclic")
  c(Filter(Negate(is.null), result), list(search = title))
}

# Whether that test rejects. With a `budget`, the search that allows no cycle follows peeling,
# unless the exact test does.
refutes_parents <- function(table, tests, k, level, serial = NULL, budget = NULL) {
  level <- level / length(tests)
  acyclic <- if (!is.null(budget) && !"exact" %in% tests) acyclic_search(budget, level)
  rejects <- function(test) {
    run_test(test, table, k, level, serial, decide = TRUE, acyclic = acyclic)$p.value <= level
  }
  # Peeling is the quicker, so it goes first.
  !is.null(Find(rejects, rev(tests)))
}

# Calls `refutes(k)` from `first` up. It answers NA if k cannot be tested. The `bound` is the first
# k that is not refuted, and `untested` is that k too if it was not tested.
climb <- function(table, refutes, first = 1L) {
  k <- first
  repeat {
    refuted <- refutes(k)
    if (!isTRUE(refuted)) {
      # With p - 1 parents allowed, any distribution fits.
      return(list(bound = k, untested = if (is.na(refuted) && k + 1 < table$p) k))
    }
    k <- k + 1L
  }
}
