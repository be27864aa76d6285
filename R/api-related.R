#' Repeated measures and time series
#'
#' Tests and searches assume that the rows are independent. Rows from the same subject, or from
#' neighbouring times, hold less evidence than that many independent rows. Taken as independent,
#' they refute true trees and give false arcs. These arguments say how the rows are related.
#'
#' | Your rows | Pass | The question that is answered |
#' |---|---|---|
#' | Several for each subject | `id = ~ subject` | How are the columns related, over all the rows? |
#' | The same | `covariates = ~ factor(subject)` | How do they change together within a subject? |
#' | One time series | `lags = 1, time = ~ day` | What does each step depend on, then and before? |
#' | A series for each subject | `id = ~ subject, lags = 1` | The same, for all of them together |
#'
#' Passing the subject as a covariate gives each subject a fixed effect, which takes out everything
#' that differs between subjects, such as sex. `id` keeps those differences, and counts them once
#' for each subject.
#'
#' @section If you pass none of them:
#' A column is taken as `id` if it repeats and is named like a label, such as `subject` or
#' `patient_id`. So is one that repeats and has too many names to be a factor, and a factor of ten
#' or more small groups that each stand together.
#'
#' Otherwise every test and search checks whether neighbouring rows are alike, or rows a season of
#' up to 60 apart. If so, it lowers the effective sample size. All but [network_equality_test()] and
#' [as_network()] also leave out repeated rows. A search, or a method that you name, does so only if
#' a glance at 300 rows shows a sign of either. A table that is merely sorted by its own columns
#' passes these checks, and so do batches that `covariates` or `hidden` account for.
#'
#' That costs a search real arcs where rows are sorted by a place or a time:
#' `vignette("validation")` shows how many. `independent = TRUE` turns all of this off. **Related
#' rows that lie far apart, and have no label, are not seen.**
#'
#' @section Units:
#' A *unit* is a subject, or any other cluster of rows that `id` names. The units must be
#' independent of each other, and there must be at least five. The order of the rows does not
#' matter.
#'
#' Each pair of columns gets its own effective sample size, which falls as their intraclass
#' correlations rise. It is about the number of units if both columns are constant within each unit,
#' and the number of rows if either varies as much within units as between them. Cross-validation
#' and [arc_stability()] keep each unit's rows together. With `id`:
#' * The assessment does not look for hidden causes.
#' * Weights are fitted by least squares, and their errors take each unit as one observation.
#' * With few units a real arc is often missed. `score = "bic"` keeps more arcs, true and false.
#'
#' @section Dynamic networks:
#' With `lags`, each column's earlier values become nodes: `x_lag1` is `x` one row earlier. Arcs run
#' from earlier values to present ones, and among the present ones. `whitelist`, `blacklist` and
#' `tiers` may name the earlier values. Otherwise those come before every tier. The plot has them on
#' its left.
#'
#' **Say when each row was observed with `time`**, as in `time = ~ day`. It sorts each unit's rows,
#' and is not a node. The step is the usual interval between the times, which may be numbers,
#' durations or dates. Dates may step by months or by working days, and times by the local clock.
#' Times that repeat, or that are no whole number of steps apart, are refused. A skipped step leaves
#' gaps in the earlier values of the rows after it.
#'
#' Without `time`, rows must be in time order within each unit and evenly spaced, with a row of `NA`
#' for a missed step. If a column that looks like a time shows otherwise, it is taken as `time`.
#'
#' Earlier values always come from the same unit, so each unit's first rows serve only as the past
#' of its later ones. A column is *known in advance* if it is constant within units, or follows from
#' its own previous value, as the month does. Such a column gets no earlier values, and no parents.
#'
#' The search is always a local one. Cross-validation and [arc_stability()] take stretches of time,
#' or whole units if there are five or more. A warning says if a column's residuals still depend on
#' its last twelve values, or have a trend. Some arcs may then be false, for one of these reasons:
#' * There are too few `lags`.
#' * There is a trend or a season. Take differences, or pass it as `covariates`.
#' * Each unit has its own mean. If the units are long, subtract their means first. Units of only
#'   `lags + 1` rows cannot be checked for this, and draw a warning of their own.
#'
#' @section Forecasts:
#' [predict()][predict.bnsparsity_network] forecasts from a network with `lags`, and
#' [simulate()][simulate.bnsparsity_network] draws ways in which the series might go on. Their
#' `newdata` is the series so far, with the columns that were fitted. It is taken as one unit,
#' unless it has the column that `id` named. It must be in time order, unless it has the column that
#' `time` named.
#' * With `n.ahead`, you get that many steps past each unit's last values. Rows of `NA` at the end
#'   of a unit count as such steps. If there are more of those rows than `n.ahead`, you get the last
#'   of them.
#' * With no `node`, you get a data frame of those steps, and by default one step for each unit.
#'   Each column is forecast by itself, so a row need not be the likeliest combination.
#' * With a `node` and no `n.ahead`, each row of `newdata` is forecast from the rows before it.
#'
#' A forecast ignores any values that its own row already holds. If the rows just before it have
#' gaps, it goes back to the last `lags` complete rows, but reads at most 200 rows that hold values.
#' `set` holds in every step after a unit's last values, and in the row that is forecast.
#'
#' Some columns are continued for you: the `time` and terms that are made from it, such as
#' `covariates = ~ weekdays(date)`, a column that counts the rows or repeats one cycle, and the year
#' beside a month in monthly rows. Give any other covariate for each future step, in a row that has
#' `NA` in the other columns.
#'
#' @section What cannot be combined:
#' Neither `id` nor `lags` goes with `independent = TRUE`, `hidden`, counted rows or a covariance
#' matrix. `id` and `covariates` may not name the same column. The tests take no `lags`.
#'
#' @seealso `vignette("validation")` has the errors, and `vignette("methods")` the
#'   formulas.
#' @examples
#' # Each of the 50 chicks is weighed up to 12 times, so the 578 rows count as fewer. The tree is
#' # refuted even so.
#' set.seed(1)
#' assess_sparsity(ChickWeight, id = ~ Chick)
#'
#' # Four stock indices move together on one day, and the day before says little. So the forecasts
#' # soon settle at the mean returns.
#' returns <- diff(log(EuStockMarkets))
#' network <- best_network(returns, lags = 1, transform = "none")
#' plot(network)
#' predict(network, returns, n.ahead = 3)
#' @name bnsparsity-related
NULL
