#' Data that bnsparsity accepts
#'
#' Every function that takes data reads it through one checker.
#'
#' @section Forms:
#' * A matrix, data frame, tibble, data.table, `ts`, two-way table or Matrix object, with
#'   one row an observation.
#' * A `SummarizedExperiment` (its first assay), an `ExpressionSet` or limma's `EList`, with one
#'   column an observation. They should hold normalised log values: raw counts draw a warning,
#'   and a `DGEList` an error, that says how to get them.
#' * A covariance or correlation matrix, with its sample size as `n`. Give it unrounded, with
#'   the divisor of [cov()]. Methods that need the rows refuse it.
#'
#' **That matrix must be Pearson's, from complete rows.** Pairwise deletion, and Kendall's,
#' Spearman's or polychoric correlations, make the tests reject true hypotheses, often most of the
#' time. Nothing in the matrix shows it, so it cannot be detected.
#'
#' Missing column names become `V1`, `V2` and so on, and repeated ones are made unique.
#' The order, signs, units and origins of the columns do not affect a test, except that
#' `method = "paper"` depends on the units.
#'
#' @section Columns:
#' Every method takes integer and double columns. [assess_sparsity()], [parents_test()] and
#' `indegree_bound(method = "direct")` also take logical and ordered columns, factors of up to 100
#' levels, and text with up to 20 distinct values. The levels may be at most half the rows.
#'
#' A value is missing if [is.na()] says so, as for the codes that SPSS files declare, or if it is
#' blank text. Wholly empty rows and columns are dropped, with a message.
#'
#' @section Covariates:
#' `covariates` adjusts for such things as batch, age or sex. Give a vector, matrix or data frame
#' with a row for each observation. Or give a one-sided formula, such as `~ batch + log(age)`, that
#' names columns of `x` or of a Bioconductor object's sample data. Those columns are then no nodes.
#' Text is taken as a factor, but a numeric batch code needs `factor()`.
#'
#' The Gaussian methods and the bootstrap work on the columns' residuals from a linear model, and
#' allow for its degrees of freedom. `"robust"` conditions on the covariates as it does on parents,
#' without counting them. `na.omit` drops a row that is incomplete in either.
#'
#' @section What is refused:
#' The error names the columns and the remedy.
#' * IDs, dates, and numbers read as text.
#' * Missing values, unless `na.action = na.omit`, which reports the rows it drops.
#' * Infinite values and constant columns.
#'
#' All but `"robust"` also refuse:
#' * Duplicated columns and, with more rows than columns, collinear ones. A column is collinear
#'   when the others, or the covariates, leave less than 1e-11 of its variance. A total that
#'   was rounded can pass this check, and then rightly counts as a node with many parents.
#' * Columns that add up to a constant, such as proportions or centred log-ratios. The constraint
#'   itself makes them dependent, even after rounding or with one removed. Where it does not rule
#'   a result out (wide data, or rounded data that are only described), it draws a warning.
#'
#' The eigenvalue methods, `"exact"`, `"permutation"` and `"bootstrap"` need more rows than
#' columns. The others accept fewer, with a message in case the table is transposed.
#' A numeric column that looks like a row number or an ID, and a grouping column of a tibble, draw
#' a warning and are used.
#'
#' @section Size:
#' At most 20,000 variables, and `B` at most 10,000,000. With `p` variables [max_eigen_test()]
#' needs about `60 * p^2` bytes on two threads.
#'
#' The Gaussian tests read a numeric matrix, a `ts` or a data frame of plain columns in place.
#' The data are copied once for each of: a Bioconductor or Matrix object, a column with a class,
#' dropped rows or columns, and `covariates`. Resampling, `"robust"` and the checks of
#' [assess_sparsity()] hold several copies.
#'
#' @examples
#' from_rows <- tree_test(swiss)
#' from_summary <- tree_test(cov(swiss), n = nrow(swiss))
#' all.equal(from_rows$p.value, from_summary$p.value)
#'
#' try(tree_test(iris))
#' @name bnsparsity-input
NULL

# The checked table behind every test, with its covariates and without the rows to be dropped.
read_table <- function(x, n, na.action, covariates = NULL, mixed = FALSE) {
  omit <- omits_missing(na.action)
  form <- open_form(x, "x")
  if (!is.null(n)) {
    if (!is.null(covariates)) {
      abort("rows_needed", "`covariates` needs the observations, and `n` says that `x` is a ",
            "covariance matrix. Pass the rows.")
    }
    return(as_table(form$values, observations = FALSE))
  }
  named <- formula_data(covariates, form)
  table <- as_table(form$values, mixed = mixed, leave = if (is.null(form$samples)) names(named))
  table$oriented <- !is.null(form$samples)
  warn_of_groups(x, table$names)
  refuse_covariance(table)
  if (is.null(covariates)) {
    return(drop_rows(list(table), omit)[[1]])
  }
  table$covariates <- read_covariates(covariates, named, table$rows)
  own_names <- if (is.null(dim(covariates))) names(covariates) else rownames(covariates)
  warn_of_row_order(rownames(form$values), own_names, "`x` and `covariates`")
  table <- drop_rows(list(table), omit)[[1]]
  check_covariates(table$covariates)
  table
}

# The checked sample behind every Gaussian test. The caller must release its `handle`.
read_sample <- function(x, n, na.action, least_rows = NULL, covariates = NULL, ...) {
  table_sample(read_table(x, n, na.action, covariates), n, least_rows, ...)
}

# A sample is its table, with `n`, the `effective` n after adjusting, `has_rows`, `threads` and
# the core's `handle`. `least_rows` is the fewest observations that will do, or NULL for p + 1.
table_sample <- function(table, n, least_rows, ...) {
  if (is.null(n)) rows_sample(table, least_rows, ...) else covariance_sample(table, n, least_rows)
}

# A result that only `describes` the data is not ruled out by a rounded constant sum.
rows_sample <- function(table, least_rows, where = "", describes = FALSE, quiet = FALSE) {
  basis <- covariate_basis(table)
  effective <- table$rows - ncol(basis)
  check_size(effective, table, least_rows, where, lost = ncol(basis))
  threads <- thread_count()
  handle <- rs_sample_from_rows(table$data, table$rows, basis, TRUE, threads)
  if (is.list(handle) && handle$kind == "collinear" && has_constant_sum(table, handle$columns)) {
    report_sum(table, handle$columns, refuse = TRUE, where)
  }
  unwrap(handle, variable_names(table), where)
  if (!quiet) {
    check_sums(table, rs_sum_suspects(handle), !describes && effective > table$p, where)
    advise(table, where)
  }
  c(table, list(
    n = table$rows, effective = effective, has_rows = TRUE, threads = threads, handle = handle
  ))
}

# What is accepted, but may be a mistake.
advise <- function(table, where = "") {
  warn_of_identifiers(table, where)
  if (table$rows < table$p && !isTRUE(table$oriented)) {
    inform("wide", where, "The data have ", counted(table$rows, "row"), " and ",
           counted(table$p, "column"), ". ", transposed_hint)
  }
}

transposed_hint <- paste(
  "If the table is transposed, with variables such as genes in its rows, pass `t(x)`."
)

# The fields of every result that say which data it is about.
data_fields <- function(table, label, n = NULL) {
  list(
    data.name = with_dropped(with_covariates(label, table), table$dropped),
    n = if (is.null(n)) table$rows else n[[1]], dropped = table$dropped
  )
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
  c(table, list(
    n = n[[1]], effective = n[[1]], has_rows = FALSE, threads = threads, handle = handle
  ))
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

# Adjusting for covariates has `lost` that many of the observations, which leaves `n`.
check_size <- function(n, table, least_rows, where = "", lost = 0) {
  if (n >= (if (is.null(least_rows)) table$p + 1 else least_rows)) {
    return(invisible())
  }
  found <- paste0(
    where, "The data have ", counted(n + lost, "observation"), " of ", counted(table$p, "variable"),
    if (lost > 0) paste0(", and the covariates use up ", big_number(lost), " of them"), ". "
  )
  transposed <- if (table$rows < table$p && table$rows > 1) paste0(" ", transposed_hint)
  if (!is.null(least_rows)) {
    abort(
      "too_few_rows", found, "This method needs at least ", least_rows, " observations.", transposed
    )
  }
  abort(
    "too_few_rows", found, "This method needs more observations than variables. Use fewer ",
    "variables, or `parents_test(method = \"local\")`, which works with any number.", transposed
  )
}
