# The one reader. It turns the user's arguments into a checked table, and gives every message and
# warning about the data. All that follows is a function of that table, and is silent.

# What a method asks of its data:
# * `categories`: whether it takes columns that are not numbers.
# * `incomplete`: whether it can use rows with missing values.
# * `gaussian`: whether it wants the core's Gaussian sample, where the columns allow one.
# * `least_rows`: the fewest observations, or a function of the table that gives them. NULL
#   stands for more than there are columns.
# * `check`: a function that may refuse the table before any work is spent on it.
# * `keep_rows`: whether the sample must hold the rows, as resampling needs.
# * `describes`: whether the result only describes, and so stands despite a rounded constant sum.
# * `kept`: the names of columns that must not be left out. If it wants `only` those, the others
#   are ignored.
# * `keeps_order`: whether the rows must stay as they are given, to be split into groups.
needs <- function(categories = FALSE, incomplete = FALSE, gaussian = TRUE, least_rows = NULL,
                  check = invisible, keep_rows = FALSE, describes = FALSE, kept = character(),
                  only = FALSE, keeps_order = FALSE) {
  as.list(environment())
}

# The table of what the user has `asked`, with the data in the argument of that `name`. What the
# core holds for it lasts until the `caller` ends.
read_data <- function(asked, needs, name = "x", caller = parent.frame()) {
  force(caller)
  check_relations(asked)
  action <- missing_action(asked$na.action)
  needs$kept <- c(needs$kept, if (!needs$only) as_is_columns(asked[[name]]))
  table <- if (is.null(asked[["n"]])) read_rows(asked, needs, name) else
    read_covariance(asked, needs, name)
  release_after(table, caller)
  if (!table$has_rows) {
    return(accept_table(table, needs))
  }
  table <- without_constants(settle_missing(table, action, needs$incomplete))
  if (!needs$categories) {
    refuse_factors(table, needs)
  }
  if (action == "fail" || !needs$incomplete) {
    refuse_gaps(table, needs$incomplete)
  }
  check_covariates(table$covariates)
  check_units(table)
  accept <- function(table) accept_table(table, needs)
  table <- without_redundant(with_covariate_curves(table), accept, needs$kept)
  inform_of_left_out(table)
  inform_of_numbering(table)
  with_discounts(table, unit_discounts(table))
}

# The rows as a table whose values are not yet checked. The columns in `leave` have other uses.
read_rows <- function(asked, needs, name, leave = character()) {
  form <- open_counts(open_form(asked[[name]], name), asked$weights)
  check_form(form$values, name)
  lags <- asked[["lags"]] %||% 0
  named <- formula_data(asked$covariates, form)
  found <- read_uses(asked, form, needs, names(named))
  form <- found$form
  leave <- c(leave, if (is.null(form$samples)) c(names(named), found$id$column, found$time$column),
             form$counts_column, names(found$reasons),
             if (needs$only) setdiff(column_names(form$values), needs$kept))
  table <- table_of_variables(form, needs$kept, leave)
  table$left_out <- c(if (length(found$reasons) > 0) found$reasons, table$left_out)
  table[c("oriented", "counted")] <- list(!is.null(form$samples), !is.null(form$counts))
  table[c("units", "sources")] <- list(found$id$units, list(
    id = if (!is.null(found$id)) found$id$column %||% NA,
    weights = if (table$counted) counts_source(form, asked$weights)
  ))
  if (!is.null(asked$weights) && isFALSE(asked$independent)) {
    refuse_survey_weights(table, form$counts, form$counts_column)
  }
  warn_of_groups(asked[[name]], table$names)
  refuse_covariance(table, name)
  table <- revised(table, covariates = read_covariates(asked$covariates, named, table$rows))
  own_names <- if (is.null(dim(asked$covariates))) names(asked$covariates) else
    rownames(asked$covariates)
  check_row_order(rownames(form$values), own_names, paste0("`", name, "` and `covariates`"))
  if (lags > 0) {
    with_lags(table, lags, found$id$column, found$time, named,
              missing_action(asked$na.action) == "pass")
  } else if (table$counted) {
    take_rows(table, rep.int(seq_len(table$rows), form$counts))
  } else if (!is.null(table$units) && !needs$keeps_order) {
    in_unit_order(table)
  } else {
    table
  }
}

# The table of an opened `form`, without the columns that are named in `leave`, or that are no
# variables and are not `kept`.
table_of_variables <- function(form, kept, leave) {
  x <- form$values
  reasons <- non_variables(x, c(leave, kept), max(sum(form$counts), nrow(x)))
  if (length(reasons) > 0 && ncol(x) - length(union(names(reasons), leave)) < 2) {
    abort("too_few_columns", "A network needs two variables, and fewer are left without ",
          left_out_text(reasons, most = 6), ".", columns = names(reasons))
  }
  table <- as_table(x, form$name, c(leave, names(reasons)), counts = form$counts)
  with_indicators_joined(replace(table, "left_out", list(reasons)), kept)
}

read_covariance <- function(asked, needs, name) {
  values <- open_form(asked[[name]], name)$values
  given <- names(Filter(Negate(is.null), asked[c("covariates", "weights", "time")]))
  if (length(given) > 0) {
    abort("rows_needed", quote_names(given[[1]]), " needs the observations, and `n` says that `",
          name, "` is a covariance matrix. Pass the rows.")
  }
  check_form(values, name)
  if (!needs$gaussian) {
    abort("rows_needed", refusal_text("rows_needed"))
  }
  check_count(asked$n, "n", least = 2, most = limits$observations)
  if (nrow(values) != ncol(values)) {
    abort("covariance", "`n` is for a covariance or correlation matrix, and `", name, "` is not ",
          "square (", nrow(values), " by ", ncol(values), "). Drop `n` if its rows are ",
          "observations. If a column holds their names, read the file with `row.names = 1`.")
  }
  table <- as_table(values, name, observations = FALSE)
  if (needs$only) {
    wanted <- which(table$names %in% needs$kept)
    table <- take_rows(keep_columns(table, wanted), wanted)
  }
  if (has_missing(table$data) || !is_numeric_table(table)) {
    columns <- table$names[colSums(is.na(table_matrix(table))) > 0 | table$kinds != "numeric"]
    abort("missing", columns_phrase(columns, "has", "have"), " missing covariances. Compute the ",
          "matrix from complete rows, as `cov(na.omit(data))` does, and give their number as `n`.",
          columns = columns)
  }
  replace(table, c("n", "has_rows"), list(asked$n[[1]], FALSE))
}

refuse_covariance <- function(table, name) {
  if (table$rows != table$p) {
    return(invisible())
  }
  values <- table_matrix(table)
  if (isTRUE(all(diag(values) >= 0)) && isSymmetric(unname(values), tol = 1e-8)) {
    abort(
      "covariance", "`", name, "` is square and symmetric, like a covariance or correlation ",
      "matrix. Give its sample size as `n =`, where the function takes one, or pass the ",
      "observations."
    )
  }
}
