# A recipe says how a table was read, so that new rows can be read in the same way. It keeps no
# rows.

# The `nodes` as columns of no length, which have their types and levels, and the `covariates`.
table_recipe <- function(table) {
  covariates <- table$covariates[c("names", "terms", "formula", "numeric_sources")]
  if (!is.null(covariates)) {
    covariates$columns <- lapply(table$covariates$columns, `[`, 0)
  }
  list(nodes = labelled_columns(table, integer()), covariates = covariates)
}

# New rows as a data frame, whose columns have the names that the reader would give them.
read_new_rows <- function(x, name) {
  if (!is.data.frame(x) && !is.matrix(x)) {
    bad_argument(name, "a data frame of new rows", x)
  }
  names <- variable_names(list(names = colnames(x), p = ncol(x)))
  stats::setNames(as.data.frame(x), names)
}

# `values` as the kind of column that `model` is.
column_like <- function(values, model, name) {
  values <- plain_column(values)
  if (is_nested(values)) {
    abort("type", columns_phrase(name, "is", "are"), " ", column_remedies[[column_problem(values)]],
          columns = name)
  }
  is_missing <- is_blank(values)
  if (!is.factor(model)) {
    if (!is.numeric(values) && !all(is_missing)) {
      abort("type", columns_phrase(name, "is", "are"), " numeric in the fitted rows, and not in ",
            "the new ones. Convert it with `as.numeric()`.", columns = name)
    }
    return(if (all(is_missing)) rep(NA_real_, length(values)) else as.double(values))
  }
  unknown <- setdiff(as.character(values[!is_missing]), levels(model))
  if (length(unknown) > 0) {
    abort("levels", columns_phrase(name, "has", "have"), " the ", plural(length(unknown), "level"),
          " ", quote_values(unknown), ", which no fitted row has. Leave out those rows, or set ",
          "them to NA.", columns = name)
  }
  factor(as.character(values), levels(model), ordered = is.ordered(model))
}

# The columns that the covariates of a recipe are made from.
covariate_sources <- function(covariates) {
  if (is.null(covariates$formula)) covariates$names else all.vars(covariates$formula)
}

# The covariates of the new rows `x`, as read_covariates() gave them for the recipe's own.
replay_covariates <- function(covariates, x) {
  absent <- setdiff(covariate_sources(covariates), names(x))
  if (length(absent) > 0) {
    abort("covariates", "The fitted rows were adjusted for ", quote_names(absent), ", which the ",
          "new rows lack. Add ", plural(length(absent), "that column", "those columns"), ".",
          columns = absent)
  }
  x <- x[covariate_sources(covariates)]
  frame <- covariate_frame(covariates$formula %||% x, x)
  parts <- Map(spread_columns, as.list(frame), covariates$names)
  columns <- Map(column_like, do.call(c, unname(parts)), covariates$columns,
                 names(covariates$columns))
  parts <- split(columns, rep(seq_along(parts), lengths(parts)))
  list(columns = columns, terms = covariates$terms, trends = covariate_trends(frame, parts, x))
}
