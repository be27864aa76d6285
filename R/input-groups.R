# Splits a long table into groups, by a column of groups and perhaps one of IDs.

# `keys` is a named list: the groups and, for paired data, the IDs.
split_groups <- function(table, keys, label, omit) {
  labels <- lapply(keys, key_labels)
  known <- stats::complete.cases(labels)
  unknown <- setdiff(which(!known), if (!all(known)) empty_rows(table))
  if (length(unknown) > 0 && !omit) {
    incomplete <- names(Filter(function(key) anyNA(key[unknown]), labels))
    abort("missing", refusal_text("missing", incomplete), columns = incomplete)
  }
  # Groups come in the order of a factor's levels, or else of their first rows, in any locale.
  present <- unique(labels[[1]][known])
  order <- if (is.factor(keys[[1]])) intersect(levels(keys[[1]]), present) else present
  rows <- split(which(known), factor(labels[[1]][known], order))
  dropped <- sum(!known)
  paired <- length(keys) == 2
  if (paired && length(rows) > 1) {
    ids <- labels[[2]]
    rows <- pair_rows(rows, ids, names(keys)[[2]], omit)
    # A row without an ID cannot be traced to a pair, so it counts as one of its own.
    dropped <- length(unique(ids[!is.na(ids)])) + sum(is.na(ids)) - length(rows[[1]])
  }
  list(
    tables = lapply(rows, take_rows, table = table), column = names(keys)[[1]], paired = paired,
    label = paste0(label, " by ", names(keys)[[1]], " (", enumerate(names(rows)), ")"),
    dropped = dropped
  )
}

# A key as text that is equal exactly where its values are, and NA where it is blank.
key_labels <- function(key) {
  load_column_class(key)
  if (inherits(key, "POSIXlt")) {
    key <- as.POSIXct(key)
  }
  if (!is.atomic(key) || !is.null(dim(key))) {
    abort("groups", "A group or ID column must be a plain vector, not a list or a matrix.")
  }
  text <- if (inherits(key, c("Date", "POSIXct"))) format(key) else as.character(key)
  if (is.double(key) && !inherits(key, "integer64")) {
    # Printing keeps 15 digits, and whole seconds.
    values <- as.vector(unclass(key))
    if (!is.object(key)) {
      text <- ifelse(as.double(text) == values, text, sprintf("%.17g", values))
    }
    first <- !duplicated(values)
    text <- make.unique(text[first])[match(values, values[first])]
  }
  replace(text, is_blank(key), NA)
}

# The rows of all groups, in matching order.
pair_rows <- function(rows, ids, name, omit) {
  own <- lapply(rows, function(index) ids[index])
  repeated <- unique(unlist(lapply(own, function(id) id[duplicated(id)])))
  if (length(repeated) > 0) {
    abort(
      "pairs", "In ", quote_names(name), ", these IDs are repeated within a group: ",
      quote_values(repeated), ". Keep or average to one row for each ID and group.",
      if (any(grepl("^[0-9]{16,}$|e[+]", repeated))) {
        " Numbers above 9e15 lose their last digits: read such IDs as text."
      },
      columns = name
    )
  }
  shared <- Reduce(intersect, own)
  if (!anyDuplicated(unlist(own))) {
    abort(
      "pairs", "No ID in ", quote_names(name), " is in more than one group, so the groups are not ",
      "paired. Leave out the ID, as in `. ~ group`, or pass `paired = FALSE`.",
      columns = name
    )
  }
  partial <- setdiff(unlist(own), shared)
  if (length(partial) > 0 && !omit) {
    abort(
      "pairs", "In ", quote_names(name), ", these IDs have a row in only ",
      if (length(rows) == 2) "one group" else "some groups", ": ", quote_values(partial),
      ". Drop incomplete pairs with `na.action = na.omit`.",
      columns = name
    )
  }
  Map(function(index, id) index[match(shared, id)], rows, own)
}

check_group_count <- function(groups, statistic) {
  names <- names(groups$tables)
  if (length(names) == 2 || (length(names) > 2 && statistic == "correlation")) {
    return(invisible())
  }
  abort(
    "groups", "The group column ", quote_names(groups$column), " must have ",
    if (statistic == "correlation") "at least ", "two values, and has ", length(names),
    if (length(names) > 0) paste0(": ", quote_values(names)), ". ",
    if (length(names) > 2) "Use `statistic = \"correlation\"`, or choose two with `subset`." else
      "Keep the rows of two groups.",
    columns = groups$column
  )
}

is_rankable <- function(column) {
  is.ordered(column) || (is.logical(column) && is.null(dim(column)) && !all(is.na(column)))
}

ranks_advice <- paste(
  " To use ordered or logical columns, choose `statistic = \"correlation\"`, which takes their",
  "ranks, or convert them with `as.integer()`."
)

# The correlation statistic needs only ranks, which ordered and logical columns have.
by_rank <- function(x, statistic) {
  if (statistic == "correlation" && is.list(x)) {
    for (j in which(vapply(x, is_rankable, NA))) {
      x[[j]] <- replace(as.integer(x[[j]]), is_blank(x[[j]]), NA)
    }
  }
  if (statistic == "correlation" && is.logical(x)) x + 0L else x
}

# A group's table. A column that only the other statistic could take is refused with that remedy.
group_table <- function(x, name, statistic, leave = character()) {
  with_remedy <- function(error) {
    if (is.list(x) && any(vapply(.subset(x, error$columns), is_rankable, NA))) {
      error$message <- paste0(error$message, "\n", trimws(ranks_advice))
    }
    stop(error)
  }
  values <- by_rank(x, statistic)
  tryCatch(as_table(values, name, leave = leave), bnsparsity_error_type = with_remedy)
}
