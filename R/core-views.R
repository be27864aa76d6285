# The core's two views of a table: a Gaussian sample, and variables of any kind. Each lasts until
# the `caller` ends. Making one gives no message and no warning.

hold <- function(handle, caller) {
  do.call(on.exit, list(as.call(list(rs_release, handle)), add = TRUE), envir = caller)
  handle
}

# The table with the `handle` of its sample, the `effective` n after adjusting, and `threads`.
with_sample <- function(table, least_rows = 4, keep_rows = FALSE, where = "",
                        caller = parent.frame()) {
  basis <- covariate_basis(table)
  table[c("effective", "threads")] <- list(table$n - ncol(basis), thread_count())
  check_size(table$effective, table, least_rows, where, lost = ncol(basis))
  made <- if (table$has_rows) {
    rs_sample_from_rows(table$data, table$rows, basis, keep_rows, table$threads)
  } else {
    rs_sample_from_covariance(table$data, table$p, table$n, table$threads)
  }
  if (is.list(made) && made$kind == "collinear") {
    explain_collinear(table, made$columns, where)
  }
  table$handle <- hold(unwrap(made, table$names, where), caller)
  table
}

has_sample <- function(table) {
  !is.null(table$handle)
}

# The table with its ranked `variables`, for the checks and the tests that would each rank them.
# A table of over a million rows is only ever ranked in part.
with_variables <- function(table, caller = parent.frame()) {
  if (table$has_rows && table$rows <= 1e6) {
    table$variables <- local_variables(table, caller)
  }
  table
}

local_variables <- function(table, caller = parent.frame()) {
  if (!is.null(table[["variables"]])) {
    return(table$variables)
  }
  levels <- tested_levels(table)
  made <- rs_variables(core_columns(table), table$rows, levels, table$p, thread_count())
  hold(unwrap(made, table$names), caller)
}

# A data frame of each `factor` and `column` of which one follows from the other, and how.
related_pairs <- function(table) {
  job <- rs_related_pairs_job(table$data, table$rows, table$levels, thread_count())
  found <- run_job(job, "Comparing the columns")
  list2DF(list(
    factor = table$names[found$factor], column = table$names[found$column],
    relation = names(relations)[found$relation]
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

# The normal scores of some `values`, with their gaps.
ranked_scores <- function(values) {
  codes <- match(values, sort(unique(values)))
  level_scores(tabulate(codes))[codes]
}

# The normal score of each of some values in order, from their `counts`. Ties share their mean rank.
level_scores <- function(counts) {
  stats::qnorm((cumsum(counts) - (counts - 1) / 2) / (sum(counts) + 1))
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

# A matrix with a column for each number: its `least` value, its `most`, and 1 if it `is_binary`.
number_ranges <- function(table) {
  ranges <- matrix(unwrap(rs_ranges(table$data, table$rows)), 3,
                   dimnames = list(c("least", "most", "is_binary"), table$names))
  ranges[, table$kinds == "numeric" & !table$names %in% names(table$numbered), drop = FALSE]
}
