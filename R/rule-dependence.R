# How a search allows for rows that depend on each other, where nothing says that they do.

# Discounts are taken once they would spare unrelated columns this many arcs. In few rows they are
# rough and err high, so the bar there is the second number over the rows.
least_chance_arcs <- 0.1
rough_rows <- 20

# The table that a search takes, of those that examine_rows() has `found`.
table_to_search <- function(found) {
  table <- found$table
  if (!is_serial(table)) {
    return(table)
  }
  pairs <- table$discounts$pairs
  price <- log(table$rows) / 2 + 2 * log(table$p)
  by_chance <- function(discount) stats::pchisq(2 * price / discount, 1, lower.tail = FALSE)
  arcs <- sum(by_chance(pairs[upper.tri(pairs)]) - by_chance(1))
  if (arcs >= max(least_chance_arcs, rough_rows / table$rows)) table else
    with_discounts(table, NULL)
}

# Says what was done to the `whole` table, to get the one that was `used`.
inform_of_related_rows <- function(used, whole) {
  repeats <- whole$rows - used$rows
  done <- c(
    if (repeats > 0) paste("Left out", counted(repeats, "repeated row")),
    if (is_serial(used)) {
      paste("Neighbouring rows are alike, so every", format(mean_discount(used), digits = 2),
            "count as one, on average")
    }
  )
  if (length(done) > 0) {
    inform("dependent", paste0(done, ". ", collapse = ""), "If the rows are independent, pass ",
           "`independent = TRUE`. For repeated measures pass `id`, and for a series `lags`.")
  }
}

# The discounts that the table's rows have given the hidden causes of the `network`, or NULL. Causes
# may account for all their likeness, since a batch's rows often stand together.
discounts_given_causes <- function(table, network) {
  rows <- some_fitted_rows(table, seq_len(table$rows))
  rows$columns <- on_scales(as_numbered(rows$columns, network$recipe), network$recipe$scales)
  given <- with_more_covariates(with_discounts(table, NULL),
                                lapply(asplit(cause_scores(network, rows), 2), c))
  table_to_search(diagnose_rows(given, independent = FALSE))$discounts
}
