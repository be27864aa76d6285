# Covariates, as a list of `columns` (factors and numeric vectors) and of model `terms`, each of
# which lists the columns that each of its variables has become. `trends` are for cutting into
# groups. fixed_formula() records how to make the columns for new rows.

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
  available <- variable_names(list(names = colnames(data), p = ncol(data)))
  where <- paste0(if (!is.null(form$samples)) "the sample data of ", "`", form$name, "`")
  names <- covariate_names(covariates, available, where, argument)
  column <- function(j) if (is.data.frame(data)) .subset2(data, j) else data[, j]
  columns <- stats::setNames(lapply(match(names, available), column), names)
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
  names <- variable_names(list(names = names(frame), p = length(frame)))
  parts <- Map(covariate_columns, as.list(frame), names)
  warn_of_numeric_groups(parts, names)
  places <- split(seq_len(sum(lengths(parts))), rep(seq_along(parts), lengths(parts)))
  uses <- attr(attr(frame, "terms"), "factors")
  uses <- if (is.matrix(uses)) uses else diag(length(parts))
  c(fixed_formula(frame, data), list(
    columns = do.call(c, unname(parts)), names = names,
    trends = covariate_trends(frame, parts, data),
    numeric_sources = names(Filter(is.numeric, if (is.null(data)) frame else data)),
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
    data[] <- lapply(data, plain_column)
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

keep_covariate_rows <- function(covariates, rows) {
  if (!is.null(covariates)) {
    covariates$columns <- lapply(covariates$columns, function(column) {
      if (is.factor(column)) droplevels(column[rows]) else column[rows]
    })
    covariates$trends <- lapply(covariates$trends, `[`, rows)
    covariates$basis <- NULL
  }
  covariates
}

# For a check of the data: the table with a list of `added` columns among its covariates.
with_more_covariates <- function(table, added) {
  if (length(added) > 0) {
    places <- length(table$covariates$columns) + seq_along(added)
    table$covariates <- list(
      columns = c(table$covariates$columns, added),
      terms = c(table$covariates$terms, lapply(places, list))
    )
  }
  table
}

check_covariates <- function(covariates, may_be_constant = FALSE) {
  flawed <- function(is_flawed) unique(names(Filter(is_flawed, covariates$columns)))
  missing <- flawed(anyNA)
  if (length(missing) > 0) {
    abort("missing", "In `covariates`: ", refusal_text("missing", missing), columns = missing)
  }
  constant <- flawed(function(column) length(unique(column)) == 1)
  if (length(constant) > 0 && !may_be_constant) {
    abort("constant", "In `covariates`: ", refusal_text("constant", constant), columns = constant)
  }
}

# The table, keeping its basis for all that need it.
with_basis <- function(table) {
  if (!is.null(table$covariates)) {
    table$covariates$basis <- covariate_basis(table)
  }
  table
}

# An orthonormal basis of the model matrix, less its constant.
covariate_basis <- function(table) {
  if (!is.null(table$covariates$basis)) {
    return(table$covariates$basis)
  }
  columns <- table$covariates$columns
  if (length(columns) == 0 || table$rows == 0) {
    return(matrix(0, table$rows, 0))
  }
  spread <- function(column, name) {
    # Scaling to within 1 keeps products and squares in range.
    parts <- if (is.factor(column)) outer(as.integer(column), unique(as.integer(column)), `==`) else
      cbind(column / max(abs(column), .Machine$double.xmin))
    structure(parts, dimnames = list(NULL, rep(name, ncol(parts))))
  }
  model <- term_products(table$covariates, spread)
  # Measuring from the first row keeps a large offset from passing for the constant.
  model <- model - rep(model[1, ], each = nrow(model))
  decomposition <- qr(cbind(1, model[, colSums(abs(model)) > 1e-14, drop = FALSE]))
  qr.Q(decomposition)[, seq_len(decomposition$rank)[-1], drop = FALSE]
}

# The columns of every term. `spread` makes a matrix of one column of the `covariates`, and its
# name.
term_products <- function(covariates, spread) {
  times <- function(a, b) {
    pairs <- expand.grid(a = seq_len(ncol(a)), b = seq_len(ncol(b)))
    products <- a[, pairs$a, drop = FALSE] * b[, pairs$b, drop = FALSE]
    colnames(products) <- paste(colnames(products), colnames(b)[pairs$b], sep = ":")
    products
  }
  names <- make.unique(names(covariates$columns) %||% character(length(covariates$columns)))
  of_variable <- function(places) {
    do.call(cbind, unname(Map(spread, covariates$columns[places], names[places])))
  }
  of_term <- function(term) {
    curve <- attr(term, "curve")
    if (is.null(curve)) Reduce(times, lapply(term, of_variable)) else
      curve_columns(covariates$columns[[term[[1]]]], curve, names[[term[[1]]]])
  }
  do.call(cbind, lapply(covariates$terms, of_term))
}

# A column's part of a model matrix. A factor's first level comes last, so that it is the one that a
# fit finds redundant.
design_columns <- function(column, name) {
  codes <- c(seq_len(nlevels(column))[-1], 1)
  values <- if (is.factor(column)) diag(nlevels(column))[as.integer(column), codes] else column
  labels <- term_labels(column, name)
  matrix(values, length(column), length(labels), dimnames = list(NULL, labels))
}

term_labels <- function(column, name) {
  if (is.factor(column)) paste0(name, c(levels(column)[-1], levels(column)[1])) else name
}

# A model matrix in the covariates' own units, with a constant.
covariate_design <- function(covariates, rows) {
  constant <- cbind("(Intercept)" = rep(1, rows))
  if (is.null(covariates)) constant else cbind(constant, term_products(covariates, design_columns))
}

with_covariates <- function(label, table) {
  names <- table$covariates$names
  is_curved <- names %in% curved_covariates(table$covariates)
  names[is_curved] <- paste("a curve in", names[is_curved])
  if (length(names) == 0) label else paste0(label, ", adjusted for ", enumerate(names, most = 4))
}

# The table with the user's covariates alone.
without_given_factors <- function(table) {
  count <- length(table[["given_factors"]])
  if (count > 0) {
    own <- lapply(table$covariates[c("columns", "terms")], utils::head, -count)
    table$covariates <- if (length(own$columns) > 0) own
  }
  table
}

# Whether a `label` from with_covariates() names any. It is their only record in an old result.
is_adjusted <- function(label) {
  isTRUE(grepl(", adjusted for ", label, fixed = TRUE))
}
