# The one reader. It turns the user's arguments into a checked table, and gives every message and
# warning about the data. All that follows is a function of that table, and is silent.

# What a method asks of its data:
# * `categories`: whether it takes columns that are not numbers.
# * `general`: whether its function has such a method, and so takes counts and leaves out
#   constant columns.
# * `incomplete`: whether it can use rows with missing values.
# * `gaussian`: whether it wants the core's Gaussian sample, where the columns allow one.
# * `least_rows`: the fewest observations, or a function of the table that gives them. NULL
#   stands for more than there are columns.
# * `check`: a function that may refuse the table before any work is spent on it.
# * `keep_rows`: whether the sample must hold the rows, as resampling needs.
# * `describes`: whether the result only describes, and so stands despite a rounded constant sum.
# * `drops_copies`: whether it leaves out a column that is an exact copy of another.
# * `tidies`: whether it also leaves out identifiers, names, dates and free text.
# * `kept`: the names of columns that must not be left out.
needs <- function(categories = FALSE, general = categories, incomplete = FALSE, gaussian = TRUE,
                  least_rows = NULL, check = invisible, keep_rows = FALSE, describes = FALSE,
                  drops_copies = FALSE, tidies = FALSE, kept = character()) {
  as.list(environment())
}

# The table, with its sample if one is needed. That is released when the `caller` ends. Messages
# call `x` by the `name` of the user's argument.
read_data <- function(x, needs, ..., n = NULL, covariates = NULL, na.action = na.fail,
                      weights = NULL, id = NULL, lags = 0, time = NULL, name = "x",
                      caller = parent.frame()) {
  check_dots_empty(...)
  action <- missing_action(na.action)
  if (!is.null(weights) && !needs$general) {
    abort("weights", "The eigenvalue test takes no `weights`. Use `assess_sparsity()`.")
  }
  if (is.null(n)) {
    table <- read_rows(x, name, needs, covariates, weights, id, lags, time, action)
    table <- settle_missing(table, action, needs$incomplete)
    check_covariates(table$covariates)
    check_units(table)
    table <- if (needs$general) without_constants(table) else table
    table <- with_covariate_curves(table)
  } else {
    given <- c(covariates = !is.null(covariates), weights = !is.null(weights),
               time = !is.null(time))
    table <- read_covariance(x, name, needs, n, given)
  }
  force(caller)
  accept <- function(table) accept_table(table, needs, caller = caller)
  table <- with_basis(table)
  table <- if (needs$drops_copies && table$has_rows) without_copies(table, accept, needs$kept) else
    accept(table)
  inform_of_left_out(table)
  table
}

read_rows <- function(x, name, needs, covariates, weights, id, lags, time, action) {
  form <- open_form(x, name)
  if (needs$general) {
    form <- open_counts(form, weights)
  }
  named <- formula_data(covariates, form)
  refuse_related_counts(form, id, lags)
  labels <- read_id(id, form, names(named))
  time <- read_time(time, form, lags, labels$units)
  leave <- c(if (is.null(form$samples)) c(names(named), labels$column, time$column),
             form$counts_column)
  table <- table_of_variables(form, needs, leave)
  table[c("oriented", "counted")] <- list(!is.null(form$samples), !is.null(form$counts))
  table$weighted <- !is.null(weights)
  table$units <- labels$units
  table$sources <- list(id = if (!is.null(labels)) labels$column %||% NA,
                        weights = if (table$counted) counts_source(form, weights))
  warn_of_groups(x, table$names)
  refuse_covariance(table, name)
  if (!is.null(covariates)) {
    table$covariates <- read_covariates(covariates, named, table$rows)
    own_names <- if (is.null(dim(covariates))) names(covariates) else rownames(covariates)
    warn_of_row_order(rownames(form$values), own_names, paste0("`", name, "` and `covariates`"))
  }
  if (lags > 0) {
    table <- with_lags(table, lags, labels$column, time, named, action == "pass")
  } else if (!is.null(labels)) {
    table <- in_unit_order(table)
  }
  if (table$counted) take_rows(table, rep.int(seq_len(table$rows), form$counts)) else table
}

# The table of an opened `form`, without the columns that have other uses and are named in `leave`.
table_of_variables <- function(form, needs, leave) {
  x <- form$values
  rows <- max(sum(form$counts), nrow(x))
  reasons <- if (needs$tidies) non_variables(x, c(leave, needs$kept), rows)
  if (length(reasons) == 0) {
    return(as_table(x, form$name, mixed = needs$categories, leave = leave, counts = form$counts))
  }
  places <- as.integer(names(reasons))
  names(reasons) <- variable_names(list(names = colnames(x), p = ncol(x)))[places]
  if (ncol(x) - length(c(reasons, leave)) < 2) {
    abort("too_few_columns", "A network needs two variables, and fewer are left without ",
          left_out_text(reasons, most = 6), ".", columns = names(reasons))
  }
  table <- as_table(x, form$name, mixed = TRUE, leave = c(leave, names(reasons)),
                    counts = form$counts)
  are_labels <- vapply(as.list(as.data.frame(x))[places],
                       function(column) repeats_like_id(as.character(column)), NA)
  table$unit_labels <- names(reasons)[reasons != "dates" & are_labels]
  with_left_out(table, reasons, places)
}

# `given` says whether there are covariates, weights, and a time.
read_covariance <- function(x, name, needs, n, given) {
  values <- open_form(x, name)$values
  if (any(given)) {
    abort("rows_needed", quote_names(names(which(given))[[1]]), " needs the observations, and `n` ",
          "says that `", name, "` is a covariance matrix. Pass the rows.")
  }
  table <- as_table(values, name, observations = FALSE)
  if (!needs$gaussian) {
    abort("rows_needed", refusal_text("rows_needed"))
  }
  check_count(n, "n", least = 2, most = limits$observations)
  if (table$rows != table$p) {
    abort(
      "covariance", "`n` is for a covariance or correlation matrix, and `", name, "` is not ",
      "square (", table$rows, " by ", table$p, "). Drop `n` if its rows are observations."
    )
  }
  if (anyNA(table$data, recursive = TRUE)) {
    columns <- table$names[colSums(is.na(table_matrix(table))) > 0]
    abort(
      "missing", columns_phrase(columns, "has", "have"), " missing covariances. Compute the ",
      "matrix from complete rows, as `cov(na.omit(data))` does, and give their number as `n`.",
      columns = columns
    )
  }
  table[c("n", "has_rows")] <- list(n[[1]], FALSE)
  table
}

# Holds a table against what the method `needs`. `where` says which of several tables it is.
accept_table <- function(table, needs, where = "", caller = parent.frame()) {
  needs$check(table)
  least_rows <- if (is.function(needs$least_rows)) needs$least_rows(table) else needs$least_rows
  if (needs$gaussian && is_numeric_table(table) && !table$incomplete) {
    table <- with_sample(table, least_rows, needs$keep_rows, where, caller)
  } else {
    check_size(table$rows, table, least_rows)
    check_values(table)
    if (!is_numeric_table(table)) {
      check_copies(table, refuse = needs$drops_copies)
    } else if (needs$gaussian) {
      check_collinear_with_gaps(table)
    }
  }
  if (table$has_rows) {
    check_sums(table, refuse = !needs$describes, where)
    advise(table, where)
  }
  table
}

# The core checks the values of a Gaussian sample, as it reads them.
check_values <- function(table) {
  flaws <- list(
    missing = function(values) !table$incomplete && anyNA(values),
    infinite = function(values) is.double(values) && any(is.infinite(values)),
    constant = function(values) min(values, Inf, na.rm = TRUE) >= max(values, -Inf, na.rm = TRUE)
  )
  for (kind in names(flaws)) {
    columns <- table$names[columns_where(table, flaws[[kind]])]
    if (length(columns) > 0) {
      abort(kind, refusal_text(kind, columns), columns = columns)
    }
  }
}

# What is accepted, but may be a mistake.
advise <- function(table, where) {
  warn_of_identifiers(table, where)
  warn_of_indicators(table)
  if (!is_numeric_table(table) && !isTRUE(table$counted)) {
    warn_of_counts_column(table)
  }
  if (table$rows < table$p && !isTRUE(table$oriented)) {
    inform("wide", where, "The data have ", counted(table$rows, "row"), " and ",
           counted(table$p, "column"), ". ", transposed_hint)
  }
}

transposed_hint <- paste(
  "If the table is transposed, with variables such as genes in its rows, pass `t(x)`."
)

# The fields of every result that say which data it is about.
data_fields <- function(table, label) {
  label <- with_dropped(with_covariates(with_relations(label, table), table), table$dropped)
  list(data.name = label, n = table$n, dropped = table$dropped)
}

# The same for a test, which names any copies that it left out.
test_fields <- function(table, label) {
  copies <- table[["left_out"]]
  if (length(copies) == 0) {
    return(data_fields(table, label))
  }
  label <- paste(label, "without", enumerate(encodeString(names(copies)), most = 4))
  c(data_fields(table, label), list(left.out = copies))
}

refuse_covariance <- function(table, name) {
  if (table$rows != table$p) {
    return(invisible())
  }
  values <- table_matrix(table)
  if (isTRUE(all(diag(values) >= 0)) && isSymmetric(unname(values), tol = 1e-8)) {
    abort(
      "covariance", "`", name, "` is square and symmetric, like a covariance or correlation ",
      "matrix. Give its sample size as `n =`, where the function takes one, or pass the ",
      "observations."
    )
  }
}

# Adjusting for covariates has `lost` that many of the observations, which leaves `n`.
check_size <- function(n, table, least_rows, where = "", lost = 0) {
  if (n >= (if (is.null(least_rows)) table$p + 1 else least_rows)) {
    return(invisible())
  }
  found <- paste0(
    where, "The data have ", counted(n + lost, "observation"), " of ", counted(table$p, "variable"),
    if (lost > 0) paste0(", and the covariates use up ", big_number(lost), " of them"), ". "
  )
  transposed <- if (table$rows < table$p && table$rows > 1) paste0(" ", transposed_hint)
  if (!is.null(least_rows)) {
    abort(
      "too_few_rows", found, "This method needs at least ", least_rows, " observations.", transposed
    )
  }
  abort(
    "too_few_rows", found, "This method needs more observations than variables. Use fewer ",
    "variables, or `tree_test()` or `parents_test()` with no `method`, which work with any ",
    "number.", transposed
  )
}
