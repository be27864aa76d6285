# A recipe says how a table was read, so that new rows can be read in the same way. It keeps no
# rows.

# The `nodes` as columns of no length, which have their types and levels, the `covariates`, and the
# columns that were the `sources` of `id` and `weights`. They are NA for a vector.
table_recipe <- function(table) {
  kept <- c("names", "terms", "formula", "functions", "unfixed", "numeric_sources")
  covariates <- table$covariates[intersect(kept, names(table$covariates))]
  if (!is.null(covariates)) {
    covariates$columns <- lapply(table$covariates$columns, `[`, 0)
  }
  list(nodes = labelled_columns(table, integer()), covariates = covariates,
       sources = table$sources, indicators = table$indicators)
}

# The arguments that read `data` as the rows behind the result `x` were read. The user has `given`
# some, which need no replay.
replayed_arguments <- function(x, data, given) {
  part <- function(name) result_part(x, name)
  recipe <- part("recipe")
  form <- open_form(data, "data")
  data <- form$samples %||% form$values
  columns <- colnames(data)
  id <- recipe$sources$id %||% part("series")$id
  found <- list(lags = part("series")$lags %||% 0, transform = recipe[["transform"]])
  found$id <- if (!"id" %in% given) replayed_column(id, columns, "id", "rows in units")
  found$time <- if (!"time" %in% given) {
    replayed_column(part("series")$time$column, columns, "time", "a series with times")
  }
  if (!"covariates" %in% given && !is.null(recipe$covariates)) {
    sources <- covariate_sources(recipe$covariates)
    check_replay(sources, columns, "covariates", "rows that were adjusted for covariates")
    found$covariates <- if (is.null(recipe$covariates$formula)) data[, sources, drop = FALSE] else
      replayed_formula(recipe$covariates, as.data.frame(data)[sources])
  }
  counts <- if (!"weights" %in% given && !is_count_table(data)) recipe$sources$weights
  if (any(counts %in% columns)) {
    found$weights <- formula_of(counts)
  } else if (length(counts) > 0) {
    inform("weights", "The graph is from counted rows, and each row of `data` is taken once. If ",
           "those have counts too, pass them as `weights`.")
  }
  found[setdiff(names(found), given)]
}

# The formula of the one `column` that an `argument` named, if it named any.
replayed_column <- function(column, columns, argument, what) {
  if (!is.null(column)) {
    check_replay(column, columns, argument, what)
    formula_of(column)
  }
}

check_replay <- function(sources, columns, argument, what) {
  absent <- setdiff(sources, columns)
  if (length(absent) > 0) {
    abort(argument, "The graph is from ", what,
          if (!anyNA(absent)) paste0(", and `data` lacks ", quote_names(absent)), ". Pass `",
          argument, "` again, or `", argument, " = NULL` to fit it without.",
          columns = absent[!is.na(absent)])
  }
}

# New rows as a data frame, whose columns have the names that the reader would give them, and with
# the factors that it joined for a `recipe`.
read_new_rows <- function(x, name, recipe = NULL) {
  if (!is.data.frame(x) && !is.matrix(x)) {
    bad_argument(name, "a data frame of new rows", x)
  }
  with_joined(stats::setNames(as.data.frame(x), column_names(x)), recipe$indicators)
}

# `values` as the kind of column that `model` is.
column_like <- function(values, model, name) {
  values <- plain_column(if (is.factor(model)) with_labels_as_levels(values) else values)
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
  formula <- covariates$formula
  if (is.null(formula)) {
    return(covariates$names)
  }
  # Where `pi` was the constant, fixed_formula() has put its value in the "predvars".
  setdiff(all.vars(formula), setdiff("pi", all.vars(attr(formula, "predvars"))))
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
  numbers <- intersect(covariates$numeric_sources, names(x))
  x[numbers] <- lapply(x[numbers], plain_column)
  formula <- if (!is.null(covariates$formula)) replayed_formula(covariates, x)
  frame <- covariate_frame(formula %||% x, x)
  parts <- Map(spread_columns, as.list(frame), covariates$names)
  columns <- Map(column_like, do.call(c, unname(parts)), covariates$columns,
                 names(covariates$columns))
  parts <- split(columns, rep(seq_along(parts), lengths(parts)))
  list(columns = columns, terms = covariates$terms, trends = covariate_trends(frame, parts, x))
}
