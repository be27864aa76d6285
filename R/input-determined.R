# Finds a column that two or more others determine, among the families of a network.

# The rows in which a family is tried first, and the most in which it is tried.
first_tried <- 200
most_tried <- 1e4

# Warns of such a family among the `arcs`, if it has a triangle. The search cannot tell which column
# is the effect, and so may join them all.
warn_of_determined <- function(table, arcs) {
  if (is_numeric_table(table)) {
    return(invisible())
  }
  arcs <- arc_places(list(nodes = table$names), arcs)
  edges <- c(paste(arcs[, 1], arcs[, 2]), paste(arcs[, 2], arcs[, 1]))
  has_triangle <- function(parents) any(outer(parents, parents, paste) %in% edges)
  families <- split(arcs[, 1], arcs[, 2])
  families <- Filter(has_triangle, families[lengths(families) > 1])
  for (family in Map(c, as.integer(names(families)), families)) {
    column <- determined_among(table, family)
    if (length(column) > 0) {
      names <- table$names[c(family[column], sort(family[-column]))]
      return(warn(
        "determined", "Column ", quote_names(names[[1]]), " is determined by ",
        quote_names(names[-1]), ", as a total is by its items. The edges among those can come ",
        "from that alone. Remove it, and search again.", columns = names
      ))
    }
  }
}

# The place among the `columns` of the one that the others determine, and no fewer of them do. If
# there are several, it is the one whose others come in the most combinations, of all that they
# could.
determined_among <- function(table, columns) {
  few <- complete_codes(table, columns, first_tried)
  is_continuous <- vapply(few, max, 0, 0) > first_tried * 0.9
  could_be <- function(i) follows_from(few[[i]], few[-i])
  if (any(is_continuous) || is.null(Find(could_be, seq_along(few)))) {
    return(NULL)
  }
  codes <- complete_codes(table, columns, most_tried)
  combinations <- count_combinations(codes)
  which.max(vapply(seq_along(codes), function(i) {
    others <- codes[-i]
    # By chance, each row that repeats a combination would also repeat the value only this often.
    chance <- (length(codes[[i]]) - combinations) * log(sum(proportions(tabulate(codes[[i]]))^2))
    is_determined <- isTRUE(chance < log(1e-6)) && follows_from(codes[[i]], others) &&
      !any(vapply(seq_along(others), function(k) follows_from(codes[[i]], others[-k]), NA))
    if (is_determined) combinations / prod(vapply(others, max, 0)) else NA
  }, 0))
}

# The `columns` as codes from 1, in those of at most so many `rows` that have them all.
complete_codes <- function(table, columns, rows) {
  some <- spread_evenly(table$rows, min(table$rows, rows))
  values <- lapply(columns, table_column, table = table, rows = some)
  values <- lapply(values, `[`, stats::complete.cases(values))
  lapply(values, function(column) match(column, unique(column)))
}

follows_from <- function(column, others) {
  count_combinations(others) == count_combinations(c(others, list(column)))
}
