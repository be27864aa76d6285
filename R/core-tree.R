# Fits a tree in the core, or runs one test of it, on a table of numbers that may have gaps.

# The tests that resample a tree of curves.
curve_methods <- c("bootstrap", "residuals")

run_tree_test <- function(table, method, B, level) {
  if (method %in% curve_methods) {
    return(run_bootstrap(table, method, B))
  }
  if (table$incomplete) {
    return(median_over_fills(table, function(filled) run_tree_test(filled, method, B, level)))
  }
  if (method == "local") {
    return(run_local_tree_test(table, level))
  }
  if (method == "exact") {
    test <- run_job(rs_deviance_job(table$handle, 1, 1, table$threads), "Fitting")
    details <- list(
      p.value = max(exp(test$log_p_value), .Machine$double.xmin), log.p.value = test$log_p_value
    )
  } else {
    job <- rs_permutation_job(table$handle, B, draw_seed(), table$threads)
    test <- run_job(job, "Resampling", table$names)
    details <- list(p.value = test$p_value, draws = length(test$draws))
  }
  c(tree_statistic(c(deviance = test$statistic), table), details)
}

tree_statistic <- function(statistic, table) {
  list(statistic = statistic, parameter = c(df = choose(table$p - 1, 2)))
}

run_local_tree_test <- function(table, level) {
  test <- run_job(rs_local_job(table$handle), "Searching partial correlations")
  result <- list(
    statistic = c(r = test$statistic), parameter = c(df = table$effective - 3),
    p.value = max(test$p_value, .Machine$double.xmin)
  )
  if (test$p_value <= level) {
    path <- table$names[test$path]
    result$witness <- list(pair = path[c(1, length(path))], path = path)
  }
  result
}

# The rows count for 1 / `discount` of their number.
run_bootstrap <- function(table, method, B, discount = 1) {
  if (!table$has_rows) {
    abort("rows_needed", refusal_text("rows_needed"))
  }
  null <- list(
    basis = covariate_basis(without_given_factors(table)), with_factors = covariate_basis(table),
    discount = as.double(discount), of_residuals = as.double(method == "residuals")
  )
  job <- rs_bootstrap_job(table$data, table$rows, null, B, draw_seed(), thread_count())
  test <- run_job(job, "Resampling", table$names)
  name <- if (method == "residuals") "excess squared r" else "deviance"
  c(tree_statistic(stats::setNames(test$statistic, name), table),
    list(p.value = test$p_value, draws = length(test$draws)))
}

# One fill is a random draw, so a test takes the median of this many.
fill_count <- 5

# The incomplete table with its `fills`: complete tables, each with a sample but no usable rows.
with_fills <- function(table, caller = parent.frame()) {
  if (!is.null(table[["fills"]])) {
    return(table)
  }
  force(caller)
  basis <- covariate_basis(table)
  job <- rs_fills_job(table$data, table$rows, basis, fill_count, draw_seed(), thread_count())
  handles <- lapply(run_job(job, "Filling the gaps", table$names), hold, caller)
  filled <- replace(table, c("incomplete", "effective", "threads"),
                    list(FALSE, table$n - ncol(basis), thread_count()))
  table$fills <- lapply(handles, function(handle) c(filled, list(handle = handle)))
  table
}

# The result of `test()` on the fill whose p-value is the median.
median_over_fills <- function(table, test) {
  table <- with_fills(table)
  results <- lapply(table$fills, test)
  p_values <- vapply(results, `[[`, 0, "p.value")
  statistics <- vapply(results, `[[`, 0, "statistic")
  results[[order(p_values, -statistics)[[(fill_count + 1) / 2]]]]
}

# `fields` are the result's `n`, `dropped` and `data.name`.
fit_tree <- function(sample, fields) {
  new_tree(unwrap(rs_chow_liu(sample$handle)), sample$names, fields)
}

new_tree <- function(fit, nodes, fields) {
  edges <- list2DF(list(
    from = nodes[fit$from], to = nodes[fit$to], correlation = fit$correlation,
    mutual_information = fit$information
  ))
  structure(
    c(
      list(nodes = nodes, edges = edges, log.likelihood = fit$log_likelihood),
      fields[c("n", "dropped", "data.name")]
    ),
    class = "bnsparsity_tree"
  )
}
