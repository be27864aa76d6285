# Warns of logical columns that are the indicators of one factor.

# Columns that are never TRUE together count as one set once chance would have them meet this often.
indicator_meetings <- 10

warn_of_indicators <- function(table) {
  true_code <- function(labels) {
    if (setequal(labels, c("FALSE", "TRUE"))) match("TRUE", labels) else
      if (setequal(labels, c("0", "1"))) match("1", labels) else NA
  }
  codes <- vapply(table$labels, true_code, 0)
  columns <- which(!is.na(codes))
  if (length(columns) < 3) {
    return(invisible())
  }
  some <- thinned(keep_columns(table, columns), 1e7 %/% length(columns)^2 + 200)
  is_true <- table_matrix(some) == rep(codes[columns], each = some$rows)
  for (set in exclusive_sets(replace(is_true, is.na(is_true), FALSE))) {
    names <- table$names[columns[set]]
    warn(
      "indicators", "Columns ", quote_names(names), " are never TRUE together, like the ",
      "indicators of one factor. That alone makes them depend on each other, and refutes a tree. ",
      "Replace them with one factor.",
      columns = names
    )
  }
}

# The sets of three or more columns of a logical matrix, of which no row has two.
exclusive_sets <- function(x) {
  together <- crossprod(x)
  counts <- diag(together)
  left <- order(-counts)
  sets <- list()
  while (length(left) >= 3) {
    join <- function(set, j) if (all(together[set, j] == 0)) c(set, j) else set
    set <- Reduce(join, left[-1], left[[1]])
    meetings <- (sum(counts[set])^2 - sum(counts[set]^2)) / (2 * nrow(x))
    is_set <- length(set) >= 3 && (meetings >= indicator_meetings || sum(counts[set]) == nrow(x))
    sets <- c(sets, if (is_set) list(sort(set)))
    left <- setdiff(left, if (is_set) set else set[[1]])
  }
  sets
}
