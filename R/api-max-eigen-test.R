#' The paper's eigenvalue test of a limit on the parents
#'
#' Tests whether data contradict the assumption that no node of a linear Bayesian
#' network has more than `max_parents` parents. Under that assumption, the largest
#' eigenvalue of the normalised precision matrix is at most `max_parents + 1`.
#'
#' **Not rejecting does not show that the network is sparse.** A dense network
#' can have a small largest eigenvalue, and a small sample has little power.
#' [parents_test()] has no such blind spot, and is far more powerful.
#'
#' @section Why there are three methods:
#' * `"paper"` is the test exactly as Duttweiler, Thurston and Almudevar print it.
#'   Its variance formula has one matrix transposed, so its standard error is wrong and
#'   its answer changes with the units of the columns. Use it only to reproduce
#'   published results.
#' * `"asymptotic"` corrects that formula. It is right in large samples, but rejects
#'   far too often when many eigenvalues lie near the bound, as they do in trees with
#'   tens of variables.
#' * `"calibrated"` has the statistic of `"asymptotic"`, and also simulates the largest
#'   sample eigenvalue under a fitted network that obeys the bound. It reports the
#'   larger of the two p-values, and so holds its level. Publish this one.
#'
#' @section When not to trust it:
#' Very heavy tails, such as Cauchy errors, make every method reject too often. The bound holds only
#' for linear networks, and very strong curved edges, counts or many zeros can break it in a tree.
#' [tree_test()] allows for all of those. `vignette("validation")` gives the rates.
#'
#' [Related rows][bnsparsity-related] count as fewer. The paper takes the rows as they are, so pass
#' `independent = TRUE` to reproduce its numbers.
#'
#' @param x A numeric matrix or data frame, one row an observation, or another form
#'   listed in [bnsparsity-input].
#' @param max_parents A whole number: the bound to test. 1 means a tree or a forest.
#' @param method A string: `"calibrated"`, `"asymptotic"` or `"paper"`.
#' @param covariance A string: how the variance of the estimate is found. `"gaussian"`
#'   assumes Gaussian data. `"empirical"` uses the sample's fourth moments, needs many
#'   rows, and is refused by `"paper"`. The calibration simulates Gaussian data either way.
#' @param divisor A string: what the asymptotic variances are divided by. `"n-p"` is the
#'   paper's recommendation, and shrinks more than `"n"`.
#' @param B A whole number: the most null samples to draw. Drawing stops at the 20th one
#'   that reaches the observed value, so the simulated p-value varies from seed to seed by
#'   about a fifth of its size. The smallest p-value is `1 / (B + 1)`.
#' @param conf.level A number between 0 and 1: the confidence level.
#' @param n `NULL`, or a whole number: the sample size, when `x` is a covariance or
#'   correlation matrix. It must be Pearson's, from complete rows.
#' @param na.action A function: `na.fail` refuses missing values, and `na.omit` drops
#'   incomplete rows and reports how many.
#' @param ... Must be empty; the arguments after it are given by their full names.
#' @param covariates `NULL`, or a vector, matrix, data frame or one-sided formula: what to adjust
#'   for, such as `~ batch + age`. See [bnsparsity-input].
#' @param id `NULL`, or a vector or a formula such as `~ subject`: the unit that each row belongs
#'   to. See [bnsparsity-related].
#' @param independent A logical: whether the rows are known to be independent. If not, they are
#'   checked, and count as fewer if neighbouring ones are alike.
#'
#' @return An `htest`, with the usual `method`, `alternative` and `data.name`, and:
#' \item{statistic, parameter, p.value}{t, its degrees of freedom, and the p-value.}
#' \item{estimate, stderr}{The corrected, shrunken eigenvalue and its standard error.
#'   In a small sample the estimate is pulled well toward 1.}
#' \item{null.value}{`max_parents + 1`.}
#' \item{sample.eigenvalue, shrinkage, bias}{The parts of the estimate, which is
#'   `(1 - shrinkage) * (sample.eigenvalue - bias) + shrinkage`. An eigenvalue tied with
#'   the largest is left out of `bias`, with a warning.}
#' \item{n, dropped}{The numbers of rows used and dropped.}
#' \item{discount}{How many related rows counted as one, on average.}
#' \item{left.out}{The reason for each column that was [left out][bnsparsity-input], by name.}
#' \item{p.value.t, p.value.simulated, draws}{For `"calibrated"`: the two p-values, and
#'   the number of null samples drawn.}
#' \item{conf.int}{For the other methods: a one-sided interval, as trustworthy as their
#'   p-values.}
#' @inherit bnsparsity-package references
#' @seealso `vignette("methods")` has the formulas.
#' @examples
#' # The estimate is above 2, which no tree allows, but 47 rows are too few to reject (p = 0.16).
#' set.seed(1)
#' max_eigen_test(swiss, independent = TRUE)
#' # With two parents the bound is 3, and the estimate is far below it.
#' max_eigen_test(mtcars, max_parents = 2)
#'
#' # A covariance matrix needs its sample size. This one does not contradict a tree either.
#' max_eigen_test(ability.cov$cov, n = ability.cov$n.obs, method = "asymptotic")
#' @export
max_eigen_test <- function(x, max_parents = 1, method = c("calibrated", "asymptotic", "paper"),
                           covariance = c("gaussian", "empirical"), divisor = c("n-p", "n"),
                           B = 999, conf.level = 0.95, n = NULL, na.action = na.fail, ...,
                           covariates = NULL, id = NULL, independent = FALSE) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  check_count(max_parents, "max_parents", most = limits$variables)
  check_draws(B)
  check_probability(conf.level, "conf.level")
  settings <- eigen_settings(method, covariance, divisor)
  wanted <- eigen_needs(settings)
  table <- read_data(own_arguments(), wanted)
  found <- examine_rows(table, independent, wanted$keep_rows)
  sample <- eigen_sample(found$table, settings)

  fit <- fit_largest(sample, settings, max_parents)
  fields <- data_fields(found$table, label, table)
  result <- list(
    statistic = c(t = fit$statistic),
    parameter = c(df = fit$df),
    p.value = fit$p_value,
    estimate = c("largest eigenvalue" = fit$estimate),
    null.value = c("largest eigenvalue" = max_parents[[1]] + 1),
    stderr = fit$stderr,
    alternative = "greater",
    method = sprintf(
      "Largest-eigenvalue test of at most %d %s a node (%s)",
      max_parents, plural(max_parents, "parent"), settings$title
    ),
    data.name = fields$data.name,
    sample.eigenvalue = fit$sample,
    shrinkage = fit$shrinkage,
    bias = fit$bias
  )
  result[names(fields)] <- fields
  if (settings$method == "calibrated") {
    calibration <- calibrate(sample, fit, max_parents, B)
    result[names(calibration)] <- calibration
  } else {
    interval <- c(fit$estimate - qt(conf.level, fit$df) * fit$stderr, Inf)
    result$conf.int <- `attr<-`(interval, "conf.level", conf.level)
  }
  new_result(result, "htest")
}

eigen_needs <- function(settings, ...) {
  needs(keep_rows = settings$model == "empirical", ...)
}
