# How much of the dependence each limit on the parents misses. The core has the method.

# A tree is close to the truth if it misses no more than this share.
close_share <- 0.1

# The interval is for up to so many parents and so many columns of indicators, and needs so many
# rows.
missed_limits <- c(parents = 6, width = 300, rows = 20)

# It takes no more values than this. Rows are drawn for a covariance matrix, up to the same number.
missed_values <- 1e6

# The total dependence must be this many standard errors from nothing, to have shares.
least_dependence <- 2

# The fields of a result: `missed` for the limits up to the `most`, with the `missed.rows` that it
# is from, or else a `missed.note` on why there is none. `bound` is the least limit that the tests
# do not refute. Curves and heavy tails would raise the lower end, and only the tests allow for
# those. The random numbers are its own, so that a table always gets the same interval.
missed_fields <- function(table, most, bound, transform = NULL) {
  found <- why_no_interval(table) %||% missed_shares(table, most, bound, transform)
  if (is.character(found)) {
    return(list(missed = NULL, missed.note = found))
  }
  shares <- found$shares
  limits <- seq_len(nrow(shares))
  upper <- cummin(shares[, 3])
  lower <- pmin(cummin(shares[, 2]), upper)
  estimate <- pmin(pmax(cummin(shares[, 1]), lower), upper)
  list(missed = data.frame(max_parents = limits, estimate, lower, upper), missed.rows = found$rows)
}

why_no_interval <- function(table) {
  width <- sum(pmax(searched_levels(table)[seq_len(table$p)] - 1, 1))
  if (is_dynamic(table)) {
    "it is not defined with `lags`"
  } else if (table$n < missed_limits[["rows"]]) {
    "too few rows"
  } else if (width > missed_limits[["width"]]) {
    "too many columns"
  }
}

# What run_missed() gives and the `rows` that it took, or why it could not.
missed_shares <- function(table, most, bound, transform) {
  rows <- max(missed_values %/% table$p, 20 * table$p)
  if (table$n < table$p + 3) {
    return(too_few_text(table))
  }
  refuted <- as.double(bound - 1)
  found <- with_own_seed({
    table <- if (table$has_rows) thinned(table, rows) else rows_for_covariances(table, rows)
    plan <- search_plan(
      table, read_arc_lists(NULL, NULL, table), min(most, missed_limits[["parents"]]), "bic",
      transform, restarts = 1, kind = "blocks", shapes = 0, exhaustive_work = budgets[["missed"]],
      seed = draw_seed(), splits = draw_splits(table), refuted = refuted
    )
    tryCatch(
      c(run_missed(table, plan), list(rows = table$rows)),
      bnsparsity_error_too_few_rows = function(error) too_few_text(table),
      bnsparsity_error_collinear = function(error) "some columns follow from others"
    )
  })
  if (is.list(found) && found$strength < least_dependence) "no clear dependence" else found
}

# Each row's fold, in one split after another. More rows need fewer folds to choose a graph well.
draw_splits <- function(table) {
  rows <- table$rows / mean_discount(table)
  folds <- if (rows < 500) c(5, 5) else if (rows < 2500) 5 else 2
  unlist(lapply(folds, draw_folds, table = table))
}

too_few_text <- function(table) {
  paste("too few", if (is_discounted_table(table)) "independent rows" else "rows",
        "for so many columns")
}

# Simulated rows that have exactly the covariance matrix of the `table`. If that is from over the
# `most` rows, they are a sample from it.
rows_for_covariances <- function(table, most) {
  rows <- min(floor(table$n), most)
  values <- matrix(stats::rnorm(rows * table$p), rows)
  if (table$n <= most) {
    values <- qr.Q(qr(cbind(1, values)))[, -1] * sqrt(rows - 1)
  }
  new_table(values %*% chol(stats::cov2cor(table_matrix(table))), rows, table$names, table$store)
}

# About how many rows would show a true tree to be close, if so many `rows` leave that `upper` end.
rows_to_settle <- function(rows, upper) {
  needed <- rows * upper / close_share
  unit <- 10^(floor(log10(needed)) - 1) * 5
  unit * ceiling(needed / unit)
}
