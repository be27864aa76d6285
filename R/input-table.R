# Brings every accepted form of data to one: a table. Its `data` are a numeric matrix or a list of
# numeric columns, in which categories are codes. Plain matrices and data frames are not copied.

# `x` is a matrix or a data frame. The columns named in `leave` are left out, and so are empty ones
# if `x` holds `observations`. Categories are accepted only if `mixed`. Rows may have `counts`.
as_table <- function(x, name = "x", mixed = FALSE, leave = character(), observations = TRUE,
                     counts = NULL) {
  if (!is.data.frame(x) && !is.matrix(x)) {
    refuse_form(x, name)
  }
  check_width(ncol(x), name)
  given <- if (is.matrix(x)) dimnames(x)[[2]] else names(x)
  names <- variable_names(list(names = given, p = ncol(x)))
  data <- raw_columns(x)
  empty <- if (observations && nrow(x) > 0) setdiff(empty_columns(data), match(leave, names))
  if (length(empty) > 0) {
    inform(
      "dropped", "Dropped the empty ", plural(length(empty), "column"), " ",
      quote_names(names[empty]), ".",
      columns = names[empty]
    )
  }
  places <- setdiff(seq_along(names), c(empty, match(leave, names)))
  check_width(length(places), name)
  if (length(places) < length(names)) {
    data <- if (is.list(data)) data[places] else data[, places, drop = FALSE]
  }
  if (is.list(data)) {
    data <- read_columns(data, names[places], mixed, max(sum(counts), nrow(x)))
  }
  # `given` has the names as they were in `x`, and `places` their positions there.
  c(new_table(data, nrow(x), names[places]),
    list(given = given[places], places = stats::setNames(places, names[places])))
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

# The one constructor of a table, which is a plain list.
# * `data`, with `p` columns of those `names` and so many `rows`. `n` counts the observations, which
#   are the rows if it `has_rows` and is no covariance matrix. Some were `dropped`, and it is
#   `incomplete` if gaps are left.
# * `kinds` says whether each column is "numeric", "ordered" or a "factor", with so many `levels`
#   and their `labels`.
# read_data() adds these where they apply:
# * the `covariates`, each row's unit (`units`), and for lags the `series` and the rows' `times`;
# * the columns that were the `sources` of `id` and of `weights`;
# * whether the rows are `counted`, by weights (`weighted`), and whether their form is `oriented`;
# * the columns that are `left_out`, and the `constants`, with which all the `nodes` are named.
# A search adds the pairs' `discounts`, and the factors that it takes `by_scores` or as `numbered`.
# The `derived_fields` are worked out from the values, and are dropped from any part of the table.
new_table <- function(data, rows, names) {
  kinds <- rep("numeric", length(names))
  labels <- vector("list", length(names))
  for (j in if (is.list(data)) which(vapply(data, is.factor, NA))) {
    kinds[[j]] <- if (is.ordered(data[[j]])) "ordered" else "factor"
    labels[[j]] <- levels(data[[j]])
    data[[j]] <- as.integer(data[[j]])
  }
  list(
    data = data, rows = rows, n = rows, has_rows = TRUE, p = length(names), names = names,
    kinds = kinds, levels = lengths(labels), labels = labels, dropped = 0L, incomplete = FALSE
  )
}

# The columns, with any that were left out as `constants`.
node_names <- function(table) {
  table[["nodes"]] %||% table$names
}

# For each of those.
are_numbers <- function(table) {
  !node_names(table) %in% table$names[table$kinds != "numeric"]
}

is_numeric_table <- function(table) {
  all(table$kinds == "numeric")
}

# Whether the table can be scored by counting its rows.
is_factor_table <- function(table) {
  all(table$kinds != "numeric", vapply(table$covariates$columns, is.factor, NA),
      !table$incomplete, length(table$by_scores) == 0, !is_discounted_table(table))
}

is_discounted_table <- function(table) {
  !is.null(table[["discounts"]])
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

# All its rows are not copied, unless it is a matrix.
table_column <- function(table, j, rows = NULL) {
  if (!is.list(table$data)) {
    return(as.vector(.subset(table$data, rows %||% seq_len(table$rows), j)))
  }
  if (is.null(rows)) table$data[[j]] else table$data[[j]][rows]
}

# A column as doubles, or as a factor.
labelled_column <- function(table, j, rows = NULL) {
  values <- table_column(table, j, rows)
  if (table$kinds[[j]] == "numeric") {
    return(as.double(values))
  }
  class <- c(if (table$kinds[[j]] == "ordered") "ordered", "factor")
  structure(values, levels = table$labels[[j]], class = class)
}

# All of them, as a named list.
labelled_columns <- function(table, rows = NULL) {
  columns <- lapply(seq_len(table$p), labelled_column, table = table, rows = rows)
  stats::setNames(columns, table$names)
}

first_values <- function(table) {
  if (is.list(table$data)) vapply(table$data, `[[`, 0, 1) else .subset(table$data, 1, TRUE)
}

columns_where <- function(table, holds) {
  Filter(function(j) holds(table_column(table, j)), seq_len(table$p))
}

table_matrix <- function(table) {
  if (is.list(table$data)) do.call(cbind, unname(table$data)) else unclass(table$data)
}

derived_fields <- c("handle", "variables", "filler", "fills", "numbers", "no_numbers")

# The table with only `rows`, which are indices, and without any sample.
take_rows <- function(table, rows) {
  data <- table$data
  table$data <- if (is.list(data)) {
    lapply(data, `[`, rows)
  } else {
    .subset(data, rows, TRUE, drop = FALSE)
  }
  table$covariates <- keep_covariate_rows(table$covariates, rows)
  table$units <- table[["units"]][rows]
  table$times <- table[["times"]][rows]
  table$rows <- table$n <- length(rows)
  table[derived_fields] <- NULL
  # The rows that are gone may have been the last of a level.
  for (j in which(table$kinds != "numeric")) {
    present <- which(tabulate(table$data[[j]], table$levels[[j]]) > 0)
    table$data[[j]] <- match(table$data[[j]], present)
    table$levels[[j]] <- length(present)
    table$labels[[j]] <- table$labels[[j]][present]
  }
  table
}

# The same for a logical `keep`, counting the other rows as dropped.
keep_rows <- function(table, keep) {
  table$dropped <- table$dropped + sum(!keep)
  if (all(keep)) table else take_rows(table, which(keep))
}

keep_columns <- function(table, columns) {
  if (identical(columns, seq_len(table$p))) {
    return(table)
  }
  table[derived_fields] <- NULL
  data <- table$data
  table$data <- if (is.list(data)) data[columns] else .subset(data, TRUE, columns, drop = FALSE)
  each <- c("names", "kinds", "levels", "labels")
  table[each] <- lapply(table[each], `[`, columns)
  table$p <- length(columns)
  table
}
