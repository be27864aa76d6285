# Says and draws how much a tree, or another limit, misses.

# An assessment's line on a tree. Held-out rows see curves and interactions, which the interval
# does not, so what they show is added if it is clearly more.
tree_text <- function(x) {
  tree <- tree_row(x$profile)
  missed <- x[["missed"]]
  if (is.null(missed)) {
    why <- if (!is.null(x[["missed.note"]])) paste0("no interval (", x$missed.note, "). ")
    text <- trimws(paste0(why, prediction_text(tree, is.null(why))))
    return(if (length(text) > 0) text)
  }
  upper <- missed$upper[[1]]
  loses_more <- isTRUE(tree$loss > 2 * tree$se & 1 - tree$kept > upper + close_share)
  paste0(missed_text(missed, is_linear_only(x$network) || loses_more), if (loses_more) {
    paste0(", but an estimated ", lost_percent(tree), "% of the gain in predicting new rows.")
  } else if (upper > 0.99) {
    ". These rows set no upper end."
  } else if (x$verdict == "refuted") {
    "."
  } else if (upper <= close_share) {
    ", and so is shown to be close."
  } else {
    paste0(". That is not settled by these rows: it may take about ",
           big_number(rows_to_settle(x$missed.rows, upper)), " rows.")
  })
}

# Whether the interval leaves out something that the `network` has: curves, or factors'
# interactions.
is_linear_only <- function(network) {
  !is.null(network) && (has_factors(network) || length(curved_nodes(network)) > 0)
}

# The ends are rounded outwards.
missed_text <- function(missed, is_linear) {
  paste0("misses ", floor(100 * missed$lower[[1]]), "% to ", ceiling(100 * missed$upper[[1]]),
         "% of the ", if (is_linear) "linear ", "dependence (95% interval)")
}

lost_percent <- function(tree) {
  min(max(round(100 * (1 - tree$kept)), 0), 100)
}

# What the profile's row for a `tree` estimates. It is a sentence of its own unless it `is_first`.
prediction_text <- function(tree, is_first) {
  if (NROW(tree) == 0) {
    return(NULL)
  }
  text <- if (is.na(tree$kept)) "no network clearly helps to predict new rows." else
    paste0("it gives up an estimated ", lost_percent(tree), "% of the gain in predicting new rows.")
  if (is_first) text else upper_first(text)
}

# Each limit's interval, as a percentage. `marked` is as in draw_profile().
draw_missed <- function(missed, marked, ...) {
  at <- missed$max_parents
  ends <- 100 * cbind(missed$lower, missed$upper)
  empty_plot(list(...), xlim = range(at, marked) + c(-0.3, 0.3), ylim = range(ends, 0, 5),
             xaxt = "n", bty = "o", xlab = "Limit on the parents", ylab = "Dependence missed (%)",
             mgp = c(2.2, 0.7, 0), las = 0)
  draw_by_limit(at, 100 * missed$estimate, ends, marked, "95% interval", colours[["purple"]])
}
