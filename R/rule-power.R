# Says when a tree stands only because the tests had little power on the table.

# A test that looks at one pair at a time has little power in fewer rows than this.
rows_for_pairs <- 300

# Why the tests had little power to refute a tree on this table, or NULL if they had not. With
# gaps, a pair has only its `shared` rows.
why_little_power <- function(table, judged, shared = NULL) {
  if (judged$verdict != "not refuted" || table$p < least_numbers) {
    return(NULL)
  }
  numbers <- numbers_of(table)
  is_strong <- any(c("exact", "residuals") %in% names(judged$results))
  scant <- scant_columns(table)
  worth <- (shared %||% table$n) / mean_discount(units_serial(table))
  if (is_strong) {
    if (free_rows(numbers) < least_spare_rows) "it has too few rows"
  } else if (length(scant) > 0) {
    # However many rows the others have, such a column could be the parent of them all.
    paste0(obstacle_text(scant_obstacle(scant)), ". Try leaving ",
           plural(length(scant), "it", "them"), " out")
  } else if (worth >= max(rows_for_pairs, table$p)) {
    NULL
  } else if (is.null(numbers)) {
    paste("it has few rows, and", sub("^it has ", "", table$no_numbers))
  } else {
    why_unfilled(numbers) %||% why_no_residuals(numbers) %||% "some columns follow from others"
  }
}
