# Finds collinear numeric columns that have gaps, as their sample would if they had none.

check_collinear_with_gaps <- function(table) {
  refusal <- collinear_with_gaps(table)
  if (!is.null(refusal)) {
    stop(refusal)
  }
}

# The error that they get, or NULL.
collinear_with_gaps <- function(table) {
  suspects <- if (table$p > 1) collinear_refusal(table, likeliest_collinear(table))$columns
  # What holds in the rows that many columns share must hold in all that these few do.
  collinear_refusal(table, match(suspects, table$names))
}

# The error that `columns` get for being collinear in the rows that they share, or NULL.
collinear_refusal <- function(table, columns) {
  part <- if (length(columns) > 1) keep_columns(table, sort(columns))
  rows <- if (!is.null(part)) which(stats::complete.cases(part$data))
  if (length(rows) < length(columns) + spare_rows) {
    return(NULL)
  }
  outcome <- tryCatch(with_sample(take_rows(part, rows)), bnsparsity_error = identity)
  if (inherits(outcome, "bnsparsity_error_constant")) {
    return(collinear_refusal(table, setdiff(columns, match(outcome$columns, table$names))))
  }
  if (inherits(outcome, "bnsparsity_error_collinear")) outcome
}

# With fewer rows than this beyond the columns, coarse values could be collinear by chance.
spare_rows <- 10

# All the columns, if enough rows are complete. Otherwise the one that the others explain best, and
# as many of those that explain it as leave enough rows.
likeliest_collinear <- function(table) {
  if (sum(stats::complete.cases(table$data)) >= table$p + spare_rows || table$p > 1000) {
    return(seq_len(table$p))
  }
  values <- table_matrix(thinned(table, 1e4))
  sizes <- apply(abs(values), 2, max, .Machine$double.xmin, na.rm = TRUE)
  filled <- scale(t(t(values) / sizes))
  filled[is.na(filled)] <- 0
  precision <- solve(stats::cov2cor(crossprod(filled) + diag(table$p)) + diag(0.01, table$p))
  ranked <- order(-abs(precision[, which.max(diag(precision))]))
  shared <- Reduce(function(rows, j) rows[!is.na(table_column(table, j, rows))], ranked,
                   seq_len(table$rows), accumulate = TRUE)
  ranked[lengths(shared[-1]) >= seq_along(ranked) + spare_rows]
}
