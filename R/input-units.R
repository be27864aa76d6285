# Reads `id`, which says which rows belong to one unit, such as a subject.

# Checks those of the user's `asked` arguments that say how rows are related, against the others.
check_relations <- function(asked) {
  lags <- asked[["lags"]] %||% 0
  check_count(lags, "lags", least = 0, most = limits$variables)
  if ("independent" %in% names(asked)) {
    check_flag(asked$independent, "independent")
  }
  given <- c("independent = TRUE" = isTRUE(asked$independent), n = !is.null(asked[["n"]]),
             weights = !is.null(asked$weights) || is_count_table(asked[["x"]]),
             hidden = check_hidden(asked$hidden %||% 0))
  reasons <- c(
    "independent = TRUE" = "that says that no rows are related. Leave one of them out.",
    n = "a covariance matrix has no rows. Pass the rows.",
    weights = "those count independent rows. Pass a row for each observation.",
    hidden = "hidden causes are fitted to independent rows only. Leave one of them out."
  )
  used <- c(if (!is.null(asked[["id"]])) "id", if (lags > 0) "lags")
  if (length(used) > 0 && any(given)) {
    other <- names(which(given))[[1]]
    what <- if (is.null(asked$weights) && other == "weights") "a table of counts" else
      quote_names(other)
    abort("argument", quote_names(used), " cannot be combined with ", what, ": ", reasons[[other]])
  }
}

# Each row's unit as a number from 1, in `units`, and the `column` that holds them, if one does.
# `taken` has the columns that the covariates are made from.
read_id <- function(id, form, taken, is_implied = FALSE) {
  if (is.null(id)) {
    return(NULL)
  }
  named <- formula_data(id, form, argument = "id")
  if (!is.null(named) && !is.symbol(id[[2]])) {
    abort("id", "`id` must name one column, as in `~ subject`. To join several, add a column ",
          "with `interaction()`.")
  }
  column <- names(named) %||% if (is.data.frame(form$values)) own_column(form$values, id, "id")
  if (any(column %in% taken)) {
    abort("argument", "`id` and `covariates` both name ", quote_names(column), ". Use `id` to ask ",
          "about all the rows, or `covariates` to ask about changes within a unit.",
          columns = column)
  }
  labels <- named[[1]] %||% id
  if (is_implied) {
    # A row that has no label is a unit of its own.
    labels <- ifelse(is_blank(labels), paste("row", seq_along(labels)), paste("unit", labels))
  }
  list(units = unit_numbers(labels, nrow(form$values)), column = if (length(column) > 0) column)
}

# The numbers follow the labels, and not the order of the rows.
unit_numbers <- function(labels, rows) {
  if (!is.atomic(labels) || is_nested(labels) || length(labels) != rows) {
    bad_argument("id", "a formula such as `~ subject`, or a vector with a label for each row",
                 labels)
  }
  labels <- plain_column(labels)
  if (any(is_blank(labels))) {
    abort("id", "`id` is missing in ", counted(sum(is_blank(labels)), "row"), ". Give each its ",
          "unit's label, or leave those rows out.")
  }
  labels <- if (is.numeric(labels)) labels else enc2utf8(as.character(labels))
  match(labels, sort(unique(labels), method = "radix"))
}

# The rows by unit and then by their first values, so that no result depends on the order given.
in_unit_order <- function(table) {
  first <- lapply(seq_len(min(table$p, 20)), labelled_column, table = table)
  keys <- lapply(first, function(values) if (is.factor(values)) as.character(values) else values)
  take_rows(table, do.call(order, c(list(table$units), keys, method = "radix")))
}

check_units <- function(table) {
  if (!is.null(table$units) && !is_dynamic(table) && !has_units(table)) {
    abort("id", "`id` gives ", counted(count_units(table), "unit"), ", and it takes ", least_units,
          " to tell how alike a unit's rows are. Pass so few groups as `covariates`.")
  }
}
