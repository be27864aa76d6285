# Missing values, and the wholly empty rows and columns that spreadsheets leave.

is_blank <- function(column) {
  if (!is.atomic(column) || !is.null(dim(column))) {
    return(logical(NROW(column)))
  }
  if (is.factor(column)) {
    return(is.na(column) | is_blank_text(levels(column))[as.integer(column)])
  }
  if (is.character(column)) is.na(column) | is_blank_text(column) else is.na(column)
}

is_blank_text <- function(text) {
  grepl("^\\s*$", text, useBytes = TRUE)
}

# `data` is a matrix or a list of columns. Only those that start with a blank are searched.
empty_columns <- function(data) {
  if (is.matrix(data)) {
    suspects <- which(is.na(.subset(data, 1, TRUE)))
    return(Filter(function(j) all(is.na(.subset(data, TRUE, j))), suspects))
  }
  lapply(Filter(is.object, data), load_column_class)
  starts_blank <- vapply(data, function(x) is.null(dim(x)) && is_blank(x[1])[1], NA)
  Filter(function(j) all(is_blank(data[[j]])), which(starts_blank))
}

empty_rows <- function(table) {
  rows <- which(is_blank(table_column(table, 1)))
  for (j in seq_len(if (length(rows) > 0) table$p else 0)) {
    rows <- rows[is_blank(table_column(table, j, rows))]
  }
  rows
}

complete_rows <- function(table) {
  complete <- stats::complete.cases(table$data)
  Reduce(function(complete, column) complete & !is.na(column), table$covariates$columns, complete)
}

# Drops the empty rows of `tables` or, if `omit`, all incomplete ones, and says how many.
# Paired tables lose the same rows. `earlier` counts what the caller has left out already.
drop_rows <- function(tables, omit, paired = FALSE, earlier = 0) {
  lost <- lapply(tables, if (omit) function(table) which(!complete_rows(table)) else empty_rows)
  if (paired) {
    lost <- rep(list(Reduce(if (omit) union else intersect, lost)), length(tables))
  }
  units <- if (paired) 1 else seq_along(tables)
  count <- earlier + sum(lengths(lost[units]))
  count <- if (omit) as.double(count) else count
  if (count == 0) {
    return(structure(tables, dropped = count))
  }
  total <- earlier + sum(vapply(tables[units], `[[`, 0, "rows"))
  unit <- if (paired && omit) "pair" else "row"
  what <- if (omit) paste(counted(count, unit), "with missing values") else
    counted(count, "empty row")
  inform("dropped", "Dropped ", what, ", of ", total, ".")
  without <- function(table, rows) keep_rows(table, !seq_len(table$rows) %in% rows)
  structure(Map(without, tables, lost), dropped = count)
}

# The table after `action`. It is left `incomplete` if it has gaps.
settle_missing <- function(table, action, takes) {
  table <- drop_rows(list(table), action == "omit")[[1]]
  if (takes && action == "pass") {
    table <- with_known_covariates(table)
  }
  replace(table, "incomplete", has_missing(table$data))
}

# The names of the nodes and the covariates that have gaps.
gappy_names <- function(table) {
  c(if (table$incomplete) table$names[columns_where(table, anyNA)],
    unique(names(Filter(anyNA, table$covariates$columns))))
}

# For a method that `takes` incomplete rows, or not.
refuse_gaps <- function(table, takes, where = "") {
  columns <- gappy_names(table)
  if (length(columns) > 0) {
    abort(
      "missing", where, columns_phrase(columns, "has", "have"), " missing values",
      if (takes) ". Use `na.action = na.pass`, which uses the incomplete rows, or `na.omit`" else
        ", and this method needs complete rows. Use `na.action = na.omit`",
      " to keep the ", counted(sum(complete_rows(table)), "complete row"), ". Do not fill them ",
      "in: means, modes or a level for \"missing\" make the tests refute true networks.",
      columns = columns,
      remedy = remedy_call(na.action = if (takes) quote(na.pass) else quote(na.omit))
    )
  }
}

# Every comparison needs the covariates, so a row without them is of no use.
with_known_covariates <- function(table) {
  known <- Reduce(`&`, lapply(table$covariates$columns, Negate(is.na)), rep(TRUE, table$rows))
  if (!all(known)) {
    inform("dropped", "Dropped ", counted(sum(!known), "row"), " with missing covariates, of ",
           table$rows, ".")
  }
  keep_rows(table, known)
}
