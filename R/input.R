#' Data that bnsparsity accepts
#'
#' Every function that takes data reads it through one checker.
#'
#' @section Forms:
#' * A numeric matrix, data frame, tibble, data.table, `ts` or Matrix object, with
#'   one row an observation. Columns may be integer or double.
#' * A `SummarizedExperiment` (its first assay) or an `ExpressionSet`, with one
#'   column an observation.
#' * A covariance or correlation matrix, with its sample size as `n`. This suits
#'   data summarised in a database or Spark. Give it unrounded, with the divisor
#'   of [cov()]. Methods that resample rows or use fourth moments refuse it.
#'
#' Missing column names become `V1`, `V2` and so on, and repeated ones are made unique.
#' The order, signs, units and origins of the columns do not affect a test,
#' except that `method = "paper"` depends on the units.
#'
#' @section What is refused:
#' The error names the columns and the remedy.
#' * Columns that are not numbers: IDs, factors, dates, logicals, and numbers read as text.
#' * Missing values, unless `na.action = na.omit`, which reports the rows it drops.
#' * Infinite values and constant columns.
#' * Duplicated columns and, with more rows than columns, collinear ones. A column is
#'   collinear when the others leave less than 1e-11 of its variance. A total that
#'   was rounded can pass this check, and then rightly counts as a node with many parents.
#' * No more rows than columns, except in [chow_liu()], [network_equality_test()],
#'   [assess_sparsity()] and `tree_test(method = "local")`.
#'
#' A numeric column that looks like a row number or an ID draws a warning, and is used.
#'
#' @section Limits:
#' At most 20,000 variables, and `B` at most 10,000,000. With `p` variables the
#' default test needs about `60 * p^2` bytes on two threads. The data are read in
#' place; only `na.omit` and the permutation tests copy them.
#'
#' @examples
#' from_rows <- tree_test(swiss)
#' from_summary <- tree_test(cov(swiss), n = nrow(swiss))
#' all.equal(from_rows$p.value, from_summary$p.value)
#'
#' try(tree_test(iris))
#' @name bnsparsity-input
NULL

# The checked sample behind every test. The caller must release its `handle`.
# `least_rows` is the fewest observations that will do, or NULL for p + 1.
read_sample <- function(x, n, na.action, least_rows = NULL) {
  omit <- omits_missing(na.action)
  table <- as_table(x)
  if (!is.null(n)) {
    return(covariance_sample(table, n, least_rows))
  }
  refuse_covariance(table)
  if (omit) {
    table <- keep_rows(table, complete_rows(table))
    report_dropped(table$dropped, "row", table$dropped + table$rows)
  }
  rows_sample(table, least_rows)
}

# A sample is its table, with `n`, `has_rows`, `threads` and the core's `handle`.
rows_sample <- function(table, least_rows, where = "") {
  check_size(table$rows, table, least_rows, where)
  threads <- thread_count()
  handle <- rs_sample_from_rows(table$data, table$rows, threads)
  unwrap(handle, variable_names(table), where)
  warn_of_identifiers(table, where)
  c(table, list(n = table$rows, has_rows = TRUE, threads = threads, handle = handle))
}

covariance_sample <- function(table, n, least_rows) {
  check_count(n, "n", least = 2, most = limits$observations)
  if (table$rows != table$p) {
    abort(
      "covariance", "`n` is for a covariance or correlation matrix, and `x` is not square (",
      table$rows, " by ", table$p, "). Drop `n` if the rows of `x` are observations."
    )
  }
  check_size(n, table, least_rows)
  if (anyNA(table$data, recursive = TRUE)) {
    columns <- variable_names(table)[colSums(is.na(table_matrix(table))) > 0]
    abort(
      "missing", columns_phrase(columns, "has", "have"), " missing covariances. Compute the ",
      "matrix from complete rows, as `cov(na.omit(data))` does, and give their number as `n`.",
      columns = columns
    )
  }
  threads <- thread_count()
  handle <- rs_sample_from_covariance(table$data, table$p, n, threads)
  unwrap(handle, variable_names(table))
  c(table, list(n = n[[1]], has_rows = FALSE, threads = threads, handle = handle))
}

refuse_covariance <- function(table) {
  if (table$rows != table$p) {
    return(invisible())
  }
  values <- table_matrix(table)
  if (isTRUE(all(diag(values) >= 0)) && isSymmetric(unname(values), tol = 1e-8)) {
    abort(
      "covariance", "`x` is square and symmetric, like a covariance or correlation matrix. ",
      "Give its sample size as `n =`, where the function takes one, or pass the observations."
    )
  }
}

check_size <- function(n, table, least_rows, where = "") {
  if (n >= (if (is.null(least_rows)) table$p + 1 else least_rows)) {
    return(invisible())
  }
  found <- paste0(
    where, "The data have ", counted(n, "observation"), " of ", counted(table$p, "variable"), ". "
  )
  transposed <- if (table$rows < table$p && table$rows > 1) {
    " If the table is transposed, with variables such as genes in its rows, pass `t(x)`."
  }
  if (!is.null(least_rows)) {
    abort("too_few_rows", found, "This method needs at least ", least_rows, " observations.")
  }
  abort(
    "too_few_rows", found, "This method needs more observations than variables. Use fewer ",
    "variables, or `tree_test(method = \"local\")`, which works with any number.", transposed
  )
}

report_dropped <- function(dropped, unit, total) {
  if (dropped > 0) {
    inform("dropped", "Dropped ", counted(dropped, unit), " with missing values, of ", total, ".")
  }
}

with_dropped <- function(label, dropped, unit = "row") {
  if (dropped == 0) {
    return(label)
  }
  paste0(label, " (", counted(dropped, unit), " with missing values dropped)")
}
