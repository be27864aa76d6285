# Warns of what bnlearn would refuse in a frame, or would get wrong without a word.

warn_of_lost_arcs <- function(frame) {
  is_number <- vapply(frame, is.numeric, NA)
  if (any(is_number) && !all(is_number)) {
    warn_of_factor_outcomes(frame, names(frame)[is_number], names(frame)[!is_number])
    warn_of_thin_levels(frame, names(frame)[is_number], names(frame)[!is_number])
  }
}

# Pairs in which the lists allow only the direction that bnlearn does not.
warn_of_factor_outcomes <- function(frame, numbers, factors) {
  banned <- matrix(FALSE, ncol(frame), ncol(frame), dimnames = list(names(frame), names(frame)))
  banned[attr(frame, "blacklist")] <- TRUE
  banned[attr(frame, "whitelist")] <- FALSE
  is_lost <- banned[factors, numbers, drop = FALSE] & t(!banned[numbers, factors, drop = FALSE])
  outcomes <- factors[rowSums(is_lost) > 0]
  if (length(outcomes) > 0) {
    warn("unfittable", "The tiers or the blacklist let ", quote_names(outcomes),
         " be only an effect of ",
         quote_names(numbers[colSums(is_lost) > 0], most = 6), ", so bnlearn cannot join them. ",
         no_numeric_causes, columns = outcomes)
  }
}

# bnlearn fits a variance in each level, and passes over an arc where one would be zero.
warn_of_thin_levels <- function(frame, numbers, factors) {
  has_few_rows <- vapply(frame[factors], function(levels) min(tabulate(levels)) < 3, NA)
  if (any(has_few_rows)) {
    warn("levels", columns_phrase(factors[has_few_rows], "has", "have"), " a level with under ",
         "three rows, so bnlearn can lose its arcs to numbers. Merge that level with another, or ",
         "use best_network().", columns = factors[has_few_rows])
  }
  lost <- do.call(rbind, lapply(factors[!has_few_rows], function(name) {
    rows <- split(seq_len(nrow(frame)), frame[[name]])
    is_constant_in <- function(rows, values) {
      all(values[rows] == values[rows][!is.na(values[rows])][1], na.rm = TRUE)
    }
    has_constant <- function(values) any(vapply(rows, is_constant_in, NA, values))
    all_arcs(name, numbers[vapply(frame[numbers], has_constant, NA)])
  }))
  if (NROW(lost) > 0) {
    warn("levels", "bnlearn cannot draw ", arc_names(lost[, 1], lost[, 2]),
         ", since the number is constant within a level of the factor. cut() the number, or use ",
         "best_network().", columns = unique(c(lost)))
  }
}

# `x` is the data as the user gave them.
warn_of_unused_levels <- function(x, frame) {
  shared <- if (is.data.frame(x)) intersect(names(x), names(frame))
  has_lost_one <- function(name) {
    given <- levels(x[[name]])
    is.factor(frame[[name]]) && !all(given[!is_blank(given)] %in% levels(frame[[name]]))
  }
  columns <- Filter(has_lost_one, shared)
  if (length(columns) > 0) {
    warn("levels", "Dropped the unused levels of ", quote_names(columns), ". To predict() new ",
         "rows, pass them through `bnlearn_data(rows, like = )` with this result.",
         columns = columns)
  }
}
