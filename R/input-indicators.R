# Warns of logical or 0/1 columns that are the indicators of one factor.

# Columns that are never TRUE together count as one set once chance would have them meet this often.
indicator_meetings <- 10

warn_of_indicators <- function(table) {
  codes <- true_codes(table)
  columns <- which(!is.na(codes))
  if (length(columns) < 2) {
    return(invisible())
  }
  some <- spread_evenly(table$rows, min(table$rows, 1e7 %/% length(columns)^2 + 200))
  is_true <- vapply(columns, function(j) table_column(table, j, some) %in% codes[[j]],
                    logical(length(some)))
  for (set in exclusive_sets(is_true)) {
    names <- table$names[columns[set]]
    true_label <- if ("TRUE" %in% unlist(table$labels[columns[set]])) "TRUE" else "1"
    # Two columns can exclude each other in fact, so they must also be named alike.
    if (length(set) > 2 || (min(nchar(names)) > 3 && anyDuplicated(substr(names, 1, 3)))) {
      warn(
        "indicators", "Columns ", quote_names(names), " are never TRUE together, like the ",
        "indicators of one factor. That alone makes them depend on each other, and refutes a ",
        "tree. Replace them with one factor: `factor(max.col(cbind(0.5, x[, ", deparse1(names),
        "] == ", true_label, ")))`.",
        columns = names
      )
    }
  }
}

# The value that each column has for TRUE, or NA if it is neither logical nor 0 and 1.
true_codes <- function(table) {
  first <- first_values(table)
  could_be <- table$kinds != "numeric" | first %in% c(0, 1, NA)
  true_code <- function(j) {
    labels <- table$labels[[j]]
    if (is.null(labels)) {
      return(if (all(table_column(table, j) %in% c(0, 1, NA))) 1 else NA)
    }
    if (setequal(labels, c("FALSE", "TRUE"))) match("TRUE", labels) else
      if (setequal(labels, c("0", "1"))) match("1", labels) else NA
  }
  replace(rep(NA, table$p), could_be, vapply(which(could_be), true_code, 0))
}

# The sets of columns of a logical matrix, of which no row has two.
exclusive_sets <- function(x) {
  together <- crossprod(x)
  counts <- diag(together)
  left <- order(-counts)
  sets <- list()
  while (length(left) >= 2) {
    join <- function(set, j) if (all(together[set, j] == 0)) c(set, j) else set
    set <- Reduce(join, left[-1], left[[1]])
    meetings <- (sum(counts[set])^2 - sum(counts[set]^2)) / (2 * nrow(x))
    is_set <- meetings >= indicator_meetings || (length(set) >= 3 && sum(counts[set]) == nrow(x))
    sets <- c(sets, if (is_set) list(sort(set)))
    left <- setdiff(left, if (is_set) set else set[[1]])
  }
  sets
}
