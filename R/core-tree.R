# Fits a tree in the core, or runs one test of it, on a table of numbers that may have gaps.

# The tests that resample a tree of curves.
curve_methods <- c("bootstrap", "residuals")

# "permutation" and "residuals" can take no discounts.
run_tree_test <- function(table, method, B, level) {
  if (method %in% curve_methods) {
    return(run_bootstrap(table, method, B, deviance_discount(table, choose(table$p - 1, 2), level)))
  }
  if (table$incomplete) {
    run <- function(filled) run_tree_test(filled, method, B, level)
    return(median_over_fills(with_fills(table), run))
  }
  if (method == "local") {
    plain <- run_local_tree_test(table, level)
    if (!is_discounted_table(table)) {
      return(plain)
    }
    # The search for a path takes no discounts, so related rows are tested by peeling.
    result <- run_test(method, table, 1, level, witness = FALSE)
    return(c(result, list(witness = if (result$p.value <= level) plain$witness)))
  }
  if (method == "exact") {
    return(run_test(method, table, 1, level)[c("statistic", "parameter", "p.value", "log.p.value")])
  }
  job <- rs_permutation_job(table$handle, B, draw_seed(), thread_count())
  test <- run_job(job, "Resampling", table$names)
  c(tree_statistic(c(deviance = test$statistic), table),
    list(p.value = test$p_value, draws = length(test$draws)))
}

tree_statistic <- function(statistic, table) {
  list(statistic = statistic, parameter = c(df = choose(table$p - 1, 2)))
}

run_local_tree_test <- function(table, level) {
  test <- run_job(rs_local_job(table$handle), "Searching partial correlations")
  result <- list(
    statistic = c(r = test$statistic), parameter = c(df = free_rows(table) - 3),
    p.value = max(test$p_value, .Machine$double.xmin)
  )
  if (test$p_value <= level) {
    path <- table$names[test$path]
    result$witness <- list(pair = path[c(1, length(path))], path = path)
  }
  result
}

# The rows count for 1 / `discount` of their number. With more `care`, drawing stops that many times
# later, and the data's gaps are filled that many times as often.
run_bootstrap <- function(table, method, B, discount = 1, care = 1) {
  if (!table$has_rows) {
    abort("rows_needed", refusal_text("rows_needed"))
  }
  null <- list(
    basis = covariate_basis(without_given_factors(table)), with_factors = covariate_basis(table),
    discount = as.double(discount), of_residuals = as.double(method == "residuals"),
    care = as.double(care)
  )
  job <- rs_bootstrap_job(table$data, table$rows, null, B, draw_seed(), thread_count())
  test <- run_job(job, "Resampling", table$names)
  name <- if (method == "residuals") "excess squared r" else "deviance"
  c(tree_statistic(stats::setNames(test$statistic, name), table),
    list(p.value = test$p_value, draws = length(test$draws)))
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
  new_result(c(list(nodes = nodes, edges = edges, log.likelihood = fit$log_likelihood), fields),
             "bnsparsity_tree")
}
