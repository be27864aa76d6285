# Brings every accepted form of data to one: a numeric matrix or a list of numeric
# columns, with its shape. Plain matrices and data frames are not copied.

as_table <- function(x, name = "x") {
  if (is.object(x)) {
    if (isS4(x)) {
      x <- from_s4(x, name)
    }
    if (is.data.frame(x)) {
      check_width(length(x), name)
      return(new_table(numeric_columns(x), .row_names_info(x, 2L), length(x), names(x)))
    }
  }
  if (!is.matrix(x)) {
    refuse_form(x, name)
  }
  shape <- dim(x)
  names <- dimnames(x)[[2]]
  check_width(shape[[2]], name)
  # A class, such as ts or integer64, may decide what the stored values mean.
  if (is.object(x) || !is.numeric(x)) {
    x <- numeric_columns(stats::setNames(lapply(seq_len(shape[[2]]), function(j) x[, j]), names))
  }
  new_table(x, shape[[1]], shape[[2]], names)
}

new_table <- function(data, rows, p, names, dropped = 0L) {
  list(data = data, rows = rows, p = p, names = names, dropped = dropped)
}

# The expression that takes the assay out of a Bioconductor object, if `x` is one.
assay_call <- function(x, expression) {
  if (inherits(x, "SummarizedExperiment")) {
    bquote(SummarizedExperiment::assay(.(expression)))
  } else if (inherits(x, "ExpressionSet")) {
    bquote(Biobase::exprs(.(expression)))
  }
}

from_s4 <- function(x, name) {
  home <- attr(class(x), "package")
  if (length(home) == 1 && home != ".GlobalEnv") {
    need_package(home, paste0("to read `", name, "`"), bioconductor = home != "Matrix")
  }
  assay <- assay_call(x, quote(x))
  if (!is.null(assay)) {
    check_width(nrow(x), name)
    values <- tryCatch(eval(assay), error = function(e) {
      abort("type", "`", name, "` has no assay to read. Add one, or pass a matrix.")
    })
    return(t(as.matrix(values)))
  }
  if (inherits(x, "Matrix")) {
    check_width(ncol(x), name)
    return(as.matrix(x))
  }
  x
}

refuse_form <- function(x, name) {
  if (is.numeric(x) && length(dim(x)) < 2) {
    check_width(1, name)
  }
  abort(
    "type", "`", name, "` must be a numeric matrix or a data frame, not an object of class ",
    quote_values(class(x)[[1]]), ". See `?\"bnsparsity-input\"` for the accepted forms."
  )
}

check_width <- function(p, name) {
  if (p < 2) {
    abort(
      "too_few_columns", "`", name, "` has ", counted(p, "column"), ", and a network needs ",
      "at least two. If it came from a file, the separator may be a semicolon (`read.csv2()`) ",
      "or a tab (`read.delim()`), or a title may stand above the header (`skip = 1`)."
    )
  }
  if (p > limits$variables) {
    abort(
      "limit", "`", name, "` has ", big_number(p), " variables, and the limit is ",
      big_number(limits$variables), ". Select fewer, or transpose it if they are observations."
    )
  }
}

# Names that are present, valid and unique, for anything with `names` and `p`.
variable_names <- function(table) {
  names <- if (is.null(table$names)) character(table$p) else enc2utf8(table$names)
  invalid <- !validUTF8(names)
  names[invalid] <- iconv(names[invalid], "UTF-8", "UTF-8", sub = "byte")
  # A byte-order mark sticks to the first name of a file.
  names <- sub("^\ufeff", "", names)
  blank <- is.na(names) | !nzchar(names)
  names[blank] <- paste0("V", which(blank))
  make.unique(names)
}

table_column <- function(table, j, rows = TRUE) {
  if (is.list(table$data)) table$data[[j]][rows] else table$data[rows, j]
}

table_matrix <- function(table) {
  if (is.list(table$data)) do.call(cbind, unname(table$data)) else table$data
}

complete_rows <- function(table) {
  stats::complete.cases(table$data)
}

keep_rows <- function(table, keep) {
  if (all(keep)) {
    return(table)
  }
  data <- table$data
  data <- if (is.list(data)) lapply(data, `[`, keep) else data[keep, , drop = FALSE]
  new_table(data, sum(keep), table$p, table$names, table$dropped + sum(!keep))
}

keep_columns <- function(table, columns) {
  if (identical(columns, seq_len(table$p))) {
    return(table)
  }
  data <- if (is.list(table$data)) table$data[columns] else table$data[, columns, drop = FALSE]
  new_table(data, table$rows, length(columns), table$names[columns], table$dropped)
}
