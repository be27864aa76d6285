# The formula form of network_equality_test(): from a long table to its columns and groups.

# The groups of the long table in the argument of that `name`. `rows` is the unevaluated `subset`.
long_groups <- function(asked, formula, name, label, rows) {
  data <- asked[[name]]
  if (!is.data.frame(data)) {
    bad_argument("data", "a data frame", data)
  }
  columns <- columns_at(data, seq_along(data))
  design <- read_design(formula, names(columns))
  paired <- check_pairing(asked$paired, design$id)
  left <- if (length(formula) == 3) formula[[2]] else quote(.)
  chosen <- chosen_columns(left, names(columns), unlist(design))
  # Pairs are the units, unless `id` names clusters of them.
  asked["independent"] <- list(asked$independent || paired && is.null(asked$id))
  table <- read_group(asked, name, kept = c(unlist(design), intersect(chosen, all.vars(left))),
                      leave = setdiff(names(columns), chosen))
  # A long table has a column of groups, so it cannot be transposed.
  table$oriented <- TRUE
  keys <- columns[c(design$group, if (paired) design$id)]
  if (!is.null(rows)) {
    rows <- subset_rows(rows, columns, environment(formula), table$rows)
    table <- take_rows(table, rows)
    keys <- lapply(keys, `[`, rows)
  }
  split_groups(table, keys, label, missing_action(asked$na.action) == "omit")
}

subset_rows <- function(expression, columns, scope, count) {
  rows <- tryCatch(eval(expression, columns, scope), error = function(error) {
    abort("argument", "`subset` cannot be evaluated: ", conditionMessage(error))
  })
  if (is.null(rows)) {
    return(seq_len(count))
  }
  if (is.logical(rows) && length(rows) == count) {
    return(which(rows))
  }
  if (!is.numeric(rows) || !(all(rows %in% seq_len(count)) || all(-rows %in% seq_len(count)))) {
    bad_argument("subset", "a logical value for each row of `data`, or row numbers", rows)
  }
  seq_len(count)[rows]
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

# The `names` that the left side of a formula chooses. A dot stands for all but the `design`.
chosen_columns <- function(term, names, design) {
  if (identical(term, quote(.))) {
    return(setdiff(names, design))
  }
  if (!is.call(term)) {
    return(formula_column(term, names))
  }
  parts <- lapply(as.list(term)[-1], chosen_columns, names, design)
  switch(deparse1(term[[1]]),
    "+" = , "cbind" = , "(" = unique(unlist(parts)),
    "-" = if (length(parts) == 2) setdiff(parts[[1]], parts[[2]]) else bad_formula(),
    bad_formula()
  )
}
