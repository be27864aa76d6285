# The formula form of network_equality_test(): from a long table to two groups.

#' @rdname network_equality_test
#' @order 3
#' @export
network_equality_test.formula <- function(formula, data, # nolint: object_name_linter.
                                          paired = NULL, ..., na.action = na.fail) {
  if (missing(data) || !is.data.frame(data)) {
    bad_argument("data", "a data frame", if (!missing(data)) data)
  }
  omit <- omits_missing(na.action)
  names <- variable_names(list(names = names(data), p = length(data)))
  columns <- stats::setNames(as.list(data), names)
  design <- read_design(formula, names)
  paired <- check_pairing(paired, design$id)
  measured <- measured_columns(formula, columns, unlist(design))
  table <- as_table(structure(
    columns[measured],
    class = "data.frame", row.names = .set_row_names(nrow(data))
  ), "data")

  keys <- read_keys(columns[c(design$group, if (paired) design$id)], omit)
  rows <- split(which(keys$known), two_groups(columns[[design$group]][keys$known], design$group))
  dropped <- sum(!keys$known)
  if (paired) {
    rows <- pair_rows(rows, keys$labels[[2]], design$id, omit)
    # A row without an ID cannot be traced to a pair, so it counts as one of its own.
    ids <- keys$labels[[2]]
    dropped <- length(unique(ids[!is.na(ids)])) + sum(is.na(ids)) - length(rows[[1]])
  }
  label <- paste0(
    data_label(substitute(data), "data"), " by ", design$group,
    " (", paste(names(rows), collapse = " and "), ")"
  )
  tables <- lapply(rows, function(index) {
    new_table(lapply(table$data, `[`, index), length(index), table$p, table$names)
  })
  compare_groups(tables, label, paired, omit, dropped, ...)
}

bad_formula <- function() {
  abort(
    "formula", "The formula must name columns of `data`, as in `. ~ group`, `. ~ group | id` ",
    "or `a + b + c ~ group`. Transform columns in `data` first."
  )
}

formula_column <- function(term, names) {
  if (!is.symbol(term)) {
    bad_formula()
  }
  name <- as.character(term)
  if (!name %in% names) {
    abort(
      "formula", "`data` has no column ", quote_names(name), ". Its columns are ",
      quote_names(names), ".",
      columns = name
    )
  }
  name
}

read_design <- function(formula, names) {
  right <- formula[[length(formula)]]
  if (is.call(right) && identical(right[[1]], quote(`|`))) {
    return(list(group = formula_column(right[[2]], names), id = formula_column(right[[3]], names)))
  }
  list(group = formula_column(right, names))
}

check_pairing <- function(paired, id) {
  if (is.null(paired)) {
    return(!is.null(id))
  }
  check_flag(paired, "paired")
  if (paired && is.null(id)) {
    abort("formula", "Pairs need an ID column. Name it in the formula: `. ~ group | id`.")
  }
  paired
}

measured_columns <- function(formula, columns, design) {
  select <- function(term) {
    if (identical(term, quote(.))) {
      return(setdiff(names(columns), design))
    }
    if (!is.call(term)) {
      return(formula_column(term, names(columns)))
    }
    parts <- lapply(as.list(term)[-1], select)
    switch(deparse1(term[[1]]),
      "+" = , "cbind" = , "(" = unique(unlist(parts)),
      "-" = if (length(parts) == 2) setdiff(parts[[1]], parts[[2]]) else bad_formula(),
      bad_formula()
    )
  }
  left <- if (length(formula) == 3) formula[[2]] else quote(.)
  chosen <- select(left)
  is_label <- function(column) column_problem(column) %in% c("label", "factor")
  labels <- Filter(function(name) is_label(columns[[name]]), setdiff(chosen, all.vars(left)))
  if (length(labels) > 0) {
    inform(
      "labels", "Left out the label ", plural(length(labels), "column"), " ",
      quote_names(labels), ".",
      columns = labels
    )
  }
  setdiff(chosen, labels)
}

# The group and ID columns as text, with blanks as NA, and the rows that have both.
read_keys <- function(keys, omit) {
  labels <- lapply(keys, function(key) {
    key <- as.character(key)
    replace(key, grepl("^\\s*$", key, useBytes = TRUE), NA)
  })
  incomplete <- names(keys)[vapply(labels, anyNA, NA)]
  if (length(incomplete) > 0 && !omit) {
    abort("missing", refusal_text("missing", incomplete), columns = incomplete)
  }
  list(labels = labels, known = stats::complete.cases(labels))
}

# Groups come in the order of a factor's levels, or else of their first rows, in any locale.
two_groups <- function(group, name) {
  group <- if (is.factor(group)) droplevels(group) else factor(group, unique(group))
  if (nlevels(group) != 2) {
    abort(
      "groups", "The group column ", quote_names(name), " must have two values, and has ",
      nlevels(group), if (nlevels(group) > 0) paste0(": ", quote_values(levels(group))),
      ". Keep the rows of two groups.",
      columns = name
    )
  }
  group
}

# The rows of both groups, in matching order.
pair_rows <- function(rows, ids, name, omit) {
  first <- ids[rows[[1]]]
  second <- ids[rows[[2]]]
  repeated <- unique(c(first[duplicated(first)], second[duplicated(second)]))
  if (length(repeated) > 0) {
    abort(
      "pairs", "In ", quote_names(name), ", these IDs are repeated within a group: ",
      quote_values(repeated), ". Keep or average to one row for each ID and group.",
      columns = name
    )
  }
  single <- c(setdiff(first, second), setdiff(second, first))
  if (length(single) > 0 && !omit) {
    abort(
      "pairs", "In ", quote_names(name), ", these IDs have a row in only one group: ",
      quote_values(single), ". Drop incomplete pairs with `na.action = na.omit`.",
      columns = name
    )
  }
  shared <- intersect(first, second)
  Map(function(index, own) index[match(shared, own)], rows, list(first, second))
}
