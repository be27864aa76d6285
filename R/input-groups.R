# Splits a long table into groups, by a column of groups and perhaps one of IDs.

# `keys` is a named list: the groups and, for paired data, the IDs.
split_groups <- function(table, keys, label, omit) {
  labels <- lapply(keys, key_labels)
  known <- stats::complete.cases(labels)
  unknown <- setdiff(which(!known), if (!all(known)) empty_rows(table))
  if (length(unknown) > 0 && !omit) {
    incomplete <- names(Filter(function(key) anyNA(key[unknown]), labels))
    abort("missing", refusal_text("missing", incomplete), columns = incomplete,
          remedy = remedy_call(table$names[table$kinds == "factor" & table$levels > 2],
                               na.action = quote(na.omit)))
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
  # A label that the reader took for a unit is none, unless it repeats within a group.
  repeats <- function(own) anyDuplicated(table$units[own]) > 0
  if (any(names(table$left_out) %in% table$sources$id) && !any(vapply(rows, repeats, NA))) {
    table$left_out[[table$sources$id]] <- "an identifier"
    table["units"] <- list(NULL)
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

# The groups' `tables` with their samples, and without what is constant or redundant in them all.
# Under a `statistic` that goes `by_ranks`, any curves of the covariates are sought in those.
accept_groups <- function(tables, statistic, by_ranks) {
  wanted <- needs(least_rows = 3, keep_rows = TRUE, describes = TRUE)
  constant <- Reduce(intersect,
                     lapply(tables, function(table) table$names[constant_columns(table)]))
  if (tables[[1]]$p - length(constant) >= 2) {
    reasons <- stats::setNames(rep("constant", length(constant)), constant)
    tables <- lapply(tables, without_columns_for, reasons)
  }
  tables <- lapply(tables, function(own) replace(own, "incomplete", has_missing(own$data)))
  gappiest <- tables[[which.max(lengths(lapply(tables, gappy_names)))]]
  refuse_factors(gappiest, wanted, advice = if (statistic == "tree") {
    "`statistic = \"correlation\"` takes ordered factors and those of two levels. "
  })
  refuse_gaps(gappiest, takes = FALSE)
  accept <- function(table, name, is_first) {
    where <- paste0("In ", encodeString(name, quote = "`"), ": ")
    # One hint about t(x) is enough.
    table$oriented <- table$oriented || !is_first
    without_redundant(with_covariate_curves(table, by_ranks),
                      function(table) accept_table(table, wanted, where), character())
  }
  samples <- Map(accept, tables, names(tables), seq_along(tables) == 1)
  names <- lapply(samples, `[[`, "names")
  uneven <- setdiff(unlist(names), Reduce(intersect, names))
  if (length(uneven) > 0) {
    abort("collinear", columns_phrase(uneven, "follows", "follow"), " from other columns in some ",
          "groups, and not in all. Leave out such columns.", columns = uneven,
          remedy = remedy_call(uneven))
  }
  inform_of_left_out(samples[[1]])
  samples
}
