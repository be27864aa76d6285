# Recognises the columns that are no variables: identifiers, dates, free text, and units' labels.

unit_name <- paste0(
  "(^|[._ ])[Ii][Dd]$|[a-z]ID$|",
  "^(?i)(subject|patient|participant|sample)([._ ]?(id|no|nr|num|number))?[.]?$"
)
identifier_name <- paste0(unit_name, "|^(?i)(row|index|record|obs)([._ ]?(id|no|nr|num|number))?$")

# The groups of an experiment stand together too, and are no units.
treatment_name <- "(?i)treat|trt|dose|condition|variety|genotype|(^|[._ ])(arm|group)([._ ]|$)"

# What files call their column of row numbers, besides the names of identifiers.
row_number_name <- "^(X|V1|[.]{3}1|rownames|Unnamed: 0|(?i:no|nr|number|case|serial)[.]?)$"

# The places of the columns of `x` that could be such, apart from those that are `kept`.
suspect_places <- function(x, kept) {
  names <- column_names(x)
  is_named <- grepl(paste0(row_number_name, "|", identifier_name), names, perl = TRUE)
  is_text <- if (is.data.frame(x)) !vapply(x, is.numeric, NA) else !is.numeric(x)
  which((is_named | is_text) & !names %in% kept & nrow(x) > 0)
}

# The reason for each column of `x` that is no variable, by name. Its rows stand for so many `rows`.
# Any other unusable column is left for the reader to refuse, since it has a remedy.
non_variables <- function(x, kept, rows) {
  columns <- lapply(columns_at(x, suspect_places(x, kept)), plain_column)
  unlist(Map(why_no_variable, columns, names(columns), rows))
}

why_no_variable <- function(column, name, rows) {
  if (is_nested(column)) {
    NULL
  } else if (inherits(column, c("Date", "POSIXt"))) {
    "dates"
  } else if (is.numeric(column)) {
    if (is_numeric_identifier(column, name)) "an identifier"
  } else if (is.character(column) || is.factor(column)) {
    why_no_categories(column, name, rows)
  }
}

# Whether it is a factor of few levels, which its rows repeat.
is_plain_factor <- function(column) {
  is.factor(column) && nlevels(column) <= most_levels &&
    sum(tabulate(column)[!is_blank_text(levels(column))], na.rm = TRUE) > 2 * nlevels(column)
}

why_no_categories <- function(column, name, rows) {
  if (is_plain_factor(column)) {
    return(NULL)
  }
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
  if (length(values) == 0 || any(values != floor(values))) {
    return(FALSE)
  }
  if (grepl(row_number_name, name, perl = TRUE)) {
    return(length(values) > 5 && all(diff(values) == 1))
  }
  !has_few_values(values, 20)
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

# Whether `values` put that `share` of the rows in many groups, as the IDs of repeated measures do.
repeats_like_id <- function(values, share = 1 / 2) {
  sizes <- tabulate(match(values, values)[!is.na(values)])
  sum(sizes > 1) >= 5 && sum(sizes[sizes > 1]) >= share * length(values)
}

# Whether a column repeats, and is named like the label of a unit.
is_unit_label <- function(column, name) {
  is_key <- is.character(column) || is.factor(column) ||
    is.numeric(column) && all(column == floor(column), na.rm = TRUE)
  grepl(unit_name, name, perl = TRUE) && is_key && !is_nested(column) &&
    !inherits(column, "AsIs") && repeats_like_id(column, 1 / 10)
}

# The name of the column of `x` that gives each row's unit, or NULL. It is named like such a label,
# or else holds too many names to be a variable, or else is a factor of many small groups that each
# stand together.
unit_column <- function(x, kept) {
  columns <- Filter(Negate(is_nested), columns_at(x, suspect_places(x, kept)))
  columns <- columns[!grepl(treatment_name, names(columns), perl = TRUE)]
  is_unnamed_label <- function(column, name) {
    if (!is.character(column) && nlevels(column) < least_units) {
      return(FALSE)
    }
    codes <- if (is.factor(column)) as.integer(column) else match(column, column)
    runs <- sum(diff(codes) != 0, na.rm = TRUE) + 1
    count <- sum(tabulate(codes) > 0)
    is_grouped <- count >= max(10, length(codes) / 30) && runs == count
    count >= least_units && (is_grouped || is_free_text(column, name)) &&
      repeats_like_id(replace(codes, is_blank(column), NA))
  }
  first_that <- function(is_it) Find(function(name) is_it(columns[[name]], name), names(columns))
  first_that(is_unit_label) %||% first_that(is_unnamed_label)
}

is_free_text <- function(column, name) {
  !is_categorical(column, length(column)) &&
    isTRUE(why_no_categories(column, name, length(column)) != "dates")
}

# Rows are matched by position, which cannot be right if `a` and `b` are the same names in two
# orders.
check_row_order <- function(a, b, what) {
  if (length(a) > 0 && !identical(a, b) && length(a) == length(b) && setequal(a, b)) {
    abort("row_order", what, " have the same row names in different orders, and rows are matched ",
          "by position. Put both in one order or, if the names mean nothing, remove them with ",
          "`rownames() <- NULL`.")
  }
}
