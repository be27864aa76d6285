# Holds a table against what a method needs.

# `where` says which of several tables it is.
accept_table <- function(table, needs, where = "") {
  needs$check(table)
  least_rows <- if (is.function(needs$least_rows)) needs$least_rows(table) else needs$least_rows
  if (needs$gaussian && is_numeric_table(table) && !table$incomplete) {
    table <- checked_sample(table, least_rows, needs$keep_rows, where)
  } else {
    check_size(table$rows, table, least_rows)
    check_values(table)
    check_collinear(table, needs)
  }
  if (table$has_rows) {
    check_sums(table, refuse = !needs$describes, where)
    if (table$rows < table$p && !table$oriented) {
      inform("wide", where, "The data have ", counted(table$rows, "row"), " and ",
             counted(table$p, "column"), ". ", transposed_hint)
    }
  }
  table
}

# The core checks the values of a Gaussian sample, as it reads them.
check_values <- function(table) {
  flaws <- list(
    infinite = function(values) is.double(values) && any(is.infinite(values)),
    constant = function(values) min(values, Inf, na.rm = TRUE) >= max(values, -Inf, na.rm = TRUE)
  )
  for (kind in names(flaws)) {
    columns <- table$names[columns_where(table, flaws[[kind]])]
    if (length(columns) > 0) {
      abort(kind, refusal_text(kind, columns), columns = columns)
    }
  }
}

# For a method that takes only numbers. Its one remedy also deals with any gaps in those.
refuse_factors <- function(table, needs, advice = NULL) {
  factors <- table$names[table$kinds != "numeric"]
  if (length(factors) == 0) {
    return(invisible())
  }
  numbers <- keep_columns(table, which(table$kinds == "numeric"))
  sources <- c(setdiff(factors, names(table$indicators)), unlist(table$indicators[factors]))
  is_gappy <- !needs$incomplete && length(gappy_names(numbers)) > 0
  remedy <- if (numbers$p < 2 || any(factors %in% needs$kept)) general_call() else
    if (is_gappy) remedy_call(sources, na.action = quote(na.omit)) else remedy_call(sources)
  abort("type", columns_phrase(factors, "is", "are"), " categorical, and this method is for ",
        "numbers. ", advice %||% "`assess_sparsity()` and the default tests take any column. ",
        "Here, leave such a column out, or name it in `covariates` where the function takes those.",
        columns = factors, remedy = remedy)
}
