# Says when a tree or a graph stands only because the tests had little power on the table.

# A test that looks at one pair at a time has little power in fewer rows than this.
rows_for_pairs <- 300

# The robust test looks at each level of a factor on its own, and at each pair of levels of two
# factors. With fewer rows than this for each, it can miss even a strong dependence.
rows_for_a_level <- 15

# It takes a factor of at least this many levels for that to be the cause, and not the table's size.
many_levels <- 10

# Why the robust test has little power on the factors among the columns with these `names`, in so
# many `rows`, or NULL if it has not.
why_thin_levels <- function(table, rows, names = table$names) {
  levels <- stats::setNames(tested_levels(table)[seq_len(table$p)], table$names)[names]
  widest <- utils::head(sort(levels[levels > 0], decreasing = TRUE), 2)
  many <- names(widest)[widest >= many_levels]
  if (length(many) > 0 && rows < rows_for_a_level * prod(widest)) {
    paste0(quote_names(many), " ", plural(length(many), "has", "have"), " too many levels for so ",
           "few rows. Try merging levels")
  }
}

# Why the tests had little power to refute a tree on this table, or NULL if they had not. With
# gaps, a pair has only its `shared` rows.
why_little_power <- function(table, judged, shared = NULL) {
  if (judged$verdict != "not refuted" || table$p < least_numbers) {
    return(NULL)
  }
  numbers <- numbers_of(table)
  is_strong <- any(c("exact", "residuals") %in% names(judged$results))
  scant <- scant_columns(table)
  worth <- (shared %||% table$n) / mean_discount(table)
  if (length(judged$results) == 0 && table$incomplete) {
    "its gaps follow other columns, and no tree could be fitted to fill them"
  } else if (is_strong) {
    if (free_rows(numbers) < least_spare_rows) "it has too few rows"
  } else if (length(scant) > 0) {
    # However many rows the others have, such a column could be the parent of them all.
    paste0(obstacle_text(scant_obstacle(scant)), ". Try leaving ",
           plural(length(scant), "it", "them"), " out")
  } else if (worth >= max(rows_for_pairs, table$p)) {
    why_thin_levels(table, worth)
  } else if (is.null(numbers)) {
    paste("it has few rows, and", sub("^it has ", "", why_no_numbers(table)))
  } else {
    why_unfilled(numbers) %||% why_no_residuals(numbers) %||% "some columns follow from others"
  }
}
