# Columns that are left out because they are no variables, or because they repeat another.
#
# A table's `left_out` gives the reason for each, by name. Its `left_places` are theirs in `x`.

# The reasons for those columns of `x` that are no variables, by place. The `kept` ones have other
# uses. Any other unusable column is left for the reader to refuse, since it has a remedy.
non_variables <- function(x, kept, rows) {
  if (!is.data.frame(x) && !is.matrix(x) || nrow(x) == 0) {
    return(character())
  }
  names <- variable_names(list(names = colnames(x), p = ncol(x)))
  data <- raw_columns(x)
  places <- which(!names %in% kept & (is.list(data) | grepl(row_label_name, names, perl = TRUE)))
  reason <- function(j) {
    column <- if (is.list(data)) plain_column(data[[j]]) else data[, j]
    why_no_variable(column, names[[j]], rows)
  }
  reasons <- stats::setNames(vapply(places, reason, ""), places)
  reasons[!is.na(reasons)]
}

# What files call their column of row numbers, besides the names of identifiers.
row_number_name <- "^(X|V1|[.]{3}1|rownames|Unnamed: 0)$"
row_label_name <- paste0(row_number_name, "|", identifier_name)

# The reason, or NA if the column is a variable or has a remedy.
why_no_variable <- function(column, name, rows) {
  reason <- if (is_nested(column)) {
    NULL
  } else if (inherits(column, c("Date", "POSIXt"))) {
    "dates"
  } else if (is.numeric(column)) {
    if (is_numeric_identifier(column, name)) "an identifier"
  } else if (is.character(column) || is.factor(column)) {
    why_no_categories(column, name, rows)
  }
  reason %||% NA_character_
}

why_no_categories <- function(column, name, rows) {
  # A few remarks, each of them different, are no categories.
  present <- column[!is_blank(column)]
  are_remarks <- length(present) <= rows / 3 && !anyDuplicated(present)
  if (length(present) == 0 || is_categorical(column, rows) && !are_remarks) {
    return(NULL)
  }
  text <- text_values(column)
  if (is_identifier_text(column, name)) {
    "an identifier"
  } else if (isTRUE(mean(is_dated(text)) > 0.9)) {
    "dates"
  } else if (isTRUE(mean(grepl("\\p{L}", text, perl = TRUE) & !is_numeral(text)) > 0.8)) {
    "names or text"
  }
}

# Whole numbers that are named like an identifier and take many values, or that number the rows
# under the name that a file gives such a column. One that merely rises may be a time, and stays.
is_numeric_identifier <- function(values, name) {
  values <- values[!is.na(values)]
  if (!grepl(row_label_name, name, perl = TRUE) || any(values != floor(values))) {
    return(FALSE)
  }
  if (grepl(row_number_name, name)) length(values) > 5 && isTRUE(all(diff(values) == 1)) else
    !has_few_values(values, 20)
}

# The table with a record that the columns of `x` at `places` were left out, for these `reasons`.
with_left_out <- function(table, reasons, places) {
  table$left_out <- c(table[["left_out"]], reasons)
  table$left_places <- c(table[["left_places"]], places)
  table
}

# What `accept()` makes of the table, once each exact copy that it refuses has been left out. The
# columns named in `kept` stay.
without_copies <- function(table, accept, kept = character()) {
  repeat {
    outcome <- tryCatch(accept(table), bnsparsity_error_collinear = identity)
    if (!inherits(outcome, "error")) {
      return(outcome)
    }
    pairs <- if (length(outcome$columns) == 2) rbind(match(outcome$columns, table$names))
    # Identical columns can be very many, and are quick to find all at once.
    pairs <- rbind(pairs, if (!is.null(pairs)) identical_pairs(table))
    copies <- copies_among(table, pairs, kept)
    if (length(copies) == 0 || table$p - length(copies) < 2) {
      stop(outcome)
    }
    reasons <- stats::setNames(paste("a copy of", encodeString(copies, quote = "`")), names(copies))
    table <- with_left_out(table, reasons, table$places[names(copies)])
    table$nodes <- if (!is.null(table[["nodes"]])) setdiff(table$nodes, names(copies))
    table <- keep_columns(table, which(!table$names %in% names(copies)))
    table$incomplete <- table$incomplete && anyNA(table$data, recursive = TRUE)
  }
}

# A row for each column that is identical to an earlier one: that one's place, and its own.
identical_pairs <- function(table) {
  columns <- lapply(seq_len(table$p), table_column, table = table)
  firsts <- which(!duplicated(columns))
  first_like <- function(j) Find(function(i) identical(columns[[i]], columns[[j]]), firsts)
  later <- setdiff(seq_len(table$p), firsts)
  cbind(vapply(later, first_like, 0L), later)
}

# The name of the column that stays, for each that goes of the `pairs`. The one with more values
# stays, or else a factor before its codes, or else the earlier.
copies_among <- function(table, pairs, kept) {
  copies <- character()
  for (i in seq_len(NROW(pairs))) {
    pair <- pairs[i, ]
    gaps <- vapply(pair, function(j) sum(is.na(table_column(table, j))), 0)
    names <- table$names[pair[order(!table$names[pair] %in% kept, gaps,
                                    table$kinds[pair] == "numeric", pair)]]
    if (!names[[2]] %in% c(kept, copies) && !any(names %in% names(copies))) {
      copies[[names[[2]]]] <- names[[1]]
    }
  }
  copies
}

inform_of_left_out <- function(table) {
  if (length(table[["left_out"]]) > 0) {
    inform("left_out", "Left out ", left_out_text(table$left_out, most = 20), ".",
           columns = names(table$left_out))
  }
}

# Such as "`ID` (an identifier) and `day` (dates)".
left_out_text <- function(left_out, most) {
  enumerate(paste0(encodeString(names(left_out), quote = "`"), " (", left_out, ")"), most = most)
}
