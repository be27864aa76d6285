#' How much a limit on the parents misses
#'
#' A test can show that a tree is wrong, but never that it is right. So [assess_sparsity()] and
#' [sparsity_profile()] also give `missed`: a 95% interval for the share of the total dependence
#' that the best network within each limit leaves out. A share of 0 means that the limit is true.
#'
#' @section Which dependence:
#' The total is `-log(det(R)) / 2`, where `R` holds the correlations of the columns given any
#' covariates. That is their multi-information if they are normal. A skewed column counts as its
#' normal scores if the search takes it so, and a factor as its indicators. A network keeps the sum
#' over its nodes of `-log(1 - R^2) / 2`.
#'
#' **This is the dependence that correlations show.** It leaves out U-shapes and interactions, those
#' among factors too. Where the network has any curves or factors, the print calls it *linear*
#' dependence. If held-out rows show that a tree loses clearly more, the print adds that estimate.
#' Lists of arcs and tiers are ignored.
#'
#' @section The two ends:
#' The lower end comes from the best graph on all the rows. It is 0 unless the default tests refute
#' that limit, since curves and heavy tails can raise it. The upper end comes from graphs that are
#' chosen on some of the rows, and measured on the rest. Both allow for gaps and for related
#' rows. A table always gets the same interval, whatever the seed.
#'
#' For a covariance matrix, rows with exactly those covariances are simulated, which assumes
#' normal data. Heavy tails in whole rows make the interval too narrow: `vignette("validation")`
#' has its coverage.
#'
#' @section Where there is none:
#' It needs 20 rows, and rows that are worth three more than the columns. It takes up to 300
#' columns and indicators, limits up to 6, and about a million values. There is none with `lags` or
#' hidden causes, for collinear columns, or if the total is within two standard errors of nothing.
#'
#' @examples
#' # A simulated tree. In 50 rows it is not settled, and in 500 it is shown to be close.
#' set.seed(1)
#' x <- simulate_data(random_network(10, 1), 500)
#' assess_sparsity(x[1:50, ])$missed
#' assess_sparsity(x)$missed
#' @name bnsparsity-missed
NULL
