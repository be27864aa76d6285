# Finds collinear numbers in a table that has no Gaussian sample to find them.

# A Gaussian method refuses any in a table of numbers. Any other only refuses those that the reader
# can then leave out.
check_collinear <- function(table, needs) {
  numbers <- keep_columns(table, which(table$kinds == "numeric"))
  is_strict <- needs$gaussian && is_numeric_table(table)
  is_sought <- is_strict || numbers$p <= 1000 && !all(numbers$names %in% needs$kept)
  refusal <- if (is_sought) collinear_with_gaps(numbers)
  columns <- match(refusal$columns, table$names)
  if (length(columns) > 0 &&
        (is_strict || length(redundant_among(table, columns, needs$kept)) > 0)) {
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
  outcome <- tryCatch(checked_sample(take_rows(part, rows)), bnsparsity_error = identity)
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

# The table with its sample. Collinear columns get the best remedy that there is.
checked_sample <- function(table, least_rows = 4, keep_rows = FALSE, where = "") {
  explain <- function(error) {
    columns <- match(error$columns, table$names)
    if (table$has_rows && has_constant_sum(table, columns)) {
      report_sum(table, columns, refuse = TRUE, where)
    }
    total <- table$names[total_among(table, columns)]
    if (length(total) == 1) {
      abort("collinear", where, "Column ", quote_names(total), " is a total of ",
            quote_names(setdiff(error$columns, total), most = 60), ". Remove the total, and not ",
            "an item: beside its items a total has them all as parents.", columns = error$columns)
    }
    abort("collinear", conditionMessage(error), columns = error$columns,
          remedy = if (table$has_rows && table$p > 2) remedy_call(utils::tail(error$columns, 1)))
  }
  tryCatch(with_sample(table, least_rows, keep_rows, where), bnsparsity_error_collinear = explain)
}
