# Counted rows: tables of three or more dimensions, and `weights`.

is_count_table <- function(x) {
  inherits(x, "table") && length(dim(x)) > 2
}

# The `values` of an opened `form` with their `counts`, which are NULL if there are none, and the
# name of any column that holds those (`counts_column`).
open_counts <- function(form, weights) {
  x <- form$values
  if (is_count_table(x)) {
    if (!is.null(weights)) {
      abort("weights", "`", form$name, "` is a table of counts already. Leave out `weights`.")
    }
    cells <- expand.grid(dimnames(provideDimnames(x)), KEEP.OUT.ATTRS = FALSE)
    counts <- check_counts(as.vector(x), paste0("The table `", form$name, "`"))
    return(list(values = cells, name = form$name, counts = counts))
  }
  if (is.null(weights) || length(dim(x)) != 2) {
    return(form)
  }
  if (inherits(weights, "formula")) {
    named <- formula_data(weights, form, argument = "weights")
    if (!is.symbol(weights[[2]])) {
      bad_argument("weights", "a vector, or a formula that names one column: `~ Freq`", weights)
    }
    form$counts_column <- if (is.null(form$samples)) names(named)
    weights <- named[[1]]
  } else if (is.data.frame(x)) {
    form$counts_column <- own_column(x, weights, "weights")
  }
  if (length(weights) != nrow(x)) {
    abort("weights", "`weights` has ", counted(length(weights), "value"), " and the data have ",
          counted(nrow(x), "row"), ". Give one count for each row.")
  }
  what <- if (length(form$counts_column) > 0) quote_names(form$counts_column) else "`weights`"
  c(form, list(counts = check_counts(plain_column(weights), what, form$counts_column)))
}

# The name of any column of `x` that was passed as an `argument`. `weights = x$Freq` cannot mean
# that `Freq` is a node too.
own_column <- function(x, values, argument) {
  names <- column_names(x)
  name <- utils::head(names[vapply(x, identical, NA, values)], 1)
  if (length(name) > 0) {
    inform(argument, "Left out ", quote_names(name), ", which holds the ", argument, ".",
           columns = name)
  }
  name
}

check_counts <- function(counts, what, column = NULL) {
  if (!is.numeric(counts) || is_nested(counts) || !all(is.finite(counts) & counts >= 0)) {
    abort("weights", what, " must hold counts: whole numbers from 0 up, with none missing.")
  }
  if (any(counts != floor(counts))) {
    abort(
      "weights", what, " must hold whole counts. The tests take each count for that many ",
      "independent rows, so survey weights or proportions would give a false sample size and ",
      "false p-values. Pass the unweighted rows, with the design's variables as `covariates`. ",
      "Wrap a measurement in `I()`.",
      remedy = remedy_call(column, weights = NULL)
    )
  }
  total <- sum(as.double(counts))
  if (total > limits$counts) {
    abort("limit", what, " counts ", big_number(total), " rows, and the limit is ",
          big_number(limits$counts), ". Draw fewer with `rmultinom()`.")
  }
  counts
}

# The column that would hold the counts of this opened `form` in a data frame, or NA.
counts_source <- function(form, weights) {
  c(form$counts_column, if (is.null(weights)) "Freq" else NA)[[1]]
}

# The name of a column of `x` that counts its rows, as as.data.frame() makes of a table and dplyr's
# count() of a data frame, or NULL. `Freq` beside categories always does.
counts_column <- function(x, kept) {
  names <- column_names(x)
  j <- which(grepl("^(freq|frequency|n|count|counts)$", names,
                   ignore.case = TRUE) & !names %in% kept)
  if (any(!is.data.frame(x), length(j) != 1, ncol(x) < 3) || !is.numeric(x[[j]])) {
    return(NULL)
  }
  others <- lapply(columns_at(x, seq_along(x)[-j]), plain_column)
  is_categories <- function(column) !is_nested(column) && has_few_values(column, most_levels)
  is_table <- names[[j]] == "Freq" && !any(vapply(others, is.numeric, NA))
  if (all(vapply(others, is_categories, NA)) && (is_table || are_cells(others, x[[j]]))) names[[j]]
}

# Whether the rows of `x` have been repeated as often as that `column` says, so that it counts them
# no more. Some may have been left out since.
is_written_out <- function(x, column) {
  keys <- do.call(paste, unname(lapply(x, function(own) match(own, own))))
  copies <- tabulate(match(keys, keys))[match(keys, keys)]
  isTRUE(mean(copies > 1) > 1 / 2 && all(copies <= x[[column]]))
}

# Whether the rows of the `columns` are distinct cells with these `counts`. A number that is not
# needed to tell them apart is an outcome, as the deaths among `n` animals are.
are_cells <- function(columns, counts) {
  are_distinct <- function(own) !anyDuplicated(list2DF(own))
  is_outcome <- function(j) is.numeric(columns[[j]]) && are_distinct(columns[-j])
  isTRUE(all(counts >= 0 & counts == floor(counts))) && are_distinct(columns) &&
    !any(vapply(seq_along(columns), is_outcome, NA))
}

# Survey weights are looked for in tables of at least this many rows.
least_respondents <- 50

# Refuses `counts` that cannot be those of independent rows. Measurements do not repeat exactly. And
# where categories leave combinations empty or list them twice, some rows must occur only once.
refuse_survey_weights <- function(table, counts, column) {
  part <- take_rows(table, which(counts > 0))
  counts <- counts[counts > 0]
  if (part$rows < least_respondents || mean(counts > 1) < 0.1) {
    return(invisible())
  }
  codes <- lapply(labelled_columns(part), function(values) match(values, unique(values)))
  sizes <- vapply(codes, max, 0)
  is_full <- count_combinations(codes) >= max(prod(sizes), part$rows) / 2
  if (any(sizes > part$rows / 2 & table$kinds == "numeric") || !is_full && all(counts > 1)) {
    abort("weights", "`weights` looks like survey weights, and not like counts of independent ",
          "rows. Taken as counts, those give false arcs and p-values. Pass the respondents as ",
          "they are, with the design's variables as `covariates`. If they are counts, pass ",
          "`independent = TRUE`.", remedy = remedy_call(column, weights = NULL))
  }
}
