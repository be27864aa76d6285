# Which ordered factors a search takes as one column of normal scores.

# The table with those named in `by_scores`. A table that could be scored by counting still is, if
# the user has named a `score`, or unless those columns hold half of all the indicators. Counting
# sees interactions, which the score on blocks does not.
with_ordered_scores <- function(table, score = NULL) {
  ordered <- which(table$kinds == "ordered" & table$levels > 2 & table$levels <= most_levels)
  is_counted <- is_factor_table(table)
  if (length(ordered) == 0 || (is_counted && length(score) == 1)) {
    return(table)
  }
  chosen <- ordered[suit_scores(table, ordered)]
  if (!is_counted || 2 * sum(table$levels[chosen] - 1) >= sum(table$levels - 1)) {
    table$by_scores <- table$names[chosen]
  }
  table
}
