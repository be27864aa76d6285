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
  c(form, list(counts = check_counts(plain_column(weights), "`weights`")))
}

# The name of any column of `x` that was passed as an `argument`. `weights = x$Freq` cannot mean
# that `Freq` is a node too.
own_column <- function(x, values, argument) {
  names <- variable_names(list(names = names(x), p = length(x)))
  name <- utils::head(names[vapply(x, identical, NA, values)], 1)
  if (length(name) > 0) {
    inform(argument, "Left out ", quote_names(name), ", which holds the ", argument, ".",
           columns = name)
  }
  name
}

check_counts <- function(counts, what) {
  if (!is.numeric(counts) || is_nested(counts) || !all(is.finite(counts) & counts >= 0)) {
    abort("weights", what, " must hold counts: whole numbers from 0 up, with none missing.")
  }
  if (any(counts != floor(counts))) {
    abort(
      "weights", what, " must hold whole counts. The tests take each count for that many ",
      "independent rows, so survey weights or proportions would give a false sample size and ",
      "false p-values. Pass the unweighted rows, with the design's variables as `covariates`."
    )
  }
  total <- sum(as.double(counts))
  if (total > limits$counts) {
    abort("limit", what, " counts ", big_number(total), " rows, and the limit is ",
          big_number(limits$counts), ". Draw fewer with `rmultinom()`.")
  }
  counts
}

# A column of counts beside categories, as as.data.frame() makes of a table and dplyr's count() of
# a data frame.
warn_of_counts_column <- function(table) {
  named <- grepl("^(freq|frequency|n|count|counts)$", table$names, ignore.case = TRUE)
  j <- which(named & table$kinds == "numeric")
  if (length(j) != 1 || all(table$kinds == "numeric")) {
    return(invisible())
  }
  counts <- table_column(table, j)
  is_whole <- isTRUE(all(counts >= 0 & counts == floor(counts)))
  if (is_whole && !anyDuplicated(list2DF(table$data[-j]))) {
    name <- table$names[[j]]
    warn(
      "counts_column", "Column ", quote_names(name),
      " looks like a count of each row, and will be ",
      "treated as a node. If it is one, pass `weights = ~ ", name, "`, as in ",
      "`assess_sparsity(x, weights = ~ ", name, ")`.",
      columns = name
    )
  }
}

# The column that would hold the counts of this opened `form` in a data frame, or NA.
counts_source <- function(form, weights) {
  c(form$counts_column, if (is.null(weights)) "Freq" else NA)[[1]]
}
