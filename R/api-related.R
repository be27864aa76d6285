#' Repeated measures and time series
#'
#' Tests and searches count each row as fresh evidence. Rows that are related hold less than that,
#' and so refute true trees and give false arcs. These arguments say how the rows are related.
#'
#' | Your rows | Pass | The question that is answered |
#' |---|---|---|
#' | Several for each subject | `id = ~ subject` | How are the columns related, over all the rows? |
#' | The same | `covariates = ~ factor(subject)` | How do they change together within a subject? |
#' | One time series | `lags = 1, time = ~ day` | What does each step depend on, then and before? |
#' | A series for each subject | `id = ~ subject, lags = 1` | The same, for all of them together |
#'
#' The subject as a covariate takes out all that differs between subjects, such as sex, and needs a
#' term for each. `id` keeps those differences, and counts them once for each subject.
#'
#' @section If you pass none of them:
#' [assess_sparsity()] checks whether neighbouring rows are alike, and if so counts them as fewer.
#' [best_network()], [sparsity_profile()], [arc_stability()] and [as_network()] check the first
#' 1,000 rows, and warn if the likeness is enough to give false arcs. A table that is merely sorted
#' by its own columns passes, and so do batches that `covariates` or `hidden` account for.
#' **Related rows that lie far apart are not seen**, though a column that looks like a
#' unit's label is pointed out.
#'
#' @section Units:
#' With `id`, each pair of columns counts the rows for what they are worth to it. That is about one
#' row a unit for two columns that are fixed within units, and every row for a column that varies
#' freely. The order of the rows does not matter. The units must be independent of each other, and
#' there must be at least five. Folds and halves take whole units.
#'
#' * The assessment has no eigenvalue test, and does not look for hidden causes.
#' * Factors are scored through their indicators, with no interactions.
#' * Weights are fitted by least squares, and have no intervals. A mixed model gives those.
#' * With few units a real arc is often missed. `score = "bic"` keeps more arcs, true and false.
#'
#' @section Dynamic networks:
#' With `lags`, each column's earlier values become nodes: `x_lag1` is `x` one row earlier. Arcs run
#' from those, and among the present values. Lists and tiers may name them, and they come before
#' every tier that does not. The plot has them on its left.
#'
#' **Say when each row was observed with `time`**, as in `time = ~ day`. It sorts each unit's rows,
#' and is not a node. The step is the usual interval between the times, which may be numbers or
#' dates. Dates may step by months. Weekends count as skipped days, so number working days instead.
#' Times that repeat, or that are no whole number of steps apart, are refused. A skipped step leaves
#' gaps in the earlier values of the rows after it. Those rows are dropped, with a message, unless
#' you pass `na.action = na.pass`.
#'
#' Without `time`, rows must be in time order within each unit and evenly spaced, with a row of `NA`
#' for a missed step. A warning says if a column that looks like a time shows otherwise.
#'
#' No lag crosses a unit, so each unit's first rows serve only as the past of later ones. A column
#' that is fixed within units, or follows from its own previous value as the month does, is *known
#' in advance*. It gets no earlier values, and no parents.
#'
#' Folds and halves are stretches of time or, from five units on, whole units. The search is a local
#' one. A warning says if what the network leaves of a column still depends on its last twelve
#' values, or has a trend. Some arcs may then be false, for one of these reasons:
#' * There are too few `lags`.
#' * There is a trend or a season. Take differences, or pass it as `covariates`.
#' * Each unit has its own level. If the units are long, subtract their means first. Units of
#'   only `lags + 1` rows cannot be checked for this, and draw a warning of their own.
#'
#' [predict()][predict.bnsparsity_network] forecasts any number of steps, and
#' [simulate()][simulate.bnsparsity_network] continues a series.
#'
#' @section What cannot be combined:
#' Neither `id` nor `lags` goes with `independent = TRUE`, `hidden`, counted rows or a covariance
#' matrix. `id` and `covariates` may not name the same column. The tests take no `lags`.
#'
#' @seealso `vignette("validation")` has the errors and the power, and `vignette("methods")` the
#'   formulas.
#' @examples
#' set.seed(1)
#' assess_sparsity(ChickWeight, id = ~ Chick)
#'
#' returns <- diff(log(EuStockMarkets))
#' network <- best_network(returns, lags = 1)
#' plot(network)
#' predict(network, returns, n.ahead = 3)
#' @name bnsparsity-related
NULL
