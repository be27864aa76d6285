# Reads `covariates`. fixed_formula() records how to make their columns for new rows.

# The columns that a formula names. `pi` is R's constant, unless it is among the `available` columns
# or the user has given it another value.
formula_columns <- function(formula, available) {
  names <- all.vars(formula)
  is_constant <- length(names) > 1 && !"pi" %in% available &&
    identical(get0("pi", environment(formula) %||% globalenv()), pi)
  if (is_constant) setdiff(names, "pi") else names
}

# The columns in a formula, which must all be among the `available` ones.
covariate_names <- function(covariates, available, where, argument) {
  if (length(covariates) != 2 || length(all.vars(covariates)) == 0) {
    example <- c(covariates = "batch + age", weights = "Freq", id = "subject")[[argument]]
    abort(argument, "`", argument, "` must be a one-sided formula, such as `~ ", example, "`.")
  }
  names <- formula_columns(covariates, available)
  unknown <- setdiff(names, available)
  if (length(unknown) > 0) {
    abort(
      argument, "`", argument, "` names ", quote_names(unknown), ", which ", where, " lacks. ",
      if (length(available) > 0) paste0("Its columns are ", quote_names(available), ". "),
      "Pass any other values as they are, and not in a formula.",
      columns = unknown
    )
  }
  names
}

# The columns that a formula of `covariates` names, from an opened `form` of the data.
formula_data <- function(covariates, form, argument = "covariates") {
  data <- if (is.null(form$samples)) form$values else form$samples
  if (!inherits(covariates, "formula") || length(dim(data)) != 2) {
    return(NULL)
  }
  available <- column_names(data)
  where <- paste0(if (!is.null(form$samples)) "the sample data of ", "`", form$name, "`")
  names <- covariate_names(covariates, available, where, argument)
  columns <- columns_at(data, match(names, available))
  structure(columns, class = "data.frame", row.names = .set_row_names(nrow(data)))
}

# `data` holds the columns that a formula names, and `rows` is the number of observations.
read_covariates <- function(covariates, data, rows) {
  if (is.null(covariates)) {
    return(NULL)
  }
  frame <- covariate_frame(covariates, data)
  if (nrow(frame) != rows) {
    abort(
      "covariates", "`covariates` has ", counted(nrow(frame), "row"), " and the data have ",
      big_number(rows), ". Give one for each observation, or name columns in a formula: `~ batch`."
    )
  }
  if (length(frame) == 0) {
    return(NULL)
  }
  names <- column_names(frame)
  parts <- Map(covariate_columns, as.list(frame), names)
  places <- split(seq_len(sum(lengths(parts))), rep(seq_along(parts), lengths(parts)))
  uses <- attr(attr(frame, "terms"), "factors")
  uses <- if (is.matrix(uses)) uses else diag(length(parts))
  c(fixed_formula(frame, data), list(
    columns = do.call(c, unname(parts)), names = names,
    trends = covariate_trends(frame, parts, data),
    numeric_sources = names(Filter(is.numeric, lapply(data %||% frame, with_labels_as_levels))),
    terms = lapply(seq_len(ncol(uses)), function(term) places[uses[, term] > 0])
  ))
}

# The numeric covariates, with a basis such as poly() gives replaced by the variable behind it.
covariate_trends <- function(frame, parts, data) {
  columns_in <- function(term) intersect(all.vars(term), names(data))
  behind <- lapply(attr(attr(frame, "terms"), "variables")[-1], columns_in)
  trends <- lapply(seq_along(parts), function(i) {
    is_basis <- length(parts[[i]]) > 1 && length(behind) > 0 && length(behind[[i]]) == 1
    if (is_basis) lapply(data[behind[[i]]], function(x) as.double(plain_column(x))) else parts[[i]]
  })
  Filter(is.numeric, do.call(c, trends))
}

covariate_frame <- function(covariates, data) {
  if (inherits(covariates, "formula")) {
    data[] <- lapply(data, function(column) plain_column(with_labels_as_levels(column)))
    failed <- function(error) {
      abort("covariates", "`covariates` cannot be evaluated: ", conditionMessage(error))
    }
    return(tryCatch(stats::model.frame(covariates, data, na.action = NULL), error = failed))
  }
  if (is.data.frame(covariates) || is.matrix(covariates) || inherits(covariates, "DataFrame")) {
    return(structure(as.data.frame(covariates), terms = NULL))
  }
  if (!is.atomic(covariates)) {
    bad_argument("covariates", "a vector, matrix, data frame or one-sided formula", covariates)
  }
  list2DF(list(covariates = covariates))
}

# One covariate as a named list of columns. A matrix, such as poly() gives, has several.
spread_columns <- function(values, name) {
  parts <- if (is.matrix(values)) asplit(unclass(values), 2) else list(values)
  stats::setNames(parts, rep(name, length(parts)))
}

covariate_columns <- function(values, name) {
  # A slope in the numbers of subjects would adjust for nothing.
  values <- if (is_unit_label(values, name)) factor(values) else with_labels_as_levels(values)
  if (is.numeric(values)) {
    parts <- lapply(spread_columns(values, name), function(part) as.double(plain_column(part)))
    if (any(vapply(parts, function(part) any(is.infinite(part)), NA))) {
      abort("infinite", "In `covariates`: ", refusal_text("infinite", name), columns = name)
    }
    return(parts)
  }
  values <- plain_column(values)
  problem <- column_problem(values)
  coded <- problem == "numerals" && length(unique(values)) <= 10
  if (!is.factor(values) && !coded && !problem %in% c("label", "categories", "logical")) {
    remedy <- if (problem == "date") {
      "a date or time. Convert it with `as.numeric()` for a trend, or with `factor()` for batches."
    } else {
      column_remedies[[problem]]
    }
    abort("type", "The covariate ", quote_names(name), " is ", remedy, columns = name)
  }
  stats::setNames(list(as_categories(values)), name)
}

check_covariates <- function(covariates) {
  constant <- names(Filter(function(column) length(unique(column)) == 1, covariates$columns))
  if (length(constant) > 0) {
    abort("constant", "In `covariates`: ", refusal_text("constant", constant), columns = constant)
  }
}
