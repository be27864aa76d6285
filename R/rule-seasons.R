# Finds rows that are alike at a distance, as the same month of each year is, or as the rows of
# several series are that were sorted by date. The check of neighbouring rows misses those.

# The longest period that is sought, and the most rows that are read.
longest_period <- 60
seasonal_rows <- 5000

# They are sought in at most so many columns.
checked_columns <- 50

# A column with no more values than this may be set by a design, whose order repeats harmlessly.
most_design_values <- 20

# What diagnose() has `found`, with the discounts that any seasons in its table call for.
with_seasons <- function(found) {
  table <- found$table
  seasons <- find_seasons(table, found$edges)
  if (is.null(seasons)) {
    return(found)
  }
  raised <- function(part) {
    places <- match(part$names, table$names)
    own <- new_discounts(seasons$pairs[places, places])
    known <- part$discounts
    new_discounts(pmax(own$pairs, known$pairs %||% 1),
                  pmax(c(own$mean, own$squares), c(known$mean, known$squares) %||% 1))
  }
  numbers <- if (!is_numeric_table(table)) numbers_of(table)
  found$table$discounts <- c(raised(table), list(numbers = if (!is.null(numbers)) raised(numbers)))
  found$checks[found$checks$check == "dependent rows", ] <-
    finding_rows(list("dependent rows" = seasons$finding), TRUE, table)
  found$sorted_by <- NULL
  found
}

# The `finding` and the discounts of the `pairs`, or NULL. Seasons are sought in what each number's
# neighbours along the `edges`, the covariates and any design leave of it.
find_seasons <- function(table, edges) {
  part <- take_rows(table, seq_len(min(table$rows, seasonal_rows)))
  columns <- labelled_columns(part)
  is_measured <- vapply(columns, function(values) {
    is.numeric(values) && length(unique(values)) > most_design_values
  }, NA)
  measured <- which(is_measured)
  if (length(measured) < 2) {
    return(NULL)
  }
  scores <- function(j) {
    own <- if (is.factor(columns[[j]])) design_columns(columns[[j]], "") else
      cbind(ranked_scores(columns[[j]]))
    replace(own, is.na(own), 0)
  }
  residuals <- function(j) {
    neighbours <- c(edges$to[edges$from == j], edges$from[edges$to == j])
    given <- lapply(utils::head(neighbours, 5), scores)
    stats::.lm.fit(do.call(cbind, c(list(shared), given)), scores(j))$residuals
  }
  shared <- cbind(1, covariate_basis(part))
  checked <- measured[spread_evenly(length(measured), min(length(measured), checked_columns))]
  finding <- find_period(autocorrelations(vapply(checked, residuals, numeric(part$rows))))
  if (is.null(finding)) {
    return(NULL)
  }
  # Bartlett's formula, with the autocorrelations that stand out from chance.
  own <- stats::.lm.fit(shared, vapply(measured, scores, numeric(part$rows)))$residuals
  memory <- autocorrelations(own)
  memory[abs(memory) < 2 / sqrt(part$rows)] <- 0
  pairs <- matrix(1, table$p, table$p)
  pairs[measured, measured] <- pmax(1 + 2 * crossprod(memory), 1)
  list(finding = replace(finding, "columns", checked[[finding$columns]]), pairs = pairs)
}

# The autocorrelations of the columns of `x`, with a row for each lag from 1 to the last.
autocorrelations <- function(x) {
  x <- standardise(x)$values
  padded <- rbind(x, matrix(0, stats::nextn(2 * nrow(x)) - nrow(x), ncol(x)))
  sums <- Re(stats::mvfft(Mod(stats::mvfft(padded))^2, inverse = TRUE))
  sums[seq_len(nrow(x))[-1], , drop = FALSE] / (nrow(padded) * nrow(x))
}

# A finding, as the core gives one, if two columns' `memory` rises again at one lag. That of a
# sorted table or of a plain series only falls. One column alone could make no pair dependent.
find_period <- function(memory) {
  rows <- nrow(memory) + 1
  lags <- seq_len(min(longest_period, rows %/% 4))
  if (length(lags) < 2 || ncol(memory) < 2) {
    return(NULL)
  }
  rise <- function(own) pmin(own, (own - cummin(own)) / sqrt(2))
  z <- sqrt(rows) * apply(memory[lags, ], 2, rise)
  largest <- function(x) cbind(lags, max.col(x, "first"))
  others <- replace(z, largest(z), -Inf)
  second <- others[largest(others)]
  lag <- which.max(second)
  p_value <- length(z) * stats::pnorm(second[[lag]], lower.tail = FALSE)
  if (p_value <= diagnosis_level) {
    list(columns = which.max(z[lag, ]), statistic = max(memory[lag, ]), p_value = p_value)
  }
}
