#' Data and lists of arcs, as bnlearn takes them
#'
#' Prepares a table for bnlearn's own algorithms, as the code that [assess_sparsity()] prints does.
#' It reads `x` in the same way as the assessment, and returns a data frame of doubles and factors.
#' The numbers that [best_network()] would take by their ranks become normal scores. One with a
#' standard deviation under 0.001, whose arcs bnlearn would lose, is divided by that.
#'
#' @section Lists of arcs:
#' The result has the attributes `whitelist` and `blacklist`, which you can pass to bnlearn. They
#' leave out the arcs of any column that was left out. Either is `NULL` if it has no arcs.
#'
#' @section Covariates:
#' If every node is numeric, each is replaced by its residuals from a regression on the covariates,
#' so bnlearn will also predict residuals. New rows for `like` must hold the covariates, under the
#' same names.
#'
#' A factor has no residuals, so in any other table the covariates are added as columns. The
#' whitelist then makes them parents of every node, and the blacklist keeps arcs out of them. They
#' count towards bnlearn's `maxp`.
#'
#' bnlearn allows no arc from a number to a factor. So as a parent of the factors, a numeric
#' covariate is cut at its quantiles, in such a way that all those covariates together make about
#' `n^(1/3)` groups. As a parent of the numeric nodes it is not cut, and any curve in it adds
#' columns such as `age.curve1`.
#'
#' @section Related rows:
#' With `lags`, the result has the earlier values as further columns, and its blacklist keeps arcs
#' out of those. They are not added to new rows under `like`. With `id`, the rows are sorted by
#' their unit, but bnlearn still takes them as independent.
#'
#' @section Where bnlearn would go wrong:
#' Each of these draws a warning that names the columns.
#' * The whitelist has an arc from a number to a factor. That arc is left out of it.
#' * The blacklist allows a factor only numeric parents, as it may for an outcome. bnlearn then
#'   gives it no parents.
#' * A number is constant within a level of a factor, or a level has under three rows. bnlearn then
#'   draws no arc from that factor to that number.
#' * A factor has a level that no row has. The level is dropped, so bnlearn's `predict()` would
#'   refuse new rows whose factor still lists it. Prepare those rows with `like`.
#'
#' `bnlearn::structural.em()` fails on a table with missing values that has numbers and ordered
#' factors but no other factor. In such a table the ordered factors become plain ones.
#'
#' @inheritParams best_network
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param scale `TRUE` or `FALSE`: whether to divide each number by its standard deviation.
#' @param like `NULL`, or a data frame from an earlier call. Use it to prepare new rows for
#'   bnlearn's `predict()`. `x` is then a data frame of any number of rows, whose columns get the
#'   same levels, scales and adjustment for covariates as those of `like`.
#' @return A data frame, with a row for each observation that is used.
#' @examples
#' # The integer columns become doubles, which bnlearn needs.
#' str(bnlearn_data(airquality, na.action = na.omit, transform = "none"))
#'
#' # The nodes are factors, so the numeric covariate is cut and is made a parent of both.
#' data <- bnlearn_data(warpbreaks, covariates = ~ breaks)
#' summary(data)
#' attr(data, "whitelist")
#'
#' # A new row gets the levels and the scale of the fitted rows.
#' data <- bnlearn_data(ToothGrowth, scale = TRUE)
#' bnlearn_data(data.frame(supp = "VC", dose = 1), like = data)
#' @export
bnlearn_data <- function(x, ..., covariates = NULL, weights = NULL, na.action = na.pass,
                         whitelist = NULL, blacklist = NULL, scale = FALSE, like = NULL,
                         tiers = NULL, id = NULL, lags = 0, time = NULL,
                         transform = c("auto", "none"), independent = FALSE) {
  check_dots_empty(...)
  check_flag(scale, "scale")
  if (!is.null(like)) {
    others <- c(covariates, weights, whitelist, blacklist, tiers, id, time)
    if (length(others) > 0 || scale || !identical(lags, 0) || !missing(transform)) {
      abort("argument", "`like` says how to prepare `x`, so leave out the other arguments.")
    }
    return(rows_like(x, like))
  }
  asked <- own_arguments()
  whole <- read_data(asked, search_needs(asked, gaussian = FALSE, least_rows = 4))
  table <- examine_rows(whole, independent)$table
  inform_of_related_rows(with_discounts(table, NULL), whole)
  lists <- read_arc_lists(whitelist, blacklist, table, tiers)
  ranked <- intersect(columns_to_rank(table, transform), table$names[table$kinds == "numeric"])
  if (length(ranked) > 0) {
    inform("scores", "Took ", quote_names(ranked, most = 6), " as normal scores, as ",
           "best_network() does. For the values as they are, pass `transform = \"none\"`.",
           columns = ranked)
  }
  frame <- with_unit_scales(with_lists(bnlearn_frame(table, ranked), lists), all = scale)
  warn_of_lost_arcs(frame)
  warn_of_unused_levels(x, frame)
  frame
}
