# Leaves out the columns that say nothing new: exact copies, and totals beside their items.

# The table without the columns that the `reasons` are named by.
without_columns_for <- function(table, reasons) {
  table$left_out <- c(table$left_out, reasons)
  table$nodes <- if (!is.null(table$nodes)) setdiff(table$nodes, names(reasons))
  keep_columns(table, which(!table$names %in% names(reasons)))
}

# What `accept()` makes of the table, once such columns are gone. Those named in `kept` stay.
without_redundant <- function(table, accept, kept) {
  table <- without_relabelled(table, kept)
  repeat {
    outcome <- tryCatch(accept(table), bnsparsity_error_collinear = identity)
    if (!inherits(outcome, "error")) {
      return(outcome)
    }
    reasons <- redundant_among(table, match(outcome$columns, table$names), kept)
    if (length(reasons) == 0 || table$p - length(reasons) < 2) {
      stop(outcome)
    }
    table <- without_columns_for(table, reasons)
  }
}

# The reasons for leaving out some of the collinear `columns`.
redundant_among <- function(table, columns, kept) {
  if (length(columns) == 2) {
    # Identical columns can be very many, and are quick to find all at once.
    return(copy_reasons(table, rbind(columns, identical_pairs(table)), kept))
  }
  total <- total_among(table, columns)
  # Of `before`, `after` and `change`, it is the last that was worked out.
  is_difference <- length(columns) == 3 && isTRUE(total != max(columns)) &&
    !grepl("total|sum", table$names[total], ignore.case = TRUE)
  name <- setdiff(table$names[if (is_difference) max(columns) else total], kept)
  reason <- paste(if (is_difference) "a difference" else "a total", "of other columns")
  stats::setNames(rep(reason, length(name)), name)
}

# A row for each column that is identical to an earlier one: that one's place, and its own.
identical_pairs <- function(table) {
  columns <- lapply(seq_len(table$p), table_column, table = table)
  firsts <- which(!duplicated(columns))
  first_like <- function(j) Find(function(i) identical(columns[[i]], columns[[j]]), firsts)
  later <- setdiff(seq_len(table$p), firsts)
  cbind(vapply(later, first_like, 0L), later)
}

# The reason for each column that goes of the `pairs` of copies. The one with more values
# stays, or else a factor before its codes, or else the earlier.
copy_reasons <- function(table, pairs, kept) {
  copies <- character()
  for (i in seq_len(NROW(pairs))) {
    pair <- pairs[i, ]
    gaps <- vapply(pair, function(j) sum(is.na(table_column(table, j))), 0)
    names <- table$names[pair[order(!table$names[pair] %in% kept, gaps,
                                    table$kinds[pair] == "numeric", pair)]]
    if (!names[[2]] %in% c(kept, copies) && !any(names %in% names(copies))) {
      copies[[names[[2]]]] <- names[[1]]
    }
  }
  stats::setNames(sprintf("a copy of %s", encodeString(copies, quote = "`")), names(copies))
}

# The table without the columns that are a factor under other labels. Looser ties get a note.
without_relabelled <- function(table, kept) {
  if (is_numeric_table(table) || table$rows < 4) {
    return(table)
  }
  pairs <- related_pairs(table)
  is_copy <- pairs$relation == "copy"
  places <- cbind(match(pairs$factor, table$names), match(pairs$column, table$names))
  reasons <- copy_reasons(table, places[is_copy, , drop = FALSE], kept)
  if (length(reasons) > 0 && table$p - length(reasons) >= 2) {
    table <- without_columns_for(table, reasons)
  }
  inform_of_related(pairs[!is_copy & pairs$factor %in% table$names &
                            pairs$column %in% table$names, ])
  table
}

inform_of_related <- function(pairs) {
  if (nrow(pairs) > 0) {
    phrases <- c(coarser = "%2$s follows from %1$s", cut = "%1$s is cut from %2$s")[pairs$relation]
    quoted <- lapply(pairs[c("factor", "column")], encodeString, quote = "`")
    inform(
      "related", "In every row, ",
      enumerate(sprintf(phrases, quoted$factor, quoted$column), most = 5),
      ". Such a column says nothing new. It can take its source's arcs, and hide a parent from ",
      "the tests. Consider leaving out one of ", plural(nrow(pairs), "the two", "each pair"), ".",
      columns = unique(c(rbind(pairs$factor, pairs$column)))
    )
  }
}
