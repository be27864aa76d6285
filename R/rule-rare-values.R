# Warns where the plain Gaussian score draws arcs by chance: two rare values that meet in a row make
# a large correlation. Shuffling each column shows how often that happens, whatever the truth is.

# The most arcs a table that the columns' shapes may add by chance.
tolerated_arcs <- 0.1

# Only the columns with the longest tails are shuffled, so often, and within this much work.
most_shuffled <- 50
most_shuffles <- 200
shuffling_work <- 1e8

# `transform` is as the user gave it. One who has chosen "none" needs no warning.
warn_of_chance_arcs <- function(table, plan, transform) {
  is_plain <- plan$kind == "numbers" && plan$score %in% c("ebic", "bic") && length(transform) != 1
  x <- if (is_plain && table$has_rows) long_tailed_columns(table)
  if (NCOL(x) < 2) {
    return(invisible())
  }
  price <- log(nrow(x)) / 2 + if (plan$score == "ebic") 2 * log(table$p) else 0
  arcs <- with_own_seed(chance_arcs(x, least_correlation = sqrt(-expm1(-2 * price / nrow(x)))))
  if (sum(arcs) / 2 > tolerated_arcs) {
    names <- intersect(table$names, colnames(x)[arcs > mean(arcs) / 4])
    warn(
      "rare_values", columns_phrase(names, "has", "have"), " rare or extreme values, and two of ",
      "those that meet in a row can make a false arc. Use `transform = \"auto\"`, which allows ",
      "for that. `transform = \"none\"` keeps this result without the warning.",
      columns = names
    )
  }
}

# The columns whose rare values would meet another's in under five rows, with sums of squares of 1.
long_tailed_columns <- function(table) {
  standardised <- function(j) {
    values <- table_column(table, j)
    values <- values / max(abs(values))
    values <- values - mean(values)
    values / sqrt(sum(values * values))
  }
  kurtosis <- vapply(seq_len(table$p), function(j) table$rows * sum((standardised(j)^2)^2) - 3, 0)
  suspects <- utils::head(order(-kurtosis), most_shuffled)
  suspects <- suspects[kurtosis[suspects] > 1 & kurtosis[suspects] * max(kurtosis) > table$rows / 5]
  structure(vapply(suspects, standardised, numeric(table$rows)),
            dimnames = list(NULL, table$names[suspects]))
}

# How many arcs each column of `x` would have if all were independent, beyond a normal column's.
chance_arcs <- function(x, least_correlation) {
  n <- nrow(x)
  count <- function() {
    shuffled <- apply(x, 2, function(column) column[sample.int(n)])
    colSums(abs(crossprod(shuffled)) > least_correlation) - 1
  }
  shuffles <- min(most_shuffles, ceiling(shuffling_work / (length(x) * (ncol(x) + 100))))
  if_normal <- stats::pbeta(least_correlation^2, 1 / 2, (n - 2) / 2, lower.tail = FALSE)
  rowMeans(replicate(shuffles, count())) - (ncol(x) - 1) * if_normal
}
