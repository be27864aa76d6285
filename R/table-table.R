# The table, which is the one form that all data take. It is a plain list, and this file declares
# it.

# `data` is a numeric matrix, or a list of numeric columns and factors. A part of another table
# shares that one's `store`.
new_table <- function(data, rows, names, store = new.env()) {
  table <- list(
    # The `p` nodes. `data` has their values, with factors as codes. `kinds` says whether each is
    # "numeric", "ordered" or a "factor", with so many `levels` and their `labels`.
    data = NULL, p = NULL, names = NULL, kinds = NULL, levels = NULL, labels = NULL,
    # `n` counts the observations. They are the `rows` if it `has_rows`, and is no covariance
    # matrix. It is `incomplete` if they have gaps.
    rows = rows, n = rows, has_rows = TRUE, incomplete = FALSE,
    # What the nodes are adjusted for: see R/table-covariates.R.
    covariates = NULL,
    # Each row's unit, and under `lags` the rows' `times` and the `series`: see R/input-lags.R.
    units = NULL, times = NULL, series = NULL,
    # How the rows depend on each other, or NULL: see R/table-discounts.R.
    discounts = NULL,
    # What the reader did. It `dropped` so many rows. It gives the reason for each column that it
    # `left_out`, the value of each of the `constants`, and with those the names of all the `nodes`.
    # Some factors were joined from `indicators`. `sources` has the columns that held `id` and
    # `weights`. The rows may be `counted`, and are `oriented` if they cannot be transposed.
    dropped = 0L, left_out = NULL, constants = NULL, nodes = NULL, indicators = NULL,
    sources = NULL, counted = FALSE, oriented = FALSE,
    # The factors that a method takes `by_scores`, as `numbered` levels, or among the covariates.
    by_scores = NULL, numbered = NULL, given_factors = NULL,
    # What follows from the values: the `handle` of the core's Gaussian sample, the `fills` of the
    # gaps with their `filler`, and a `cache` for what is worked out on first use.
    handle = NULL, fills = NULL, filler = NULL, cache = NULL,
    # The `handles` of all that the core holds for the table and its parts.
    store = store
  )
  with_columns(table, data, names)
}

# The table with other values in the fields that `...` name, and without all that followed from the
# old ones. Every change to the values, the kinds or the covariates goes through this.
revised <- function(table, ...) {
  fields <- list(..., handle = NULL, fills = NULL, filler = NULL, cache = new.env())
  table[names(fields)] <- fields
  table
}

# The `value`, which is worked out only the first time that a table is asked for it by this `name`.
cached <- function(table, name, value) {
  if (!exists(name, table$cache, inherits = FALSE)) {
    assign(name, value, table$cache)
  }
  table$cache[[name]]
}

# The table with these `data` as its nodes.
with_columns <- function(table, data, names) {
  kinds <- rep("numeric", length(names))
  labels <- vector("list", length(names))
  for (j in if (is.list(data)) which(vapply(data, is.factor, NA))) {
    kinds[[j]] <- if (is.ordered(data[[j]])) "ordered" else "factor"
    labels[[j]] <- levels(data[[j]])
    data[[j]] <- as.integer(data[[j]])
  }
  revised(table, data = data, p = length(names), names = names, kinds = kinds,
          levels = lengths(labels), labels = labels)
}

# The table with only `rows`, which are indices.
take_rows <- function(table, rows) {
  data <- table$data
  table <- revised(
    table, rows = length(rows), n = length(rows), units = table$units[rows],
    data = if (is.list(data)) lapply(data, `[`, rows) else .subset(data, rows, TRUE, drop = FALSE),
    covariates = keep_covariate_rows(table$covariates, rows), times = table$times[rows]
  )
  # The rows that are gone may have been the last of a level.
  for (j in which(table$kinds != "numeric")) {
    present <- which(tabulate(table$data[[j]], table$levels[[j]]) > 0)
    table$data[[j]] <- match(table$data[[j]], present)
    table$levels[[j]] <- length(present)
    table$labels[[j]] <- table$labels[[j]][present]
  }
  table
}

# The same for a logical `keep`, counting the other rows as dropped.
keep_rows <- function(table, keep) {
  table$dropped <- table$dropped + sum(!keep)
  if (all(keep)) table else take_rows(table, which(keep))
}

keep_columns <- function(table, columns) {
  if (identical(columns, seq_len(table$p))) {
    return(table)
  }
  data <- table$data
  data <- if (is.list(data)) data[columns] else .subset(data, TRUE, columns, drop = FALSE)
  table <- revised(table, data = data, p = length(columns),
                   incomplete = table$incomplete && has_missing(data))
  each <- c("names", "kinds", "levels", "labels")
  table[each] <- lapply(table[each], `[`, columns)
  if (is_discounted_table(table)) {
    table$discounts$pairs <- table$discounts$pairs[columns, columns, drop = FALSE]
  }
  table
}

# The table with the factors at these `places` as the numbers of their levels.
with_codes_as_numbers <- function(table, places) {
  if (length(places) == 0) {
    return(table)
  }
  columns <- unname(labelled_columns(table))
  with_columns(table, replace(columns, places, lapply(columns[places], as.double)), table$names)
}
