# Reads `id`, which says which rows belong to one unit, such as a subject.

# Fewer units than this do not show how alike their rows are.
least_units <- 5

# Checks the arguments that say how rows are related, against each other and against the rest.
check_relations <- function(id, lags, independent, n = NULL, weights = NULL, hidden = 0) {
  check_count(lags, "lags", least = 0, most = limits$variables)
  check_flag(independent, "independent")
  given <- c("independent = TRUE" = isTRUE(independent), n = !is.null(n),
             weights = !is.null(weights), hidden = isTRUE(check_hidden(hidden)))
  reasons <- c(
    "independent = TRUE" = "that says that no rows are related. Leave one of them out.",
    n = "a covariance matrix has no rows. Pass the rows.",
    weights = "those count independent rows. Pass a row for each observation.",
    hidden = "hidden causes are fitted to independent rows only. Leave one of them out."
  )
  used <- relations_used(id, lags)
  if (length(used) > 0 && any(given)) {
    other <- names(which(given))[[1]]
    abort("argument", quote_names(used), " cannot be combined with ", quote_names(other), ": ",
          reasons[[other]])
  }
}

relations_used <- function(id, lags) {
  c(if (!is.null(id)) "id", if (lags > 0) "lags")
}

refuse_related_counts <- function(form, id, lags) {
  used <- relations_used(id, lags)
  if (length(used) > 0 && !is.null(form$counts)) {
    abort("argument", quote_names(used), " cannot be combined with a table of counts. Pass a row ",
          "for each observation.")
  }
}

# Each row's unit as a number from 1, in `units`, and the `column` that holds them, if one does.
# `taken` has the columns that the covariates are made from.
read_id <- function(id, form, taken) {
  if (is.null(id) || length(dim(form$values)) != 2) {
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
  list(units = unit_numbers(named[[1]] %||% id, nrow(form$values)),
       column = if (length(column) > 0) column)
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

count_units <- function(table) {
  length(unique(table[["units"]]))
}

# Whether the rows are discounted, and split, by their units. A few long series are not.
has_units <- function(table) {
  count_units(table) >= least_units
}

check_units <- function(table) {
  if (!is.null(table[["units"]]) && !is_dynamic(table) && !has_units(table)) {
    abort("id", "`id` gives ", counted(count_units(table), "unit"), ", and it takes ", least_units,
          " to tell how alike a unit's rows are. Pass so few groups as `covariates`.")
  }
}

with_relations <- function(label, table) {
  paste0(
    label, if (!is.null(table[["units"]])) paste0(", in ", counted(count_units(table), "unit")),
    if (is_dynamic(table)) paste0(", with ", counted(table$series$lags, "lag"))
  )
}

# Whether such a `label` names units.
is_in_units <- function(label) {
  isTRUE(grepl(", in [0-9,]+ units?", label))
}

# The first column that looks like a unit's label, or NULL. It puts the rows in many groups, and is
# named like a label or is a factor of small groups that each stand together.
likely_id <- function(table) {
  is_named <- grepl(identifier_name, table$names, perl = TRUE)
  is_label <- function(j) {
    values <- table_column(table, j)
    is_grouped <- table$levels[[j]] >= max(10, table$rows / 30) &&
      sum(changes(values)) < table$levels[[j]]
    (is_named[[j]] || is_grouped) && repeats_like_id(values)
  }
  found <- Find(is_label, which(is_named | table$levels >= 10))
  # One that was left out comes first.
  Find(nzchar, c(table[["unit_labels"]], table$names[found]))
}

id_hint <- function(name) {
  paste0(quote_names(name), " looks like the label of a unit with several rows. If so, pass ",
         "`id = ~ ", deparse(as.name(name), backtick = TRUE), "`.")
}

# A half of a series takes half of this many stretches.
stretches_for_halves <- 20

# Each row's block, from 1: its unit, or one of so many `stretches` of a series. It is NULL if the
# rows are unrelated.
row_blocks <- function(table, stretches = stretches_for_halves) {
  if (has_units(table)) {
    match(table$units, sort(unique(table$units)))
  } else if (is_dynamic(table)) {
    ceiling(seq_len(table$rows) * min(stretches, table$rows) / table$rows)
  }
}
