#' Data and lists of arcs, as bnlearn takes them
#'
#' Reads `x` as [assess_sparsity()] does, and returns a data frame of doubles and factors. Names
#' are made valid, blank text becomes missing, and empty or constant columns are left out.
#'
#' @section Lists of arcs:
#' The result's attributes `whitelist` and `blacklist` are the lists in the form that bnlearn takes,
#' without the columns that were left out. Either is `NULL` if it has no arcs.
#'
#' @section Covariates:
#' If every node is numeric, each becomes its residuals on the covariates, and so bnlearn predicts
#' residuals. New rows for `like` must hold the covariates, under the names that they had.
#'
#' Factors have no residuals, so otherwise the covariates are added as columns. The two lists then
#' make them parents of every node, and children of none, and they count towards `maxp`. bnlearn
#' allows no arc from a number to a factor, so for the factor nodes a numeric covariate is cut at
#' its quantiles, into about `n^(1/3)` groups over all such covariates. Numeric nodes get it uncut.
#'
#' @section Related rows:
#' With `lags`, the result has the earlier values as columns, and its blacklist keeps arcs out of
#' those. With `id`, the rows come unit by unit. bnlearn still takes them as independent. `like`
#' adds no earlier values.
#'
#' @section Where bnlearn would go wrong:
#' Each of these draws a warning that names the columns.
#' * A whitelisted arc from a number to a factor. It is left out of the list.
#' * A factor that the blacklist lets have only numeric parents, as for an outcome. It gets none.
#' * A number with a standard deviation below 0.001, which loses its arcs. Use `scale = TRUE`.
#' * A number that is constant within a level, or a level with under three rows. bnlearn then draws
#'   no arc from that factor to that number.
#' * A level that no row has. It is dropped, so `predict()` would refuse new rows that still list
#'   it. Pass those through `like`.
#'
#' With missing values, ordered factors beside numbers lose their order if there is no other factor,
#' since `bnlearn::structural.em()` fails on them.
#'
#' @inheritParams best_network
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param scale `TRUE` or `FALSE`: whether to divide each number by its standard deviation.
#' @param like `NULL`, or a data frame from an earlier call. `x` is then a data frame of new rows to
#'   `predict()`, however few. Those of its columns that `like` has are prepared in the same way:
#'   they get the same levels, scales and adjustment for covariates.
#' @return A data frame, with a row for each observation that is used.
#' @examples
#' str(bnlearn_data(airquality, na.action = na.omit))
#'
#' data <- bnlearn_data(warpbreaks, covariates = ~ breaks)
#' summary(data)
#' attr(data, "whitelist")
#'
#' data <- bnlearn_data(ToothGrowth, scale = TRUE)
#' bnlearn_data(data.frame(supp = "VC", dose = 1), like = data)
#' @export
bnlearn_data <- function(x, ..., covariates = NULL, weights = NULL, na.action = na.fail,
                         whitelist = NULL, blacklist = NULL, scale = FALSE, like = NULL,
                         tiers = NULL, id = NULL, lags = 0, time = NULL) {
  check_dots_empty(...)
  check_flag(scale, "scale")
  check_relations(id, lags, FALSE, weights = weights)
  if (!is.null(like)) {
    others <- c(covariates, weights, whitelist, blacklist, tiers, id, time)
    if (length(others) > 0 || scale || lags > 0) {
      abort("argument", "`like` says how to prepare `x`, so leave out the other arguments.")
    }
    return(rows_like(x, like))
  }
  wanted <- needs(categories = TRUE, incomplete = TRUE, gaussian = FALSE, least_rows = 4)
  table <- read_data(x, wanted, covariates = covariates, na.action = na.action, weights = weights,
                     id = id, lags = lags, time = time)
  lists <- read_arc_lists(whitelist, blacklist, table, tiers)
  frame <- with_lists(bnlearn_frame(table), lists)
  if (scale) {
    frame <- with_unit_scales(frame)
  }
  warn_of_lost_arcs(frame)
  warn_of_unused_levels(x, frame)
  frame
}
