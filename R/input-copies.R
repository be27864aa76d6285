# Columns that repeat one another, in a table with factors. A Gaussian sample finds its own.

# A copy hides parents from the tests, which `refuse` it and then read the table without it. A
# search can join it to its source, and standard networks have such nodes, so there it draws a
# warning. Looser ties get a note.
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
  numbers <- collinear_with_gaps(keep_columns(table, which(table$kinds == "numeric")))
  if (!is.null(numbers)) {
    report <- if (length(numbers$columns) == 2) report else warn
    report("collinear", conditionMessage(numbers), columns = numbers$columns)
  }
  inform_of_related(pairs[pairs$relation != "copy", ])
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

# For the robust test of numbers alone, which has no sample to find a copy.
warn_of_numeric_copy <- function(table) {
  refusal <- if (table$has_rows && table$p <= 1000) collinear_with_gaps(thinned(table, 1e4))
  if (length(refusal$columns) == 2) {
    warn("collinear", conditionMessage(refusal), " A copy can hide parents from this test.",
         columns = refusal$columns)
  }
}
