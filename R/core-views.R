# A table with the core's two views of it, each made when first needed: a Gaussian sample, and
# variables of any kind. The caller must close it.

# A `quiet` source repeats no warning that the table it came from has given.
new_source <- function(table, n = NULL, quiet = FALSE) {
  list2env(list(table = table, n = n, quiet = quiet), parent = emptyenv())
}

read_source <- function(x, n, na.action, covariates, mixed) {
  new_source(read_table(x, n, na.action, covariates, mixed), n)
}

source_sample <- function(source, least_rows = 4) {
  if (is.null(source$sample)) {
    source$sample <- table_sample(source$table, source$n, least_rows, quiet = source$quiet)
    source$quiet <- TRUE
  }
  source$sample
}

source_variables <- function(source, least_rows = 4) {
  if (!is.null(source$variables)) {
    return(source$variables)
  }
  table <- source$table
  if (!is.null(source$n)) {
    abort("rows_needed", refusal_text("rows_needed"))
  }
  check_size(table$rows, table, least_rows)
  given <- table$covariates$columns
  # The core reads a factor's codes, and so needs to be told its number of levels.
  levels <- c(table$levels * (table$kinds == "factor"), vapply(given, nlevels, 0L))
  data <- c(if (is.list(table$data)) table$data else list(table$data), lapply(given, unclass))
  handle <- rs_variables(data, table$rows, as.integer(levels), table$p, thread_count())
  source$variables <- unwrap(handle, variable_names(table))
  if (!source$quiet) {
    check_numeric_sum(table)
    advise(table)
  }
  source$variables
}

close_source <- function(source) {
  lapply(c(source$sample$handle, source$variables), rs_release)
}

# The observations that count, once adjusting has taken its degrees of freedom.
source_size <- function(source) {
  if (is.null(source$sample)) source$table$rows else source$sample$effective
}

is_numeric_table <- function(table) {
  all(table$kinds == "numeric")
}
