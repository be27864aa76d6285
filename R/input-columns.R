# Says why a column is not a numeric variable.

# The columns of `x` as a plain list of integer and double vectors.
numeric_columns <- function(x) {
  columns <- .subset(x, seq_along(x))
  usable <- vapply(columns, is.numeric, NA)
  for (j in which(lengths(lapply(columns, attributes)) > 0)) {
    columns[[j]] <- plain_column(columns[[j]])
    usable[[j]] <- usable[[j]] && is.null(dim(columns[[j]]))
  }
  # A table with no rows has no types to judge, and is refused for its size.
  if (!all(usable) && NROW(columns[[1]]) > 0) {
    refuse_columns(columns, usable)
  }
  columns
}

plain_column <- function(column) {
  if (inherits(column, "integer64")) {
    need_package("bit64", "to read 64-bit integer columns")
  }
  if (is.numeric(column) && length(column) == NROW(column)) as.double(column) else column
}

refuse_columns <- function(columns, usable) {
  names <- variable_names(list(names = names(columns), p = length(columns)))[!usable]
  columns <- columns[!usable]
  problems <- vapply(columns, column_problem, "")
  # A misplaced header spoils every column. In a few, text in the first row is a bad cell.
  if (any(usable)) {
    problems[problems == "header"] <- "tokens"
  }
  lines <- vapply(unique(problems), function(problem) {
    affected <- names[problems == problem]
    example <- if (problem %in% c("comma", "tokens", "label", "header")) {
      text <- text_values(columns[[match(problem, problems)]])
      paste0(" (such as ", quote_values(utils::head(unique(text[!is_numeral(text)]), 3)), ")")
    }
    paste0("* ", quote_names(affected), example, ": ", column_remedies[[problem]])
  }, "")
  abort("type", "Every column must be numeric.\n", paste(lines, collapse = "\n"), columns = names)
}

column_remedies <- c(
  comma = paste(
    "numbers with commas, read as text. For decimal commas, read the file with `read.csv2()`",
    "or `dec = \",\"`; remove thousands separators."
  ),
  tokens = paste(
    "numbers mixed with text. Name missing-value codes in `na.strings` when reading the file,",
    "and replace other text, such as a detection limit, with a number."
  ),
  header = paste(
    "text above the numbers. The file may have a title row, a row of units or no header:",
    "read it with `skip =`, or remove that row."
  ),
  numerals = "numbers stored as text or as a factor. Convert with `as.numeric(as.character())`.",
  label = "text, like an ID or a label. Leave it out, or move it to the row names.",
  factor = "a factor. The tests are for continuous variables: leave it out, or split by it.",
  logical = "logical. The tests are for continuous variables: leave it out.",
  date = "a date or time. Leave it out, or convert with `as.numeric()` if it is a variable.",
  empty = "empty, as a trailing separator in a file gives. Leave it out.",
  other = "not a plain vector of numbers. Leave it out, or spread it over numeric columns."
)

column_problem <- function(column) {
  if (inherits(column, c("Date", "POSIXt", "difftime"))) {
    return("date")
  }
  if (is.logical(column)) {
    return(if (all(is.na(column))) "empty" else "logical")
  }
  if (is.factor(column)) {
    problem <- text_problem(text_values(column))
    coded <- problem == "numerals" && nlevels(column) <= 10
    return(if (problem == "label" || coded) "factor" else problem)
  }
  if (is.character(column)) text_problem(text_values(column)) else "other"
}

text_values <- function(column) {
  text <- trimws(iconv(enc2utf8(as.character(column)), "UTF-8", "UTF-8", sub = "byte"))
  text[!is.na(text) & nzchar(text)]
}

is_numeral <- function(text) {
  grepl("^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$", text)
}

text_problem <- function(text) {
  numeral <- is_numeral(text)
  comma <- grepl("^[-+]?[0-9. ]*,[0-9,.]+([eE][-+]?[0-9]+)?$", text)
  number_like <- numeral | comma | grepl("^[-<>=~$\u2212\u20ac\u00a3 ]*[0-9][0-9., ]*%?$", text)
  if (length(text) == 0) {
    "empty"
  } else if (all(numeral)) {
    "numerals"
  } else if (any(comma)) {
    "comma"
  } else if (!any(number_like)) {
    "label"
  } else if (!number_like[[1]] && all(numeral[-1])) {
    "header"
  } else {
    "tokens"
  }
}
