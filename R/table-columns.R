# What a table's columns are, and their values.

# The most levels of a factor that has no order.
most_levels <- 100

# The columns, with any that were left out as `constants`.
node_names <- function(table) {
  table$nodes %||% table$names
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
      !table$incomplete, length(table$by_scores) == 0)
}

# All its rows are not copied, unless it is a matrix.
table_column <- function(table, j, rows = NULL) {
  if (!is.list(table$data)) {
    # One index is many times quicker than two, which would copy the names of the rows.
    places <- if (is.null(rows)) seq_len(table$rows) else seq_len(table$rows)[rows]
    return(.subset(table$data, (j - 1) * nrow(table$data) + places))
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

# A matrix of the values in those `rows` and `columns`.
column_values <- function(table, rows, columns = seq_len(table$p)) {
  vapply(columns, function(j) as.double(table_column(table, j, rows)), rows + 0)
}

# The normal scores of some `values`, with their gaps.
ranked_scores <- function(values) {
  codes <- match(values, sort(unique(values)))
  level_scores(tabulate(codes))[codes]
}

# The normal score of each of some values in order, from their `counts`. Ties share their mean rank.
level_scores <- function(counts) {
  stats::qnorm((cumsum(counts) - (counts - 1) / 2) / (sum(counts) + 1))
}

# The columns of `x` with mean 0 and variance 1, and the `centre` and `spread` that they had.
# A constant one becomes zeros.
standardise <- function(x) {
  centre <- colMeans(x)
  by_column <- function(values) rep.int(values, rep.int(nrow(x), ncol(x)))
  x <- x - by_column(centre)
  # Scaling to within 1 first keeps the squares in range.
  size <- pmax(colMeans(abs(x)), .Machine$double.xmin)
  x <- x / by_column(size)
  spread <- sqrt(colMeans(x^2)) * (size > 1e-14 * abs(centre))
  list(values = x * by_column(ifelse(spread > 0, 1 / spread, 0)), centre = centre,
       spread = size * spread)
}

# A whole number for each combination of the `codes` in so many `rows`, and no larger than that.
combination_numbers <- function(codes, rows) {
  cells <- rep(1L, rows)
  size <- 1L
  for (column in codes) {
    count <- if (is.factor(column)) nlevels(column) else max(column, 1)
    if (count <= rows / size) {
      cells <- cells + size * (as.integer(column) - 1L)
      size <- size * as.integer(count)
    } else {
      cells <- cells + size * (as.integer(column) - 1)
      cells <- match(cells, cells)
      size <- max(cells, 1L)
    }
  }
  cells
}

count_combinations <- function(codes) {
  sum(tabulate(combination_numbers(codes, length(codes[[1]]))) > 0)
}

# Whether a table's `data` have gaps. anyNA() would copy a matrix that has a class, as a `ts` does.
has_missing <- function(data) {
  if (is.list(data)) anyNA(data, recursive = TRUE) else is.na(max(data, -Inf))
}
