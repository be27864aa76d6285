# The groups of network_equality_test(), when they come as two tables, or as one and a vector.

# Groups are a list of named `tables`, a `label`, whether they are `paired`, and how many rows
# or pairs are `dropped` already.
two_tables <- function(x, y, labels, paired, statistic, covariates, id) {
  each <- of_each_table(covariates, "covariates", "age")
  ids <- of_each_table(id, "id", "subject")
  tables <- match_columns(read_group(x, "x", statistic, each[[1]], ids[[1]]),
                          read_group(y, "y", statistic, each[[2]], ids[[2]]))
  if (!is.null(id) && !paired) {
    # Tables that are not paired have units of their own, whatever their labels.
    tables[[2]]$units <- tables[[2]]$units + max(tables[[1]]$units)
  }
  Map(refuse_covariance, tables, c("x", "y"))
  lapply(list(x, y), warn_of_groups, tables[[1]]$names)
  if (paired && tables[[1]]$rows != tables[[2]]$rows) {
    abort(
      "pairs", "Paired groups need equal numbers of rows, and `x` has ", tables[[1]]$rows,
      " while `y` has ", tables[[2]]$rows, ". Keep complete pairs, or use `paired = FALSE`."
    )
  }
  if (paired) {
    warn_of_row_order(tables[[1]]$row_names, tables[[2]]$row_names, "`x` and `y`")
  }
  list(
    tables = stats::setNames(tables, labels), label = paste(labels, collapse = " and "),
    paired = paired, dropped = 0
  )
}

read_group <- function(x, name, statistic, covariates, id) {
  form <- open_form(x, name)
  named <- formula_data(covariates, form)
  labels <- read_id(id, form, names(named))
  leave <- if (is.null(form$samples)) c(names(named), labels$column)
  table <- group_table(form$values, name, statistic, leave)
  table$units <- labels$units
  table$covariates <- read_covariates(covariates, named, table$rows)
  c(table, list(oriented = !is.null(form$samples), row_names = rownames(form$values)))
}

# The `value` of an `argument` for each of two tables. An `example` is a column that it may name.
of_each_table <- function(value, argument, example) {
  if (is.null(value) || inherits(value, "formula")) {
    return(list(value, value))
  }
  if (!is.list(value) || is.object(value) || length(value) != 2 || any(lengths(value) == 0)) {
    abort(
      argument, "With two tables, `", argument, "` must be a formula that names columns of both, ",
      "as in `", argument, " = ~ ", example, "`, or a list of each table's own: `list(", example,
      "_x, ", example, "_y)`."
    )
  }
  value
}

groups_by_vector <- function(table, group, labels, paired, omit) {
  if (paired || length(group) != table$rows) {
    abort(
      "groups", "`y` is a vector, and so must give the group of each of the ", table$rows,
      " rows of `x`, without pairing. For pairs, write ",
      "`network_equality_test(. ~ group | id, data)`."
    )
  }
  split_groups(table, stats::setNames(list(group), labels[[2]]), labels[[1]], omit)
}

# Both tables, with the columns of `y` in the order of `x`.
match_columns <- function(x, y) {
  left <- x$names
  right <- y$names
  if (!setequal(left, right)) {
    only <- function(names, table) {
      if (length(names) > 0) paste0(" Only `", table, "` has ", quote_names(names), ".")
    }
    abort(
      "columns", "The groups must have the same columns.", only(setdiff(left, right), "x"),
      only(setdiff(right, left), "y"), " Rename them, or keep the shared ones.",
      columns = c(setdiff(left, right), setdiff(right, left))
    )
  }
  repeated <- unique(c(x$given[duplicated(x$given)], y$given[duplicated(y$given)]))
  if (length(repeated) > 0 && !identical(x$given, y$given)) {
    abort(
      "columns", "Columns are matched by name, and ", quote_names(repeated), " is repeated. ",
      "Make the names unique, or give both groups the same order.",
      columns = repeated
    )
  }
  list(x, keep_columns(y, match(left, right)))
}
