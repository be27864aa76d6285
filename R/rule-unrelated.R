# How a search, or a test that the user has named, allows for related rows.

# Like examine(), with the `table` to use. The checks are dear beside a quick test or search, so
# they run only if a glance at the rows calls for them. What they have `found` may be known already.
examine_rows <- function(table, independent, keep_rows = FALSE,
                         found = diagnose_dependence(table, FALSE)) {
  if (!is_unexplained(table, independent) || !looks_related(table)) {
    return(list(table = table, whole = table))
  }
  used <- found$table
  if (keep_rows && used$rows < table$rows) {
    used <- with_sample(used, keep_rows = TRUE)
  }
  list(table = used, whole = table)
}

# Whether there are rows, and nothing says how they are related.
is_unexplained <- function(table, independent) {
  !any(independent, !table$has_rows, table$counted, !is.null(table$units), is_dynamic(table))
}

# The glance takes in three stretches of so many rows, and seeks seasons in so many columns.
glanced_rows <- 100
glanced_columns <- 12

looks_related <- function(table) {
  starts <- round(seq(0, max(table$rows - glanced_rows, 0), length.out = 3))
  rows <- sort(unique(c(outer(seq_len(min(table$rows, glanced_rows)), starts, `+`))))
  values <- column_values(table, rows)
  first <- column_values(table, seq_len(min(table$rows, 3 * glanced_rows)),
                         spread_evenly(table$p, min(table$p, glanced_columns)))
  filled <- function(x) replace(x, is.na(x), colMeans(x, na.rm = TRUE)[col(x)[is.na(x)]])
  sums <- c(replace(values, is.na(values), 0) %*% sqrt(seq_len(table$p) + 0.5))
  has_lagging_columns(values, rows) ||
    !anyNA(filled(first)) && !is.null(find_period(autocorrelations(filled(first)))) ||
    anyDuplicated(sums) > 0 && !is.null(diagnose_repeats(table)$copies)
}

# Whether the `values` of any one column in those `rows`, or of all together, follow their last.
has_lagging_columns <- function(values, rows) {
  z <- lag_scores(values, rows)[, 1]
  critical <- stats::qnorm(diagnosis_level / c(2 * length(z), 1), lower.tail = FALSE)
  max(abs(z)) >= critical[[1]] || sum(z) / sqrt(length(z)) >= critical[[2]]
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

# Rows that are about independent, for a test that can take no discount. Each unit gives one, from a
# place that varies among the units. A series gives one in so many as its discount, with the excess
# over 1 doubled, since that is estimated. There are at `most` so many.
unrelated_rows <- function(table, most = Inf) {
  rows <- seq_len(table$rows)
  if (has_units(table)) {
    units <- split(rows, table$units)
    rows <- unlist(Map(function(own, i) own[[i %% length(own) + 1]], units, seq_along(units)),
                   use.names = FALSE)
  } else if (is_serial(table)) {
    rows <- unique(round(seq(1, table$rows,
                             by = 2 * new_discounts(table$discounts$pairs)$mean - 1)))
  }
  rows[spread_evenly(length(rows), min(length(rows), most))]
}

# The table in those rows. It must keep `least_rows`, as in needs().
unrelated_part <- function(table, least_rows = NULL, keep_rows = FALSE) {
  if (!is_discounted_table(table)) {
    return(table)
  }
  rows <- unrelated_rows(table)
  check_worth(table, table$rows / length(rows), least_rows)
  part <- revised(take_rows(table, rows), units = NULL, discounts = NULL)
  if (part$incomplete) part else with_sample(part, least_rows, keep_rows)
}

# The sample for the eigenvalue test. Related rows give their covariances, as those of fewer rows.
eigen_sample <- function(table, settings) {
  if (!is_discounted_table(table) || settings$model == "empirical") {
    return(unrelated_part(table, keep_rows = TRUE))
  }
  discount <- eigen_discount(table)
  check_worth(table, discount)
  values <- table_matrix(table)
  basis <- covariate_basis(table)
  summary <- new_table(stats::cov(values - basis %*% crossprod(basis, values)), table$p,
                       table$names, table$store)
  with_sample(revised(summary, n = floor(free_rows(table) / discount), has_rows = FALSE))
}
