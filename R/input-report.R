# Says what the reader did: in a message, and in the fields of a result.

inform_of_left_out <- function(table) {
  if (length(table$left_out) > 0) {
    inform("left_out", "Left out ", left_out_text(table$left_out, most = 20), ". To keep a column ",
           "as it is, wrap it in I().", columns = names(table$left_out))
  }
}

# Under any other name than an identifier's, such a column could as well be a dose or a time.
inform_of_numbering <- function(table) {
  is_numbering <- function(j) isTRUE(all(table_column(table, j) == seq_len(table$rows)))
  is_suspect <- first_values(table) %in% 1 & !grepl(time_name, table$names, perl = TRUE)
  names <- table$names[Filter(is_numbering, which(is_suspect & table$rows > 5))]
  if (length(names) > 0 && !is_dynamic(table)) {
    inform("identifier", columns_phrase(names, "runs", "run"), " 1, 2, 3 and so on, and is used ",
           "as a variable. If it only numbers the rows, leave it out.", columns = names)
  }
}

# Such as "`ID` (an identifier) and `day` (dates)".
left_out_text <- function(left_out, most) {
  enumerate(paste0(encodeString(names(left_out), quote = "`"), " (", left_out, ")"), most = most)
}

# The fields of every result that say which data it is about. The `table` may have lost repeated
# rows of the `whole`, and have been discounted. One that `is_brief` omits what a print says itself.
data_fields <- function(table, label, whole = table, is_brief = FALSE) {
  discount <- mean_discount(table)
  repeats <- whole$rows - table$rows
  details <- c(
    if (!is_brief) left_out_label(whole$left_out),
    if (!is.null(whole$units)) paste("in", counted(count_units(whole), "unit")),
    if (is_dynamic(whole)) paste("with", counted(whole$series$lags, "lag")),
    covariates_label(whole),
    if (repeats > 0) paste("without", counted(repeats, "repeated row")),
    if (discount >= 1.05 && !is_brief) {
      paste("counting", format(discount, digits = 2), "related rows as one")
    }
  )
  fields <- list(data.name = with_dropped(paste(c(label, details), collapse = ", "), whole$dropped),
                 n = whole$n, dropped = whole$dropped, discount = discount)
  c(fields, if (length(whole$left_out) > 0) list(left.out = whole$left_out))
}

left_out_label <- function(left_out) {
  if (length(left_out) == 0) {
    return(NULL)
  }
  names <- encodeString(shortened(names(left_out), 30))
  uses <- c("counts the rows" = "counted by", "names each row's unit" = "grouped by",
            "sorts the rows in time" = "timed by")[left_out]
  c(paste(uses, names)[!is.na(uses)],
    if (anyNA(uses)) paste("without", enumerate(names[is.na(uses)], most = 4)))
}

covariates_label <- function(table) {
  names <- table$covariates$names
  is_curved <- names %in% curved_covariates(table$covariates)
  names[is_curved] <- paste("a curve in", names[is_curved])
  if (length(names) > 0) paste("adjusted for", enumerate(names, most = 4))
}

with_dropped <- function(label, dropped, unit = "row") {
  if (dropped == 0) {
    return(label)
  }
  paste0(label, " (", counted(dropped, unit), " with missing values dropped)")
}
