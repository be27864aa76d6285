# The groups of network_equality_test(), when they come as two tables, or as one and a vector.

# Groups are a list of named `tables`, a `label`, whether they are `paired`, and how many rows
# or pairs are `dropped` already. `asked` has the user's arguments.
two_tables <- function(asked, labels) {
  paired <- asked$paired
  each <- function(name, covariates, id) {
    read_group(replace(asked, c("covariates", "id"), list(covariates, id)), name)
  }
  tables <- Map(each, c("x", "y"), of_each_table(asked$covariates, "covariates", "age"),
                of_each_table(asked$id, "id", "subject"))
  tables <- with_own_units(match_columns(tables, lapply(asked[c("x", "y")], colnames)), paired)
  if (paired && tables[[1]]$rows != tables[[2]]$rows) {
    abort(
      "pairs", "Paired groups need equal numbers of rows, and `x` has ", tables[[1]]$rows,
      " while `y` has ", tables[[2]]$rows, ". Keep complete pairs, or use `paired = FALSE`."
    )
  }
  if (paired) {
    names <- lapply(c("x", "y"), function(name) rownames(open_form(asked[[name]], name)$values))
    check_row_order(names[[1]], names[[2]], "`x` and `y`")
  }
  list(
    tables = stats::setNames(tables, labels), label = paste(labels, collapse = " and "),
    paired = paired, dropped = 0
  )
}

# The table in the argument of that `name`. The correlation statistic needs only ranks, which an
# ordered factor has, and so has one of two levels.
read_group <- function(asked, name, kept = character(), leave = character()) {
  check_relations(asked)
  wanted <- needs(kept = c(kept, as_is_columns(asked[[name]])), keeps_order = TRUE)
  table <- read_rows(asked, wanted, name, leave)
  ranked <- which(table$kinds == "ordered" | table$levels == 2)
  if (asked$statistic == "correlation") with_codes_as_numbers(table, ranked) else table
}

# Tables that are not `paired` have units of their own, whatever their labels.
with_own_units <- function(tables, paired) {
  units <- lapply(tables, `[[`, "units")
  if (any(lengths(units) > 0)) {
    units <- Map(function(own, table) own %||% seq_len(table$rows), units, tables)
    units[[2]] <- units[[2]] + if (paired) 0L else max(units[[1]])
    tables <- Map(replace, tables, "units", lapply(units, list))
  }
  tables
}

# The `value` of an `argument` for each of two tables. An `example` is a column that it may name.
of_each_table <- function(value, argument, example) {
  if (is.null(value) || inherits(value, "formula")) {
    return(list(value, value))
  }
  if (!is.list(value) || is.object(value) || length(value) != 2 || any(lengths(value) == 0)) {
    abort(
      argument, "With two tables, `", argument, "` must be a formula that names columns of both, ",
      "as in `", argument, " = ~ ", example, "`, or a list of each table's own: `list(", example,
      "_x, ", example, "_y)`."
    )
  }
  value
}

groups_by_vector <- function(table, group, labels, paired, omit) {
  if (paired || length(group) != table$rows) {
    abort(
      "groups", "`y` is a vector, and so must give the group of each of the ", table$rows,
      " rows of `x`, without pairing. For pairs, write ",
      "`network_equality_test(. ~ group | id, data)`."
    )
  }
  split_groups(table, stats::setNames(list(group), labels[[2]]), labels[[1]], omit)
}

# Both `tables`, with the columns of the second in the order of the first. What either has left out,
# both do. `given` has the names that their columns came with.
match_columns <- function(tables, given) {
  reasons <- c(tables[[1]]$left_out, tables[[2]]$left_out)
  tables <- lapply(tables, function(table) {
    without_columns_for(replace(table, "left_out", list(NULL)),
                        reasons[!duplicated(names(reasons))])
  })
  left <- tables[[1]]$names
  right <- tables[[2]]$names
  if (!setequal(left, right)) {
    only <- function(names, table) {
      if (length(names) > 0) paste0(" Only `", table, "` has ", quote_names(names), ".")
    }
    abort(
      "columns", "The groups must have the same columns.", only(setdiff(left, right), "x"),
      only(setdiff(right, left), "y"), " Rename them, or keep the shared ones.",
      columns = c(setdiff(left, right), setdiff(right, left))
    )
  }
  repeated <- unique(unlist(lapply(given, function(names) names[duplicated(names)])))
  if (any(repeated %in% left) && !identical(given[[1]], given[[2]])) {
    abort(
      "columns", "Columns are matched by name, and ", quote_names(repeated), " is repeated. ",
      "Make the names unique, or give both groups the same order.",
      columns = repeated
    )
  }
  list(tables[[1]], keep_columns(tables[[2]], match(left, right)))
}
