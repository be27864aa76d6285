# Turns the core's refusals into errors that name the cause and the remedy.

# `names` are the column names, and `where` says which table they are in.
unwrap <- function(result, names = character(), where = "") {
  if (!is.object(result) || !inherits(result, "bnsparsity_refusal")) {
    return(result)
  }
  columns <- names[result$columns]
  abort(result$kind, where, refusal_text(result$kind, columns), columns = columns)
}

refusal_text <- function(kind, columns) {
  switch(kind,
    missing = paste(
      columns_phrase(columns, "has", "have"),
      "missing values, and this method needs complete rows.",
      "Drop the others with `na.action = na.omit`."
    ),
    infinite = paste(
      columns_phrase(columns, "has", "have"), "infinite values, as log(0) gives. Correct",
      "them, or set them to NA and use `na.action = na.omit`."
    ),
    constant = paste(
      columns_phrase(columns, "is", "are"), "constant. Remove columns that do not vary."
    ),
    range = paste(
      columns_phrase(columns, "has", "have"), "values too large or too small to compute",
      "with. Rescale them."
    ),
    collinear = paste(
      "Columns", quote_names(columns, most = 60),
      if (length(columns) == 2) "are duplicates: one is the other, perhaps in other units." else
        "are collinear: one follows from the others, like a total.",
      "Remove one of them."
    ),
    ranks = paste(
      "Columns", quote_names(columns), "have the same ranks, or ranks that follow from each other,",
      "so their normal scores are collinear. Remove one of them, or choose another method."
    ),
    explained = paste(
      columns_phrase(columns, "is", "are"), "wholly explained by the covariates, so nothing is",
      "left to test. Remove such columns from the data, or from the covariates."
    ),
    asymmetric = paste0(
      "The covariance matrix is not symmetric at columns ", quote_names(columns),
      ". Give both triangles in full, or drop `n` if its rows are observations."
    ),
    indefinite = paste0(
      "The covariance matrix is not positive definite: no data have the values given for ",
      quote_names(columns), ". Compute it from complete rows, and do not round it."
    ),
    rows_needed = paste(
      "This method needs the observations, and the data are a covariance matrix.",
      "Pass the rows, or choose a Gaussian method."
    ),
    too_few_rows = "There are too few rows for this method. Collect more, or use fewer columns.",
    units = paste(
      "The columns' units are too far apart for `method = \"paper\"`, which depends on them.",
      "Rescale the columns, or use another method."
    ),
    degenerate = paste(
      columns_phrase(columns, "is constant", "are perfectly correlated"), "once the groups are",
      "adjusted, as happens when two columns have the same ranks or the groups' units differ",
      "vastly. Remove a column, or change `adjust`."
    ),
    cycle = paste0(
      "The graph has a directed cycle, at or upstream of ", quote_names(columns),
      ". Remove an arc from it."
    ),
    overflow = paste0(
      "The values of ", quote_names(columns), " overflow. Use smaller weights or fewer parents."
    ),
    convergence = paste(
      "The eigenvalues could not be computed: the data are too close to collinear.",
      "Remove columns that nearly follow from others."
    ),
    setting = paste(
      "The package's R code and its compiled code do not match. Restart R, and reinstall",
      "bnsparsity if this happens again."
    ),
    memory = "The system refused the memory that this needs. Use fewer columns, rows or threads."
  )
}
