#' A lower confidence bound on the largest number of parents
#'
#' Tests the limits 1, 2, ... in turn, and stops at the first that the data do not refute.
#' The hypotheses are nested, so no correction for multiple testing is needed.
#'
#' By default it runs the [plan of tests][bnsparsity-verdict] of [assess_sparsity()], and gives the
#' same `bound`. **The bound is no estimate**: to choose `maxp`, take the assessment's suggestion.
#' If a limit is too much work to test, the result says so.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param method A string. `"direct"` follows that plan, and `"exact"`, `"local"` and `"robust"`
#'   name the methods of [parents_test()]. `"calibrated"`, `"asymptotic"` and `"paper"` use
#'   [max_eigen_test()], and often refute nothing. The last two lack the stated coverage.
#' @param covariance,divisor Two strings, for [max_eigen_test()]. With either of them and no
#'   `method`, the method is `"calibrated"`.
#' @param B A whole number: the most resamples, or null samples, of a test that draws them.
#' @return A list of class `bnsparsity_bound`, with `print()` and `as.data.frame()` methods:
#' \item{bound}{The smallest number of parents not refuted. 1 means that nothing was refuted.}
#' \item{tests}{A data frame with a row for each limit tested: `max_parents`, `statistic`,
#'   `p.value` and `refuted`. The direct methods add the `test` that ran, and `complete`.}
#' \item{untested}{The limit that could not be tested, if that ended the search.}
#' \item{inconclusive, borderline}{For `"direct"`: whether some tests reject the limit `bound` and
#'   others do not, and whether any p-value is near the level.}
#' \item{witness, reason, little.power, comparison.rows}{As in [parents_test()]. The witness is for
#'   the last limit refuted, and the rows for the last tested.}
#' \item{conf.level, method, data.name, n, dropped, left.out, discount}{As in [max_eigen_test()].}
#' @examples
#' # Simulated data, in which two nodes have four parents. The direct tests show all four.
#' set.seed(1)
#' families <- random_network(10, max_parents = 4, shape = "families", weight = 1)
#' x <- simulate_data(families, n = 500)
#' indegree_bound(x)
#' # The eigenvalue has less power, and shows only three.
#' indegree_bound(x, method = "calibrated")$bound
#' @export
indegree_bound <- function(x, conf.level = 0.95, ...,
                           method = c("direct", "exact", "local", "robust", "calibrated",
                                      "asymptotic", "paper"),
                           covariance = c("gaussian", "empirical"), divisor = c("n-p", "n"),
                           B = 999, n = NULL, covariates = NULL, na.action = na.pass,
                           weights = NULL, acyclic = NULL, id = NULL, independent = FALSE) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  check_probability(conf.level, "conf.level")
  if (missing(method) && !all(missing(covariance), missing(divisor))) {
    method <- "calibrated"
  }
  settings <- eigen_settings(method, covariance, divisor, c(direct_methods, eigen_methods))
  check_draws(B)
  check_acyclic(acyclic, settings$method)
  # 1 - 0.9 falls just short of 0.1, which a simulated p-value can equal.
  level <- signif(1 - conf.level, 9)
  is_direct <- settings$method %in% direct_methods
  if (is_direct && paste(settings$model, settings$divisor) != "gaussian n-p") {
    abort("argument", "`covariance` and `divisor` are for the eigenvalue test. Leave them out.")
  }
  B <- bound_draws(settings, if (!missing(B)) B, level)
  method <- sub("direct", "auto", settings$method)
  wanted <- if (is_direct) parents_needs(method) else eigen_needs(settings)
  table <- read_data(own_arguments(), wanted)
  found <- if (method == "auto") examine(table, independent) else
    examine_rows(table, independent, wanted$keep_rows)
  reached <- if (is_direct) direct_bound(found, method, level, B, acyclic) else
    eigenvalue_bound(eigen_sample(found$table, settings), settings, level, B)
  new_result(c(reached, list(conf.level = conf.level, method = settings$title),
               data_fields(found$table, label, table)), "bnsparsity_bound")
}

# The draws that the `settings` take. `B` is NULL if the user has given none.
bound_draws <- function(settings, B, level) {
  if (is.null(B) && settings$method == "direct") {
    return(draws_for(level))
  }
  B <- B %||% formals(indegree_bound)$B
  if (settings$method %in% c("calibrated", "direct")) {
    check_resolution(B, level)
  }
  B
}

direct_methods <- c("direct", "exact", "local", "robust")

eigenvalue_bound <- function(sample, settings, level, B) {
  fit <- fit_largest(sample, settings, seq_len(sample$p - 1))
  p_values <- fit$p_value
  for (bound in seq_along(p_values)) {
    if (settings$method == "calibrated") {
      p_values[[bound]] <- calibrate(sample, fit, bound, B, p_values[[bound]])$p.value
    }
    if (p_values[[bound]] > level) {
      break
    }
  }
  tested <- seq_len(bound)
  list(bound = bound, tests = list2DF(list(
    max_parents = tested, statistic = fit$statistic[tested], p.value = p_values[tested],
    refuted = tested < bound
  )))
}
