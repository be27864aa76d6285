# The formula form of network_equality_test(): from a long table to its columns and groups.

#' @rdname network_equality_test
#' @order 3
#' @export
network_equality_test.formula <- function(formula, data, # nolint: object_name_linter.
                                          paired = NULL, ..., subset = NULL, covariates = NULL,
                                          na.action = na.fail, id = NULL) {
  compare_long(
    formula, if (!missing(data)) data, data_label(substitute(data), "data"), paired,
    missing_action(na.action) == "omit", ...,
    covariates = covariates, id = id, rows = substitute(subset)
  )
}

# `rows` is the unevaluated `subset`.
compare_long <- function(formula, data, label, paired, omit, ..., subset = NULL, covariates = NULL,
                         id = NULL, statistic = NULL, rows = substitute(subset)) {
  if (!is.data.frame(data)) {
    bad_argument("data", "a data frame", data)
  }
  names <- variable_names(list(names = names(data), p = length(data)))
  columns <- stats::setNames(as.list(data), names)
  statistic <- check_statistic(statistic, "adjust" %in% ...names())
  design <- read_design(formula, names)
  paired <- check_pairing(paired, design$id)
  form <- list(values = data, name = "data")
  named <- formula_data(covariates, form)
  labels <- read_id(id, form, names(named))
  measured <- measured_columns(formula, columns, c(unlist(design), names(named), labels$column),
                               statistic)
  warn_of_groups(data, measured)
  table <- group_table(structure(
    columns[measured],
    class = "data.frame", row.names = .set_row_names(nrow(data))
  ), "data", statistic)
  table$covariates <- read_covariates(covariates, named, table$rows)
  table$units <- labels$units
  # A long table has a column of groups, so it cannot be transposed.
  table$oriented <- TRUE
  keys <- columns[c(design$group, if (paired) design$id)]
  if (!is.null(rows)) {
    rows <- subset_rows(rows, columns, environment(formula), table$rows)
    table <- take_rows(table, rows)
    keys <- lapply(keys, `[`, rows)
  }
  if (!paired && is.null(id)) {
    unused <- columns[setdiff(names, c(measured, design$group, names(named)))]
    warn_of_repeated_measures(if (is.null(rows)) unused else lapply(unused, `[`, rows), keys[[1]])
  }
  compare_groups(split_groups(table, keys, label, omit), omit, statistic, ...)
}

subset_rows <- function(expression, columns, scope, count) {
  rows <- tryCatch(eval(expression, columns, scope), error = function(error) {
    abort("argument", "`subset` cannot be evaluated: ", conditionMessage(error))
  })
  if (is.null(rows)) {
    return(seq_len(count))
  }
  if (is.logical(rows) && length(rows) == count) {
    return(which(rows))
  }
  if (!is.numeric(rows) || !(all(rows %in% seq_len(count)) || all(-rows %in% seq_len(count)))) {
    bad_argument("subset", "a logical value for each row of `data`, or row numbers", rows)
  }
  seq_len(count)[rows]
}

bad_formula <- function() {
  abort(
    "formula", "The formula must name columns of `data`, as in `. ~ group`, `. ~ group | id` ",
    "or `a + b + c ~ group`. Transform columns in `data` first."
  )
}

formula_column <- function(term, names) {
  if (!is.symbol(term)) {
    bad_formula()
  }
  name <- as.character(term)
  if (!name %in% names) {
    abort(
      "formula", "`data` has no column ", quote_names(name), ". Its columns are ",
      quote_names(names), ".",
      columns = name
    )
  }
  name
}

read_design <- function(formula, names) {
  right <- formula[[length(formula)]]
  if (is.call(right) && identical(right[[1]], quote(`|`))) {
    return(list(group = formula_column(right[[2]], names), id = formula_column(right[[3]], names)))
  }
  list(group = formula_column(right, names))
}

check_pairing <- function(paired, id) {
  if (is.null(paired)) {
    return(!is.null(id))
  }
  check_flag(paired, "paired")
  if (paired && is.null(id)) {
    abort("formula", "Pairs need an ID column. Name it in the formula: `. ~ group | id`.")
  }
  paired
}

measured_columns <- function(formula, columns, design, statistic) {
  select <- function(term) {
    if (identical(term, quote(.))) {
      return(setdiff(names(columns), design))
    }
    if (!is.call(term)) {
      return(formula_column(term, names(columns)))
    }
    parts <- lapply(as.list(term)[-1], select)
    switch(deparse1(term[[1]]),
      "+" = , "cbind" = , "(" = unique(unlist(parts)),
      "-" = if (length(parts) == 2) setdiff(parts[[1]], parts[[2]]) else bad_formula(),
      bad_formula()
    )
  }
  left <- if (length(formula) == 3) formula[[2]] else quote(.)
  chosen <- select(left)
  columns <- by_rank(columns, statistic)
  is_label <- function(column) column_problem(column) %in% c("label", "factor", "categories")
  labels <- Filter(function(name) is_label(columns[[name]]), setdiff(chosen, all.vars(left)))
  if (length(labels) > 0) {
    inform(
      "labels", "Left out the label ", plural(length(labels), "column"), " ",
      quote_names(labels), ".", if (any(vapply(columns[labels], is_rankable, NA))) ranks_advice,
      columns = labels
    )
  }
  setdiff(chosen, labels)
}
