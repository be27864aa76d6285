# Runs the direct tests of at most k parents: which search, how much work, and for which k.

parents_methods <- c("auto", "exact", "local", "robust")

# The `method` that will run, and for "auto" the `reason` if that is "robust".
# "gaussian" stands for "exact", "local" or both, as the size of the data decides.
choose_method <- function(table, method) {
  if (method != "auto") {
    return(list(method = method))
  }
  if (!is_numeric_table(table)) {
    others <- table$names[table$kinds != "numeric"]
    reason <- paste(quote_names(others, most = 4), plural(length(others), "is", "are"))
    return(list(method = "robust", reason = paste(reason, "not numeric")))
  }
  found <- describe_findings(diagnose_shape(table))
  if (length(found) == 0) {
    return(list(method = "gaussian"))
  }
  list(method = "robust", reason = paste("the checks found", enumerate(found)))
}

# What `method` needs of the data. With a `k`, too much work is refused before any is done.
parents_needs <- function(method, k = NULL) {
  needs(
    categories = method %in% c("auto", "robust"), general = TRUE, gaussian = method != "robust",
    least_rows = if (method != "exact") 4,
    check = function(table) if (!is.null(k)) check_work(table, method, k)
  )
}

rows_to_test <- function(table, k) {
  max(min(k, table$p - 2), 1) + 3
}

# The observations that count. Adjusting a Gaussian sample has taken its degrees of freedom.
rows_for <- function(table, method) {
  if (method != "robust" && has_sample(table)) table$effective else table$n
}

searches_for <- function(table, method, k, discount = 1) {
  p <- table$p
  if (method != "gaussian") {
    method
  } else if (table$effective / discount < p + 1) {
    "local"
  } else if (k + 1 >= p || rs_is_complete(p, k)) {
    "exact"
  } else {
    c("exact", "local")
  }
}

# The sets of parents that `p` nodes can take, weighted by the cost of trying one.
search_work <- function(table, method, k, p = table$p) {
  if (k + 1 >= p) {
    return(0)
  }
  sets <- p * sum(choose(p - 1, seq_len(k)))
  if (method != "robust") {
    return(sets)
  }
  curved <- sum(!vapply(table$covariates$columns, is.factor, NA))
  tabled <- all(table$kinds == "factor") && curved == 0
  sets * table$rows * if (tabled) 0.5 else 15 * (k + curved)^2
}

check_work <- function(table, method, k) {
  work <- search_work(table, method, k)
  if (work <= limits$work) {
    return(invisible())
  }
  # The work rises with each, so the values that fit are those before the first that does not.
  most <- function(limit, work_at) {
    Position(function(value) work_at(value) > limits$work, seq_len(limit)) - 1
  }
  parents <- most(k, function(k) search_work(table, method, k))
  variables <- most(table$p, function(p) search_work(table, method, k, p))
  abort(
    "limit", "Testing ", counted(k, "parent"), " among ", counted(table$p, "variable"), " takes ",
    format(work, digits = 2), " units of work, and the limit is ", format(limits$work), ". ",
    "What would fit: ", enumerate(last = "or", c(
      if (parents > 0) paste("`max_parents` up to", parents),
      paste("up to", counted(variables, "variable")),
      if (method == "robust") "fewer rows",
      if (method == "robust" && is_numeric_table(table)) "perhaps `method = \"local\"`"
    )), "."
  )
}

# One search: its statistic, its p-value, and what else an htest needs. To `decide` is to need
# only to know whether the p-value is within `level`, which is often much quicker.
run_search <- function(table, search, k, level, discount = 1, decide = FALSE, witness = !decide) {
  constraints <- c(df = choose(max(table$p - k, 0), 2))
  if (search == "exact") {
    job <- rs_deviance_job(table$handle, k, discount, thread_count())
    test <- run_job(job, "Searching networks")
    return(list(
      statistic = c(deviance = test$statistic), parameter = constraints,
      p.value = max(exp(test$log_p_value), .Machine$double.xmin), log.p.value = test$log_p_value,
      complete = test$complete
    ))
  }
  robust <- search == "robust"
  data <- if (robust) local_variables(table) else table$handle
  largest <- if (decide) level else if (robust) 1
  job <- rs_peeling_job(data, robust, k, discount, largest, if (witness) level, thread_count())
  test <- run_job(job, "Searching sets of parents")
  result <- list(
    statistic = stats::setNames(test$statistic, if (robust) "evidence" else "r"),
    parameter = if (robust) c(pairs = constraints[[1]]) else c(df = table$effective - k - 2),
    p.value = max(test$p_value, .Machine$double.xmin), complete = TRUE
  )
  if (length(test$witness) > 0) {
    result$witness <- table$names[test$witness]
  }
  result
}

# The test by `method`. Two searches share the level, and the stronger gives the statistic.
run_parents_test <- function(table, method, k, level, ...) {
  searches <- searches_for(table, method, k)
  results <- lapply(searches, function(search) {
    run_search(table, search, k, level / length(searches), ...)
  })
  p_values <- stats::setNames(vapply(results, `[[`, 0, "p.value"), searches)
  result <- results[[which.min(p_values)]]
  if (length(searches) > 1) {
    result[c("p.value", "p.values")] <- list(min(2 * p_values, 1), p_values)
    result[c("log.p.value", "complete")] <- list(NULL, results[[1]]$complete)
    result$witness <- results[[2]]$witness
  }
  c(Filter(Negate(is.null), result), list(search = enumerate(searches)))
}

# Whether that test rejects.
refutes_parents <- function(table, method, k, level, discount) {
  searches <- searches_for(table, method, k, discount)
  level <- level / length(searches)
  rejects <- function(search) run_search(table, search, k, level, discount, TRUE)$p.value <= level
  # Peeling is the quicker, so it goes first.
  !is.null(Find(rejects, rev(searches)))
}

# Calls `refutes(k)` from `first` up. The `bound` is the first k that stands or cannot be tested,
# and in the second case `untested` is that k too.
climb <- function(table, method, refutes, first = 1L, budget = limits$work) {
  k <- first
  repeat {
    if (search_work(table, method, k) > budget || rows_for(table, method) < k + 3) {
      # With p - 1 parents allowed, any distribution fits.
      return(list(bound = k, untested = if (k + 1 < table$p) k))
    }
    if (!refutes(k)) {
      return(list(bound = k))
    }
    k <- k + 1L
  }
}

reason_text <- function(reason) {
  paste0("The robust test ran because ", reason, ". It has little power under a few hundred rows.")
}
