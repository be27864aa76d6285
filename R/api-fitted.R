#' Fitted values and residuals of a network
#'
#' `fitted()` gives each node as its own parents and the covariates predict it, with any hidden
#' causes at their expected values. [predict()][predict.bnsparsity_network] also uses its children.
#'
#' @inheritParams predict.bnsparsity_network
#' @param newdata A data frame of rows. A network keeps none, so pass the fitted ones again.
#' @return `fitted()` gives a data frame with a number's mean, in its own units, and a factor's
#'   likeliest level. It is `NA` where a parent is missing. `residuals()` gives each number less its
#'   fitted value, and leaves out the factors. `nobs()` counts the rows that were fitted.
#' @examples
#' # The residuals show no trend or funnel, as they should if `Fertility` is linear in its
#' # parents.
#' network <- best_network(swiss)
#' plot(fitted(network, swiss)$Fertility, residuals(network, swiss)$Fertility)
#' @importFrom stats fitted nobs residuals
#' @export
fitted.bnsparsity_network <- function(object, newdata, ...) {
  check_dots_empty(...)
  fitted_columns(object, newdata)$fitted
}

#' @rdname fitted.bnsparsity_network
#' @export
residuals.bnsparsity_network <- function(object, newdata, ...) {
  check_dots_empty(...)
  found <- fitted_columns(object, newdata)
  numbers <- Filter(is.numeric, found$fitted)
  if (length(numbers) == 0) {
    abort("type", "Residuals are for numbers, and every node is a factor. Use `fitted()`, or ",
          "`predict(type = \"prob\")`.")
  }
  replace(numbers, names(numbers), Map(`-`, found$given[names(numbers)], numbers))
}

#' @rdname fitted.bnsparsity_network
#' @export
nobs.bnsparsity_network <- function(object, ...) {
  object[["n"]] %||% abort("unfitted", "This network was made from weights, and has seen no rows.")
}

# The nodes of `newdata` as they are `given`, and as they are `fitted`.
fitted_columns <- function(object, newdata) {
  if (missing(newdata)) {
    abort("argument", "A network keeps no rows, so pass them as `newdata`.")
  }
  network <- fitted_network(object)
  series <- network[["series"]]
  if (!is.null(series)) {
    found <- read_new_series(newdata, series)
    newdata <- with_earlier_values(found, series)[given_places(found), , drop = FALSE]
    row.names(newdata) <- found$names
  }
  rows <- model_rows(network, newdata)
  nodes <- stats::setNames(nm = setdiff(names(network$families), given_nodes(series)))
  scores <- if (count_causes(network) > 0) cause_scores(network, rows) else diag(0, rows$count, 0)
  columns <- lapply(nodes, from_parents, network, rows, scores)
  list(given = rows$given, fitted = structure(list2DF(columns), row.names = rows$names))
}
