# Finds columns that add up to a constant, as proportions do, or to a total.

# Warns of such columns. To `refuse` them is for a sample with more rows than columns.
check_sums <- function(table, refuse, where = "") {
  if (has_sample(table)) {
    suspects <- sum_suspects(table)
    refuse <- refuse && free_rows(table) > table$p
  } else {
    table <- keep_columns(table, which(table$kinds == "numeric"))
    if (table$incomplete && table$p >= 3) {
      table <- take_rows(table, which(stats::complete.cases(table$data)))
    }
    suspects <- list(share = variance_of_sum(table))
    refuse <- FALSE
  }
  # Rounding leaves the sum far less than a hundredth of the columns' own variance.
  candidates <- list(if (isTRUE(suspects$share < 0.01)) seq_len(table$p), suspects$columns)
  columns <- Find(function(columns) has_constant_sum(table, columns), candidates)
  if (!is.null(columns)) {
    report_sum(table, columns, refuse, where)
  }
}

# As a share of the sum of the columns' variances.
variance_of_sum <- function(table) {
  if (table$p < 3 || table$rows < 4) {
    return(1)
  }
  values <- table_matrix(table)
  stats::var(rowSums(values)) / sum(apply(values, 2, stats::var))
}

# The one of the collinear `columns` that is a positive combination of two or more others, if any.
total_among <- function(table, columns) {
  values <- table_matrix(keep_columns(table, columns))
  products <- if (table$has_rows) stats::cov(stats::na.omit(values)) else values[columns, ]
  if (length(columns) < 3 || !all(is.finite(products))) {
    return(NULL)
  }
  decomposition <- eigen(stats::cov2cor(products), symmetric = TRUE)
  is_positive <- decomposition$vectors[, length(columns)] > 0
  is_exact <- decomposition$values[[length(columns)]] < 1e-9
  total <- columns[is_exact & is_positive == (sum(is_positive) == 1)]
  if (length(total) == 1) total
}

has_constant_sum <- function(table, columns) {
  if (length(columns) < 3) {
    return(FALSE)
  }
  total <- 0
  slack <- 0
  for (j in columns) {
    values <- as.double(table_column(table, j))
    total <- total + values
    slack <- slack + rounding_unit(values) + 1e-6 * diff(range(values))
  }
  isTRUE(diff(range(total)) <= slack)
}

# The coarsest power of ten that divides the largest values. Those show it whether they were
# rounded to decimals or to significant digits.
rounding_unit <- function(values) {
  largest <- utils::head(sort(unique(abs(values)), decreasing = TRUE), 10)
  units <- 10^(floor(log10(largest[[1]])) - 0:8)
  divides <- function(unit) isTRUE(all(abs(largest / unit - round(largest / unit)) < 1e-6))
  max(Find(divides, units), 0)
}

report_sum <- function(table, columns, refuse, where) {
  names <- table$names[columns]
  (if (refuse) abort else warn)(
    "collinear", where, "Columns ", quote_names(names), " add up to a constant in every row, ",
    "like proportions that sum to 1, or centred log-ratios. That constraint itself makes them ",
    "depend on each other, and removing one does not undo it: a sparse network would still be ",
    "refuted. Use the absolute amounts if you have them, or a method for compositional data. ",
    "If they are the indicators of one factor, pass the factor instead.",
    columns = names
  )
}

# The names of numbers whose sum varies by under a fiftieth of their own variances, or NULL. Shares
# of a whole do that when a small part was not recorded.
nearly_constant_sum <- function(table) {
  numbers <- keep_columns(table, which(table$kinds == "numeric"))
  if (!table$has_rows || numbers$p < 3) {
    return(NULL)
  }
  if (!has_sample(numbers)) {
    complete <- which(stats::complete.cases(numbers$data))
    if (length(complete) < numbers$p + spare_rows) {
      return(NULL)
    }
    numbers <- some_rows(replace(numbers, "incomplete", FALSE), utils::head(complete, 1e4))
  }
  if (has_sample(numbers) && free_rows(numbers) >= numbers$p + spare_rows) {
    parts <- keep_columns(numbers, sum_suspects(numbers)$columns)
    if (variance_of_sum(parts) < 0.02) parts$names
  }
}
