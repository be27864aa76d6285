# Reads the columns of a table, and says why one cannot be used.

# `columns` as plain integer and double vectors, and factors. They stand for that many `rows`.
read_columns <- function(columns, names, rows) {
  usable <- vapply(columns, is.numeric, NA)
  for (j in which(lengths(lapply(columns, attributes)) > 0)) {
    columns[[j]] <- plain_column(with_labels_as_levels(columns[[j]]))
    usable[[j]] <- is.numeric(columns[[j]]) && is.null(dim(columns[[j]]))
  }
  for (j in which(!usable)) {
    if (is_categorical(columns[[j]], rows)) {
      columns[[j]] <- as_categories(columns[[j]])
      usable[[j]] <- TRUE
    }
  }
  # A table with no rows has no types to judge, and is refused for its size.
  if (!all(usable) && NROW(columns[[1]]) > 0) {
    refuse_columns(columns[!usable], names[!usable], are_all = !any(usable))
  }
  columns
}

# A column from SPSS or Stata whose values all have labels, as a factor. Any other is left as it is.
with_labels_as_levels <- function(column) {
  labels <- attr(column, "labels", exact = TRUE) %||% attr(column, "value.labels", exact = TRUE)
  if (!is.numeric(column) || !is.numeric(labels) || is.null(names(labels))) {
    return(column)
  }
  values <- plain_column(column)
  labels <- sort(labels)
  if (all(values %in% c(labels, NA))) factor(values, labels, make.unique(names(labels))) else column
}

# A column that holds one value a row, without any dimensions. Any other is left as it is.
# A class decides what its stored values mean, and which of them are missing.
plain_column <- function(column) {
  load_column_class(column)
  if (is_nested(column)) {
    return(column)
  }
  if (!is.numeric(column)) {
    return(if (is.array(column)) `dim<-`(column, NULL) else column)
  }
  values <- as.double(column)
  missing <- if (is.object(column)) which(is.na(column))
  if (length(missing) > 0) replace(values, missing, NA) else values
}

# Whether a column is a list, or holds several values a row. A Surv() column's length() hides that.
is_nested <- function(column) {
  (is.list(column) && !inherits(column, "POSIXlt")) || prod(dim(column)[-1]) != 1
}

# A column that was read with readRDS() has its class, but perhaps not its methods.
load_column_class <- function(column) {
  if (inherits(column, "integer64")) {
    need_package("bit64", "to read 64-bit integer columns")
  }
  if (inherits(column, "haven_labelled_spss")) {
    need_package("haven", "to tell which values of a labelled column are missing")
  }
}

# Whether a column is a set of categories, and not an ID, a date or numbers read as text.
# A factor is taken at the user's word, whatever its labels.
is_categorical <- function(column, rows) {
  if (is.factor(column) && !is_nested(column)) {
    return(is.ordered(column) || has_few_values(column, most_levels, rows))
  }
  column_problem(column, rows) %in% c("logical", "categories")
}

has_few_values <- function(values, most, rows = length(values)) {
  most <- max(2, min(most, rows / 2))
  if (is.factor(values)) nlevels(values) <= most || length(used_codes(values)) <= most else
    sum(!is.na(unique(values))) <= most
}

used_codes <- function(column) {
  which(tabulate(column, nlevels(column)) > 0)
}

# A factor with no unused level, in which blanks are missing. FALSE comes before TRUE, and text is
# in alphabetical order, so neither the order of the rows nor the locale changes a level's place.
as_categories <- function(column) {
  if (is.factor(column)) {
    used <- used_codes(column)
    used <- used[!is_blank_text(levels(column)[used])]
    labels <- levels(column)[used]
    codes <- as.integer(column)
    if (length(used) < nlevels(column)) {
      codes <- match(codes, used)
    }
  } else {
    values <- as.vector(unclass(column))
    used <- unique(values[!is_blank(column)])
    text <- enc2utf8(as.character(used))
    folded <- gsub("([A-Z]+)", "\\L\\1", text, perl = TRUE, useBytes = TRUE)
    Encoding(folded) <- Encoding(text) <- "bytes"
    used <- used[order(folded, text, method = "radix")]
    labels <- as.character(used)
    codes <- match(values, used)
  }
  structure(
    codes,
    # addNA() makes a level of NA.
    levels = make.unique(replace(labels, is.na(labels), "NA")),
    class = c(if (is.ordered(column)) "ordered", "factor")
  )
}

refuse_columns <- function(columns, names, are_all) {
  problems <- vapply(columns, column_problem, "")
  problems[problems %in% c("label", "categories")] <- "many_values"
  problems[vapply(columns, is.factor, NA)] <- "many_levels"
  # A misplaced header spoils every column. In a few, text in the first row is a bad cell.
  if (!are_all) {
    problems[problems == "header"] <- "tokens"
  }
  lines <- vapply(unique(problems), function(problem) {
    affected <- names[problems == problem]
    example <- if (problem %in% c("comma", "tokens", "many_values", "header")) {
      text <- text_values(columns[[match(problem, problems)]])
      paste0(" (such as ", quote_values(utils::head(unique(text[!is_numeral(text)]), 3)), ")")
    }
    paste0("* ", quote_names(affected), example, ": ", column_remedies[[problem]])
  }, "")
  abort("type", "Every column must be numeric, or have few categories.\n",
        paste(lines, collapse = "\n"), columns = names, remedy = if (!are_all) remedy_call(names))
}

column_remedies <- c(
  comma = paste(
    "numbers with commas, read as text. For decimal commas, read the file with `read.csv2()`",
    "or `dec = \",\"`; remove thousands separators."
  ),
  tokens = paste(
    "numbers mixed with text. Name missing-value codes in `na.strings` when reading the file,",
    "and replace other text, such as a detection limit, with a number. If they are all the names",
    "of categories, use `factor()`."
  ),
  header = paste(
    "text above the numbers. The file may have a title row, a row of units or no header:",
    "read it with `skip =`, or remove that row."
  ),
  numerals = "numbers stored as text or as a factor. Convert with `as.numeric(as.character())`.",
  many_values = paste(
    "text with too many distinct values. Leave it out. If they are categories, use `factor()`:",
    "text may have 20 values and a factor 100, up to half the rows."
  ),
  many_levels = paste(
    "a factor with over 100 levels, or with more than half as many as rows. Leave it out, or merge",
    "levels. If it holds numbers, use `as.numeric(as.character())`."
  ),
  date = "a date or time. Leave it out, or convert with `as.numeric()` if it is a variable.",
  empty = "empty. Leave it out.",
  matrix = paste(
    "several columns in one, as `Surv()` and `poly()` make. Leave it out, or give each part a",
    "column of its own, as `do.call(data.frame, lapply(x, function(column)",
    "if (is.matrix(column)) unclass(column) else column))` does."
  ),
  list = "a list. Leave it out, or use `unlist()` if it holds one value a row.",
  other = "not a plain vector of numbers. Leave it out, or spread it over numeric columns."
)

column_problem <- function(column, rows = length(column)) {
  if (is_nested(column)) {
    return(if (is.null(dim(column))) "list" else "matrix")
  }
  if (inherits(column, c("Date", "POSIXt", "difftime"))) {
    return("date")
  }
  if (is.logical(column)) {
    return(if (all(is.na(column))) "empty" else "logical")
  }
  if (is.factor(column)) {
    return("factor")
  }
  if (is.character(column)) character_problem(column, rows) else "other"
}

character_problem <- function(column, rows) {
  text <- text_values(column)
  problem <- text_problem(text)
  # A numeral among more words, as in "4", "f" and "r", is one more name. A few words among
  # numerals are codes for missing values.
  words <- problem %in% c("label", "tokens", "header") && !any(is_dated(text)) &&
    (!any(is_numeral(text)) || mean(is_numeral(unique(text))) < 0.5 && mean(is_numeral(text)) < 0.8)
  if (words && has_few_values(text, 20, rows)) "categories" else problem
}

text_values <- function(column) {
  text <- trimws(iconv(enc2utf8(as.character(column)), "UTF-8", "UTF-8", sub = "byte"))
  text[!is.na(text) & nzchar(text)]
}

is_dated <- function(text) {
  grepl("^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}", text)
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
