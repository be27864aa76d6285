# Columns that repeat one another, in a table with factors. A Gaussian sample finds its own.

# A copy hides parents from the tests, which `refuse` it. A search can join it to its source, and
# standard networks have such nodes, so there it draws a warning. Looser ties get a note.
check_copies <- function(table, refuse) {
  report <- if (refuse) abort else warn
  pairs <- related_pairs(table)
  copies <- pairs[pairs$relation == "copy", ]
  if (nrow(copies) > 0) {
    names <- intersect(table$names, c(copies$factor[[1]], copies$column[[1]]))
    report(
      "collinear", "Columns ", quote_names(names), " are duplicates: one is the other under other ",
      "labels. Remove one of them.", if (nrow(copies) > 1) {
        paste0(" The same goes for ", related_phrases(copies[-1, ]), ".")
      },
      columns = names
    )
  }
  inform_of_related(pairs[pairs$relation != "copy", ])
  numbers <- collinear_with_gaps(keep_columns(table, which(table$kinds == "numeric")))
  if (!is.null(numbers)) {
    report <- if (length(numbers$columns) == 2) report else warn
    report("collinear", conditionMessage(numbers), columns = numbers$columns)
  }
}

relations <- c(copy = "%1$s with %2$s", coarser = "%2$s follows from %1$s",
               cut = "%1$s is cut from %2$s")

related_phrases <- function(pairs) {
  quoted <- lapply(pairs[c("factor", "column")], encodeString, quote = "`")
  enumerate(sprintf(relations[pairs$relation], quoted$factor, quoted$column), most = 5)
}

inform_of_related <- function(pairs) {
  if (nrow(pairs) > 0) {
    inform(
      "related", "In every row, ", related_phrases(pairs), ". Such a column says nothing new. It ",
      "can take its source's arcs, and hide a parent from the tests. Consider leaving out one of ",
      plural(nrow(pairs), "the two", "each pair"), ".",
      columns = unique(c(rbind(pairs$factor, pairs$column)))
    )
  }
}

# Warns of a family among the `arcs` in which one column is determined by the others. The search
# cannot tell which is the effect, and so may join them all.
warn_of_determined <- function(table, arcs) {
  if (is_numeric_table(table)) {
    return(invisible())
  }
  arcs <- cbind(match(arcs$from, table$names), match(arcs$to, table$names))
  edges <- c(paste(arcs[, 1], arcs[, 2]), paste(arcs[, 2], arcs[, 1]))
  some <- thinned(table, 1e4)
  families <- Filter(function(parents) length(parents) > 1, split(arcs[, 1], arcs[, 2]))
  has_triangle <- function(parents) any(outer(parents, parents, paste) %in% edges)
  families <- Filter(has_triangle, families)
  for (family in Map(c, as.integer(names(families)), families)) {
    column <- determined_among(some, family)
    if (length(column) > 0) {
      names <- table$names[c(column, sort(setdiff(family, column)))]
      return(warn(
        "determined", "Column ", quote_names(names[[1]]), " is determined by ",
        quote_names(names[-1]), ", as a total is by its items. The edges among those can come ",
        "from that alone. Remove it, and search again.", columns = names
      ))
    }
  }
}

# The one of the `columns` that the others determine, and no fewer of them do. If there are several,
# it is the one whose others come in the most combinations, of all that they could.
determined_among <- function(table, columns) {
  values <- lapply(columns, table_column, table = table)
  values <- lapply(values, `[`, stats::complete.cases(values))
  codes <- lapply(values, function(column) match(column, unique(column)))
  pair <- function(a, b) {
    cells <- a + max(a, 0) * (b - 1)
    match(cells, cells)
  }
  combinations <- function(codes) length(unique(Reduce(pair, codes)))
  all <- combinations(codes)
  filled <- vapply(seq_along(codes), function(i) {
    follows_from <- function(others) combinations(codes[others]) == combinations(codes[c(others, i)])
    others <- seq_along(codes)[-i]
    # By chance, each row that repeats a combination would also repeat the value only this often.
    chance <- (length(codes[[i]]) - all) * log(sum(proportions(tabulate(codes[[i]]))^2))
    is_determined <- isTRUE(chance < log(1e-6)) && follows_from(others) &&
      !any(vapply(seq_along(others), function(k) follows_from(others[-k]), NA))
    if (is_determined) all / prod(vapply(codes[others], max, 0)) else NA
  }, 0)
  columns[which.max(filled)]
}
