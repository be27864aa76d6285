# When the tests for complete rows can run on a table with gaps, and when the gaps could fool a test
# that takes each pair in its own rows.

# A column with a smaller share of its values than this would be mostly made up by a fill.
least_filled_share <- 1 / 3

# Two columns that share a smaller part of the rows could be neighbours, with nothing to show it.
# The fills would then follow a wrong tree, and refute the true one.
least_shared_share <- 0.2

# Leaving out incomplete rows can join the columns that the gaps follow. That does little harm while
# this share of the rows stays.
least_complete_share <- 0.75

scant_columns <- function(table) {
  least <- max(least_filled_share * table$rows, least_spare_rows)
  is_scant <- function(values) anyNA(values) && sum(!is.na(values)) < least
  if (table$incomplete) table$names[columns_where(table, is_scant)]
}

scant_obstacle <- function(columns) {
  list(columns = columns, fault = paste(plural(length(columns), "has", "have"), "too few values"))
}

obstacle_text <- function(obstacle) {
  paste(quote_names(shortened(obstacle$columns, 20), most = 2), obstacle$fault)
}

# The `columns` that keep the gaps of the `numbers` from being filled, and their `fault`, or NULL.
obstacle_to_filling <- function(numbers) {
  if (!numbers$incomplete) {
    return(NULL)
  }
  scant <- scant_columns(numbers)
  if (length(scant) > 0) {
    return(scant_obstacle(scant))
  }
  # Two columns share at least what is left when the gaps of both are taken away.
  lost <- vapply(seq_len(numbers$p), function(j) mean(is.na(table_column(numbers, j))), 0)
  gappy <- keep_columns(numbers, which(lost + max(lost) > 1 - least_shared_share))
  if (gappy$p > 1) {
    rows <- spread_evenly(gappy$rows, min(gappy$rows, 2000))
    shared <- crossprod(!is.na(table_matrix(take_rows(gappy, rows)))) / length(rows)
    if (min(shared) < least_shared_share) {
      pair <- sort(arrayInd(which.min(shared), dim(shared)))
      list(columns = gappy$names[pair], fault = "share too few rows")
    }
  }
}

# Refuses `numbers` with under `least_rows` beyond their covariates, or with gaps that cannot be
# filled.
check_testable <- function(numbers, least_rows = NULL) {
  check_free_rows(numbers, least_rows)
  obstacle <- obstacle_to_filling(numbers)
  if (!is.null(obstacle)) {
    abort(
      "missing", quote_names(obstacle$columns), " ", obstacle$fault, " for the gaps to be filled. ",
      "Each column needs a third of the rows and at least ", least_spare_rows, ", and each pair a ",
      "fifth. Leave out `method`, to have each pair tested in its own rows.",
      columns = obstacle$columns, remedy = general_call()
    )
  }
}

# Why the assessment cannot fill the gaps of the `numbers`, or NULL.
why_unfilled <- function(numbers) {
  obstacle <- obstacle_to_filling(numbers)
  if (!is.null(obstacle)) {
    obstacle_text(obstacle)
  } else if (numbers$incomplete && rows_to_fill(numbers) < min(numbers$rows, least_thinned)) {
    "it is too large for its gaps to be filled"
  }
}

# The name of a column that is missing in nearly all the rows at one end of another's range, and
# that other's, or NULL. No curve between them can be fitted there, so the bootstrap may draw from a
# wrong one.
cut_off_pair <- function(numbers) {
  if (!numbers$incomplete) {
    return(NULL)
  }
  values <- table_matrix(thinned(numbers, most_resampled))
  gaps <- is.na(values)
  shares <- colMeans(gaps)
  # An end is a tenth of the rows, or a quarter, in which chance is easier to rule out.
  ends <- function(rows, share) {
    count <- ceiling(share * length(rows))
    list(utils::head(rows, count), utils::tail(rows, count))
  }
  is_cut <- function(end) {
    lost <- colSums(gaps[end, , drop = FALSE])
    chance <- stats::pbinom(lost - 1, length(end), shares, lower.tail = FALSE)
    lost >= 0.9 * length(end) & chance < diagnosis_level / (4 * numbers$p^2)
  }
  for (j in seq_len(numbers$p)) {
    rows <- order(values[, j], na.last = NA)
    cut <- which(Reduce(`|`, lapply(c(ends(rows, 0.1), ends(rows, 0.25)), is_cut)))
    if (length(cut) > 0) {
      return(numbers$names[c(cut[[1]], j)])
    }
  }
  NULL
}

warn_of_cut_off <- function(numbers) {
  pair <- cut_off_pair(numbers)
  if (!is.null(pair)) {
    warn(
      "cut_off", quote_names(pair[[1]]), " is missing at one end of the range of ",
      quote_names(pair[[2]]), ", so no curve can be fitted there, and a curved tree can be ",
      "rejected. Leave out `method`, to have that allowed for.",
      columns = pair
    )
  }
}

# The numbers with their fills from the `hypothesis`, if they have gaps that can be filled.
filled_within_budget <- function(numbers, hypothesis) {
  if (!numbers$incomplete || !is.null(why_unfilled(numbers))) {
    return(numbers)
  }
  part <- thinned(numbers, rows_to_fill(numbers))
  if (!is_tree(hypothesis)) {
    return(filled_from_network(part, hypothesis, by_ranks = FALSE))
  }
  tryCatch(with_fills(part), bnsparsity_error = function(error) numbers)
}

# The table with its fills from a network that obeys the `hypothesis`, if one can be fitted.
filled_from_network <- function(table, hypothesis, by_ranks) {
  fill <- function() {
    parents <- null_graph(table, hypothesis, by_ranks)$parents
    filler <- network_filler(table, parents, by_ranks, budgets[["logits"]])
    if (is.null(filler)) table else with_fills(table, filler)
  }
  tryCatch(fill(), bnsparsity_error = function(error) table)
}

# Whether some column is missing more often at some values of another. Each pair gets a score test,
# on the other's normal scores and their squares, or on its levels.
has_selective_gaps <- function(table) {
  if (!table$incomplete) {
    return(FALSE)
  }
  table <- thinned(table, shape_rows)
  gaps <- is.na(table_matrix(table))
  gaps <- gaps[, colSums(gaps) > 0, drop = FALSE]
  of_column <- function(values) {
    own <- gaps[!is.na(values), , drop = FALSE]
    values <- values[!is.na(values)]
    terms <- if (is.factor(values)) design_columns(values, "") else
      outer(ranked_scores(values), 0:2, `^`)
    fit <- stats::.lm.fit(terms, own + 0)
    total <- colSums(own) * colMeans(!own)
    # A few gaps show nothing, and can do no harm.
    is_tested <- total >= least_selective_gaps
    explained <- 1 - colSums(cbind(fit$residuals)^2)[is_tested] / total[is_tested]
    stats::pchisq(length(values) * explained, max(fit$rank - 1, 1), lower.tail = FALSE)
  }
  p_values <- unlist(lapply(labelled_columns(table), of_column))
  any(p_values <= selection_level / length(p_values))
}

least_selective_gaps <- 5

# Missing such gaps is worse than taking others for them, which only adds a test.
selection_level <- 0.1

# The complete rows with their sample, if they are most of the rows. Otherwise the table as it is.
mostly_complete <- function(table) {
  rows <- if (table$incomplete) which(stats::complete.cases(table$data))
  if (length(rows) < least_complete_share * table$rows) {
    return(table)
  }
  part <- some_rows(replace(table, "incomplete", FALSE), rows)
  if (can_be_exact(part)) part else table
}

# The table that `method = "exact"` tests `k` parents on.
for_exact_test <- function(table, k) {
  if (!table$incomplete) {
    return(table)
  }
  if (k > 1) {
    part <- mostly_complete(table)
    return(replace(part, "dropped", table$dropped + table$rows - part$rows))
  }
  check_testable(table)
  with_fills(table)
}

# Whether for_exact_test() has left it anything to run on.
is_ready_for_exact <- function(table) {
  has_sample(table) || !is.null(table$fills)
}

check_complete_rows <- function(table) {
  if (!is_ready_for_exact(table)) {
    abort(
      "missing", "The exact test of more than one parent takes the complete rows. It needs three ",
      "quarters of the rows, and more than there are columns, and ",
      counted(sum(stats::complete.cases(table$data)), "row is", "rows are"), " complete. Leave ",
      "out `method`, to have the gaps filled.",
      columns = gappy_names(table), remedy = general_call()
    )
  }
}
