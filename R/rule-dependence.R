# Warns where a search takes rows to be independent, and they are not.

# The check reads so many of the first rows, and of the columns that look most dependent.
checked_rows <- 1000
checked_columns <- 50

# Dependence is worth a warning once it would give unrelated columns this many arcs. In few rows the
# discounts are rough and err high, so the bar there is the second number over the rows.
least_chance_arcs <- 0.1
rough_rows <- 20

# Whether there are rows, and nothing says how they are related.
is_unexplained <- function(table, independent) {
  !any(independent, !table$has_rows, table$counted, !is.null(table[["units"]]), is_dynamic(table))
}

# Any hidden causes of the `network` that was found may account for the likeness.
warn_of_related_rows <- function(table, independent, network) {
  if (!is_unexplained(table, independent)) {
    return(invisible())
  }
  label <- likely_id(table)
  hint <- if (!is.null(label)) id_hint(label)
  if (has_dependent_rows(table, network)) {
    warn(
      "dependent", "Neighbouring rows are alike, and taking them as independent gives false arcs ",
      "and intervals that are too narrow. Use `id` for repeated measures, or `lags` for a time ",
      "series. If the rows are independent units, pass `independent = TRUE`.",
      if (!is.null(hint)) " ", hint,
      columns = as.character(label)
    )
  } else if (!is.null(hint)) {
    inform("identifier", hint, columns = label)
  }
}

# The assessment's check is dear beside a quick search, so it runs only if some column's own values
# look dependent.
has_dependent_rows <- function(table, network = NULL) {
  rows <- seq_len(min(table$rows, checked_rows))
  columns <- lagging_columns(column_values(table, rows), rows)
  if (length(columns) < 2) {
    return(FALSE)
  }
  part <- with_more_covariates(take_rows(table, rows), cause_columns(table, network, rows))
  part <- with_variables(with_basis(keep_columns(part, columns)))
  pairs <- diagnose_rows(part, independent = FALSE)$serial$pairs
  bar <- max(least_chance_arcs, rough_rows / table$rows)
  !is.null(pairs) && arcs_from_discounts(pairs, table) >= bar
}

# A matrix of the values in those `rows` and `columns`.
column_values <- function(table, rows, columns = seq_len(table$p)) {
  vapply(columns, function(j) as.double(table_column(table, j, rows)), rows + 0)
}

# The places of the columns whose `values` in those `rows` look most dependent, if any one or all
# together plainly do.
lagging_columns <- function(values, rows) {
  z <- lag_scores(values, rows)[, 1]
  critical <- stats::qnorm(diagnosis_level / c(2 * length(z), 1), lower.tail = FALSE)
  if (max(abs(z)) >= critical[[1]] || sum(z) / sqrt(length(z)) >= critical[[2]]) {
    varying <- which(z != 0)
    sort(utils::head(varying[order(-abs(z[varying]))], checked_columns))
  }
}

# The scores of those `rows` on each hidden cause. A batch's rows often stand together.
cause_columns <- function(table, network, rows) {
  if (count_causes(network) > 0) {
    rows <- some_fitted_rows(table, rows)
    rows$columns <- on_scales(as_numbered(rows$columns, network$recipe), network$recipe$scales)
    lapply(asplit(cause_scores(network, rows), 2), c)
  }
}

# Some `rows` of a table, in the form that families are fitted to.
some_fitted_rows <- function(table, rows) {
  rows_of(list(columns = labelled_columns(table), covariates = table$covariates), rows)
}

# How many of the `pairs` with these discounts would pass the extended BIC by chance.
arcs_from_discounts <- function(pairs, table) {
  price <- log(table$rows) / 2 + 2 * log(table$p)
  sum(stats::pchisq(2 * price / pairs[upper.tri(pairs)], 1, lower.tail = FALSE))
}

# The autocorrelations of the columns of `x`, whose rows are at those `times`, in standard errors.
# Each of the `steps` has a column. The errors come from the products' own squares, and so allow for
# heavy tails and bursts.
lag_scores <- function(x, times = seq_len(nrow(x)), steps = 1) {
  x <- x - rep(colMeans(x, na.rm = TRUE), each = nrow(x))
  x <- x / rep(colMeans(abs(x), na.rm = TRUE), each = nrow(x))
  x[is.na(x)] <- 0
  z <- vapply(steps, function(step) {
    before <- match(times - step, times, 0)
    products <- x[before > 0, , drop = FALSE] * x[before, , drop = FALSE]
    colSums(products) / sqrt(colSums(products^2))
  }, numeric(ncol(x)))
  matrix(replace(z, is.na(z), 0), ncol(x))
}
