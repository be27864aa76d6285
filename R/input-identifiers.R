# Warns of numeric columns that number the rows, and of rows that are named in two orders.

identifier_name <- paste0(
  "(^|[._ ])[Ii][Dd]$|[a-z]ID$|",
  "^(?i)(row|index|subject|patient|participant|sample|record)([._ ]?(id|no|nr|num|number))?[.]?$"
)

warn_of_identifiers <- function(table, where) {
  data <- table$data
  first <- if (is.list(data)) vapply(data, `[[`, 0, 1) else .subset(data, 1, TRUE)
  whole <- first == floor(first) & table$kinds == "numeric"
  if (!any(whole)) {
    return(invisible())
  }
  names <- table$names
  named <- grepl(identifier_name, names, perl = TRUE)
  suspect <- Filter(function(j) is_identifier(table, j, named[[j]]), which(whole))
  if (length(suspect) > 0) {
    warn(
      "identifier", where, columns_phrase(names[suspect], "looks", "look"), " like a row number ",
      "or an ID, and will be treated as data. If so, leave it out, or read the file with ",
      "`row.names = 1`.",
      columns = names[suspect]
    )
  }
}

# Whole numbers that are named like an ID, or that count upward, mostly in steps of one.
is_identifier <- function(table, j, named) {
  values <- as.double(table_column(table, j, seq_len(min(table$rows, 200))))
  if (any(values != floor(values))) {
    return(FALSE)
  }
  steps <- values[-1] - values[-length(values)]
  named || (length(steps) >= 5 && all(steps > 0) && mean(steps == 1) >= 0.5)
}

# Rows are matched by position, which is suspect if `a` and `b` are the same names in two orders.
warn_of_row_order <- function(a, b, what) {
  if (length(a) > 0 && !identical(a, b) && length(a) == length(b) && setequal(a, b)) {
    warn(
      "row_order", what, " have the same row names in different orders, and rows are matched by ",
      "position. If the names identify the rows, put both in one order first."
    )
  }
}
