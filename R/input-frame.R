# Brings a matrix or a data frame to a table. Plain ones are not copied.

# The columns named in `leave` are left out, and so are empty ones if `x` holds `observations`. Its
# rows may have `counts`.
as_table <- function(x, name = "x", leave = character(), observations = TRUE, counts = NULL) {
  names <- column_names(x)
  data <- raw_columns(x)
  empty <- if (observations && nrow(x) > 0) setdiff(empty_columns(data), match(leave, names))
  if (length(empty) > 0) {
    inform("dropped", "Dropped the empty ", plural(length(empty), "column"), " ",
           quote_names(names[empty]), ".", columns = names[empty])
  }
  places <- setdiff(seq_along(names), c(empty, match(leave, names)))
  check_width(length(places), name)
  if (length(places) < length(names)) {
    data <- if (is.list(data)) data[places] else data[, places, drop = FALSE]
  }
  if (is.list(data)) {
    data <- read_columns(data, names[places], max(sum(counts), nrow(x)))
  }
  new_table(data, nrow(x), names[places])
}

# A numeric matrix as it is, and anything else as a list of columns.
raw_columns <- function(x) {
  if (is.data.frame(x)) {
    return(.subset(x, seq_along(x)))
  }
  # Any other class, such as integer64, may decide what the stored values mean.
  if (is.numeric(x) && (!is.object(x) || inherits(x, c("ts", "table")))) {
    return(x)
  }
  lapply(seq_len(ncol(x)), function(j) x[, j])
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

# Names for the columns of `x` that are present, valid and unique.
column_names <- function(x) {
  valid_names(if (is.data.frame(x)) names(x) else colnames(x), ncol(x))
}

valid_names <- function(names, count) {
  names <- if (is.null(names)) character(count) else enc2utf8(names)
  invalid <- !validUTF8(names)
  names[invalid] <- iconv(names[invalid], "UTF-8", "UTF-8", sub = "byte")
  # A byte-order mark sticks to the first name of a file.
  names <- sub("^\ufeff", "", names)
  blank <- is.na(names) | !nzchar(names)
  names[blank] <- paste0("V", which(blank))
  make.unique(names)
}

# Those of the columns of `x` that are at these `places`, as a named list.
columns_at <- function(x, places) {
  column <- function(j) if (is.data.frame(x)) .subset2(x, j) else x[, j]
  stats::setNames(lapply(places, column), column_names(x)[places])
}

# The names of the columns of `x` that are wrapped in I(), and so are meant as they are.
as_is_columns <- function(x) {
  if (is.data.frame(x)) column_names(x)[vapply(x, inherits, NA, "AsIs")]
}
