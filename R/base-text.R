# Pieces of messages and printed reports.

enumerate <- function(items, last = "and", most = 12) {
  if (length(items) > most) {
    items <- c(items[seq_len(most)], paste(length(items) - most, "more"))
  }
  if (length(items) < 2) {
    return(items)
  }
  paste(paste(items[-length(items)], collapse = ", "), last, items[[length(items)]])
}

# A message quotes no more characters of one string than this.
longest_quote <- 100

in_quotes <- function(text, quote) {
  text <- encodeString(text, quote = quote)
  is_long <- nchar(text) > longest_quote
  replace(text, is_long, paste0(substr(text[is_long], 1, longest_quote), "...", quote))
}

quote_names <- function(names, most = 12) {
  enumerate(in_quotes(names, "`"), most = most)
}

quote_values <- function(values, last = "and", most = 12) {
  enumerate(in_quotes(as.character(values), "\""), last, most)
}

plural <- function(count, one, many = paste0(one, "s")) {
  if (count == 1) one else many
}

big_number <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
}

counted <- function(count, ...) {
  paste(big_number(count), plural(count, ...))
}

# "Column `a` is" or "Columns `a` and `b` are".
columns_phrase <- function(names, one, many) {
  paste(plural(length(names), "Column"), quote_names(names), plural(length(names), one, many))
}

paragraph <- function(..., indent = 0) {
  writeLines(strwrap(paste0(...), indent = indent, exdent = indent))
}

# A paragraph under the print of an htest.
note <- function(...) {
  paragraph(...)
  cat("\n")
}

format_p <- function(p) {
  vapply(p, format.pval, "", digits = 3)
}

# The user's expression for the data. do.call() passes the data themselves.
data_label <- function(expression, fallback = "x") {
  if (is.symbol(expression)) {
    return(as.character(expression))
  }
  if (is.language(expression)) deparse1(expression, nlines = 5) else fallback
}

print_head <- function(table, digits, most = 30) {
  print(utils::head(table, most), digits = digits, row.names = FALSE)
  if (nrow(table) > most) {
    cat("... and", big_number(nrow(table) - most), "more: see as.data.frame().\n")
  }
}

shortened <- function(text, most) {
  is_long <- !is.na(text) & nchar(text) > most
  text[is_long] <- paste0(substr(text[is_long], 1, min(most - 3, 1e6)), "...")
  text
}

lower_first <- function(text) {
  paste0(tolower(substr(text, 1, 1)), substring(text, 2))
}

upper_first <- function(text) {
  paste0(toupper(substr(text, 1, 1)), substring(text, 2))
}

witness_text <- function(witness) {
  paste0(
    quote_names(witness$pair), " stay dependent given any one other variable, yet the path ",
    paste(encodeString(witness$path), collapse = " - "), " already joins them. A tree cannot ",
    "have both."
  )
}

transposed_hint <- paste(
  "If the table is transposed, with variables such as genes in its rows, pass `t(x)`."
)

arc_names <- function(from, to) {
  enumerate(paste(encodeString(from, quote = "`"), "->", encodeString(to, quote = "`")), most = 6)
}
