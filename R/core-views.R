# The core's two views of a table: a Gaussian sample, and variables of any kind. The table owns
# them, and those of its parts. Making one gives no message and no warning.

hold <- function(handle, table) {
  assign("handles", c(table$store$handles, list(handle)), table$store)
  handle
}

release_views <- function(store) {
  lapply(store$handles, rs_release)
  store$handles <- NULL
}

# Makes the table's views last until the function with this `frame` ends.
release_after <- function(table, frame) {
  do.call(on.exit, list(as.call(list(release_views, table$store)), add = TRUE), envir = frame)
}

# The table with the `handle` of its sample.
with_sample <- function(table, least_rows = 4, keep_rows = FALSE, where = "") {
  check_free_rows(table, least_rows, where)
  made <- if (table$has_rows) {
    rs_sample_from_rows(table$data, table$rows, covariate_basis(table), keep_rows, thread_count())
  } else {
    rs_sample_from_covariance(table$data, table$p, table$n, thread_count())
  }
  table$handle <- hold(unwrap(made, table$names, where), table)
  table
}

has_sample <- function(table) {
  !is.null(table$handle)
}

# The handle of the table's variables, for the checks and the tests that would each rank them.
ranked_variables <- function(table) {
  cached(table, "variables", hold(table = table, unwrap(
    rs_variables(core_columns(table), table$rows, tested_levels(table), table$p, thread_count()),
    table$names
  )))
}

# A data frame of each `factor` and `column` of which one follows from the other, and how.
related_pairs <- function(table) {
  job <- rs_related_pairs_job(table$data, table$rows, table$levels, thread_count())
  found <- run_job(job, "Comparing the columns")
  list2DF(list(
    factor = table$names[found$factor], column = table$names[found$column],
    relation = c("copy", "coarser", "cut")[found$relation]
  ))
}

# The nodes and then the covariates, with each factor as its codes.
core_columns <- function(table) {
  nodes <- if (is.list(table$data)) table$data else list(table$data)
  c(nodes, lapply(table$covariates$columns, unclass))
}

# Their numbers of levels, and 0 for a numeric column.
core_levels <- function(table) {
  c(table$levels, vapply(table$covariates$columns, nlevels, 0L))
}

# The search takes some ordered factors as numbers: those that suit their normal scores and, beside
# numbers, those of very many levels.
searched_levels <- function(table) {
  as_numbers <- table$levels > most_levels | table$names %in% table$by_scores
  levels <- core_levels(table)
  if (is_factor_table(table)) levels else replace(levels, which(as_numbers), 0L)
}

searched_columns <- function(table) {
  by_scores <- which(table$names %in% table$by_scores)
  columns <- core_columns(table)
  replace(columns, by_scores, lapply(columns[by_scores], ranked_scores))
}

# The tests take an ordered factor by its ranks, as they do a number.
tested_levels <- function(table) {
  replace(core_levels(table), which(table$kinds == "ordered"), 0L)
}

# Where to look for a constant sum: the `share` of the columns' variances that the sum of them all
# has, and the `columns` whose sum varies least.
sum_suspects <- function(table) {
  unwrap(rs_sum_suspects(table$handle))
}

# A matrix with a column for each number: its `least` value, its `most`, and 1 if it `is_whole`.
number_ranges <- function(table) {
  ranges <- matrix(unwrap(rs_ranges(table$data, table$rows)), 3,
                   dimnames = list(c("least", "most", "is_whole"), table$names))
  ranges[, table$kinds == "numeric" & !table$names %in% names(table$numbered), drop = FALSE]
}

# The same with its `skewness`, its excess `kurtosis`, and the `count` of its values.
number_shapes <- function(table) {
  shapes <- cached(table, "shapes", matrix(unwrap(rs_shapes(table$data, table$rows)), 3))
  rownames(shapes) <- c("skewness", "kurtosis", "count")
  shapes[, table$kinds == "numeric", drop = FALSE]
}
