# A table's covariates: a list of `columns` (factors and numeric vectors) and of model `terms`, each
# of which lists the columns that each of its variables has become. `trends` are for cutting into
# groups. A term with the attribute `curve` is a natural spline.

keep_covariate_rows <- function(covariates, rows) {
  if (!is.null(covariates)) {
    covariates$columns <- lapply(covariates$columns, function(column) {
      if (is.factor(column)) droplevels(column[rows]) else column[rows]
    })
    covariates$trends <- lapply(covariates$trends, `[`, rows)
  }
  covariates
}

# For a check of the data: the table with a list of `added` columns among its covariates.
with_more_covariates <- function(table, added) {
  if (length(added) == 0) {
    return(table)
  }
  places <- length(table$covariates$columns) + seq_along(added)
  revised(table, covariates = list(columns = c(table$covariates$columns, added),
                                   terms = c(table$covariates$terms, lapply(places, list))))
}

# The table with the user's covariates alone.
without_given_factors <- function(table) {
  count <- length(table$given_factors)
  if (count == 0) {
    return(table)
  }
  own <- lapply(table$covariates[c("columns", "terms")], utils::head, -count)
  revised(table, covariates = if (length(own$columns) > 0) own)
}

# The observations that are left once the covariates have been fitted.
free_rows <- function(table) {
  table$n - if (is.null(table$covariates)) 0 else ncol(covariate_basis(table))
}

# An orthonormal basis of the model matrix, less its constant.
covariate_basis <- function(table) {
  if (length(table$covariates$columns) == 0 || table$rows == 0) {
    return(matrix(0, table$rows, 0))
  }
  cached(table, "basis", orthonormal_terms(table$covariates))
}

orthonormal_terms <- function(covariates) {
  spread <- function(column, name) {
    # Scaling to within 1 keeps products and squares in range.
    parts <- if (is.factor(column)) outer(as.integer(column), unique(as.integer(column)), `==`) else
      cbind(column / max(abs(column), .Machine$double.xmin))
    structure(parts, dimnames = list(NULL, rep(name, ncol(parts))))
  }
  model <- term_products(covariates, spread)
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

line_columns <- function(values, knots) {
  cbind(1, (values - knots[[1]]) / (knots[[length(knots)]] - knots[[1]]))
}

# What such a `curve` adds to a line in the `values`, whose `name` labels it.
curve_columns <- function(values, curve, name = "") {
  knots <- curve$knots
  ends <- c(1, length(knots))
  columns <- matrix(NA_real_, length(values), length(knots) - 2)
  known <- which(!is.na(values))
  if (length(known) > 0) {
    line <- line_columns(values[known], knots)
    inner <- line_columns(knots[-ends], knots)[, 2]
    spline <- splines::ns(line[, 2], knots = inner, Boundary.knots = 0:1)
    columns[known, ] <- spline[, -1] - line %*% curve$line
  }
  structure(columns, dimnames = list(NULL, paste0(name, " (curve ", seq_len(ncol(columns)), ")")))
}
