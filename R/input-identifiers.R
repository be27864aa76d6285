# Warns of columns that number or group the rows, and of rows that are named in two orders.

identifier_name <- paste0(
  "(^|[._ ])[Ii][Dd]$|[a-z]ID$|",
  "^(?i)(row|index|subject|patient|participant|sample|record)([._ ]?(id|no|nr|num|number))?[.]?$"
)

warn_of_identifiers <- function(table, where) {
  first <- first_values(table)
  whole <- (is.na(first) | first == floor(first)) & table$kinds == "numeric"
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
  values <- values[!is.na(values)]
  if (length(values) == 0 || any(values != floor(values))) {
    return(FALSE)
  }
  steps <- values[-1] - values[-length(values)]
  named || (length(steps) >= 5 && all(steps > 0) && mean(steps == 1) >= 0.5)
}

# Text or a factor that is named like an ID, or holds numbers of one great length that seldom
# repeat.
is_identifier_text <- function(column, name) {
  if (!is.character(column) && !is.factor(column)) {
    return(FALSE)
  }
  text <- text_values(column)
  is_varied <- length(unique(text)) > 0.8 * length(text)
  (grepl(identifier_name, name, perl = TRUE) && !has_few_values(text, 20)) ||
    (is_varied && all(grepl("^[0-9]{5,}$", text)) && length(unique(nchar(text))) == 1)
}

# Whether `values` put the rows in many small groups, as the IDs of repeated measures do.
repeats_like_id <- function(values) {
  sizes <- tabulate(match(values, values)[!is.na(values)])
  sum(sizes > 1) >= 5 && sum(sizes[sizes > 1]) >= length(values) / 2
}

# `parts` has the columns of each covariate. An ID is named so, or numbers groups of one size.
warn_of_numeric_groups <- function(parts, names) {
  is_group <- function(part, name) {
    values <- part[[1]][!is.na(part[[1]])]
    is_even <- function() length(unique(values)) > 10 && length(unique(table(values))) == 1
    length(part) == 1 && is.numeric(values) && all(values == floor(values)) &&
      repeats_like_id(values) && (grepl(identifier_name, name, perl = TRUE) || is_even())
  }
  for (name in names[unlist(Map(is_group, parts, names))]) {
    warn(
      "identifier", "The covariate ", quote_names(name), " repeats like an ID, but is numeric, so ",
      "only a slope is fitted. To adjust for each of its values, use `factor(",
      deparse(as.name(name), backtick = TRUE), ")`.",
      columns = name
    )
  }
}

# `columns` are left out of a comparison of independent `groups`.
warn_of_repeated_measures <- function(columns, groups) {
  is_id <- function(column, name) {
    is_key <- is.atomic(column) && is.null(dim(column)) &&
      (is.character(column) || is.factor(column) || grepl(identifier_name, name, perl = TRUE))
    is_key && length(unique(column)) >= max(8, length(column) / 30) &&
      repeats_like_id(paste(key_labels(groups), key_labels(column)))
  }
  for (name in names(columns)[unlist(Map(is_id, columns, names(columns)))]) {
    warn(
      "identifier", "Column ", quote_names(name), " repeats within the groups, like an ID. The ",
      "test rejects too often if its rows are alike. Pass `id = ~ ",
      deparse(as.name(name), backtick = TRUE), "`.",
      columns = name
    )
  }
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
