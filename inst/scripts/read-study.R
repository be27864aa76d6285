# Reads the study file of the psoriasis report, as spreadsheets and people save it.

study_keys <- c("sample", "patient", "skin")

saving_advice <- "Save it as \"CSV UTF-8\"."

# The lines of `path`, which must be in UTF-8.
decoded_lines <- function(path) {
  lines <- readLines(path, encoding = "UTF-8", warn = FALSE)
  if (!all(validUTF8(lines))) {
    stop("Line ", which(!validUTF8(lines))[[1]], " is not in UTF-8, as a file in UTF-16 or ",
         "Windows-1252 is not. ", saving_advice, call. = FALSE)
  }
  # An accent may be typed with its letter or after it. Both must make the same label.
  if (any(grepl("\\p{M}", lines, perl = TRUE))) {
    lines <- utf8::utf8_normalize(lines)
  }
  sub("^\ufeff", "", lines)
}

# The fields of each line, split as a spreadsheet would. Every line's own count is taken, since a
# reader that sniffs it from a sample of lines loses the rows after a longer one.
split_fields <- function(lines, separator) {
  counts <- utils::count.fields(textConnection(lines), separator, quote = "\"", comment.char = "")
  cells <- withCallingHandlers(
    utils::read.table(
      text = lines, sep = separator, quote = "\"", comment.char = "", fill = TRUE,
      col.names = seq_len(max(counts, na.rm = TRUE)), colClasses = "character",
      na.strings = character(), encoding = "UTF-8"
    ),
    warning = function(warning) stop("A quote is not closed. Close or remove it.", call. = FALSE)
  )
  if (anyNA(counts) && any(grepl(paste0("\n([^\n]*[", separator, "]){3}"), unlist(cells)))) {
    stop("A quote runs on into another row. Close or remove it.", call. = FALSE)
  }
  list2DF(lapply(cells, trimws, whitespace = "\\h"))
}

# Every cell below the header, as text. The header is the first line that has all the keys.
read_cells <- function(lines) {
  has <- function(key) grepl(paste0("\\b", key, "\\b"), lines, ignore.case = TRUE)
  for (header in which(Reduce(`&`, lapply(study_keys, has)))) {
    for (separator in c(",", ";", "\t", "|")) {
      keys <- tryCatch(unlist(split_fields(lines[[header]], separator)), error = function(e) "")
      places <- match(study_keys, tolower(trimws(keys, whitespace = "'")))
      if (!anyNA(places)) {
        cells <- split_fields(lines[header:length(lines)], separator)
        names <- replace(unlist(cells[1, ]), places, study_keys)
        names(cells) <- ifelse(nzchar(names), names, paste0("V", seq_along(names)))
        return(cells[-1, ])
      }
    }
  }
  stop("No line of the file names the columns `sample`, `patient` and `skin`. If one does, the ",
       "file may be in UTF-16. ", saving_advice, call. = FALSE)
}

# A row of totals, or a misspelt kind of skin, would otherwise count as a group of its own.
check_design <- function(cells) {
  unlabelled <- which(cells$patient == "" | cells$skin == "")
  if (length(unlabelled) > 0) {
    stop(
      "The row \"", cells$sample[[unlabelled[[1]]]], "\" has no `patient` or no `skin`. ",
      "Fill them in, or remove the row if it is not a sample.",
      call. = FALSE
    )
  }
  kinds <- unique(cells$skin)
  if (length(kinds) != 2) {
    stop("`skin` needs two values, but has ", length(kinds), ": ", toString(kinds), ".",
         call. = FALSE)
  }
}

# A data frame of the keys and the genes. Columns that are mostly not numbers are left out. An
# empty cell, or one that says NA, is a missing value.
read_study <- function(path) {
  cells <- read_cells(decoded_lines(path))
  cells <- cells[rowSums(!is.na(cells) & cells != "") > 0, ]
  check_design(cells)
  others <- which(!names(cells) %in% study_keys)
  text <- lapply(cells[others], sub, pattern = "^\u2212", replacement = "-")
  count <- function(mark) sum(grepl(paste0("^[-+]?[0-9]*[", mark, "][0-9]+$"), unlist(text)))
  decimal <- if (count(",") > count(".")) "," else "."
  numbers <- lapply(text, function(column) {
    suppressWarnings(as.numeric(if (decimal == ",") chartr(",.", ".,", column) else column))
  })
  number <- "^[-+<>]?[0-9.,]+([eE].*)?$"
  is_gap <- function(column) column %in% c("", "NA")
  is_gene <- vapply(text, function(column) {
    isTRUE(mean(grepl(number, column[!is_gap(column)])) > 0.5) && mean(is_gap(column)) < 0.5
  }, NA)
  if (!all(is_gene)) {
    message("Left out, since they are mostly not numbers: ", toString(names(text)[!is_gene]), ".")
  }
  unread <- Map(function(number, column) which(is.na(number) & !is_gap(column)), numbers, text)
  for (j in which(is_gene & lengths(unread) > 0)) {
    row <- unread[[j]][[1]]
    stop(
      "In column `", names(text)[[j]], "`, sample ", cells$sample[[row]], " has \"",
      text[[j]][[row]], "\" where a number should be. Correct it, or empty the cell.",
      call. = FALSE
    )
  }
  list2DF(c(cells[study_keys], numbers[is_gene]))
}

# The `study` without gaps, for the methods that need that. It loses either the patients or the
# genes that have one, whichever keeps more values.
without_gaps <- function(study) {
  has_gaps <- vapply(study, anyNA, NA)
  by_genes <- study[!has_gaps]
  by_patients <- study[!study$patient %in% study$patient[!stats::complete.cases(study)], ]
  values <- function(part) nrow(part) * (ncol(part) - length(study_keys))
  if (values(by_patients) >= values(by_genes)) by_patients else by_genes
}
