#' A lower confidence bound on the largest number of parents
#'
#' Tests the limits 1, 2, ... in turn, and stops at the first that the data do not refute.
#' The hypotheses are nested, so no correction for multiple testing is needed.
#'
#' **To choose `maxp`, use [assess_sparsity()]**, which has stronger tests for small samples and
#' also suggests a limit. Here, prefer `method = "direct"`: the default rests on
#' [max_eigen_test()], and often refutes nothing. The bound is no estimate, and is as trustworthy as
#' the test behind it. If a limit is past the work that [parents_test()] allows, the result says so.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param method A string. `"direct"` uses [parents_test()] with its method `"auto"`, and
#'   `"exact"`, `"local"` and `"robust"` name its others. `"calibrated"`, `"asymptotic"` and
#'   `"paper"` use [max_eigen_test()]; the last two lack the stated coverage.
#' @param covariance,divisor,B Two strings and a whole number, for [max_eigen_test()] only.
#' @return A list of class `bnsparsity_bound`, with `print()` and `as.data.frame()` methods:
#' \item{bound}{The smallest number of parents not refuted. 1 means that nothing was refuted.}
#' \item{tests}{A data frame with a row for each limit tested: `max_parents`, `statistic`,
#'   `p.value` and `refuted`. The direct methods add the `test` that ran, and `complete`.}
#' \item{untested}{The limit that could not be tested, if that ended the search.}
#' \item{witness, reason, stronger, comparison.rows}{As in [parents_test()]. The witness is for the
#'   last limit refuted, and the rows for the last tested.}
#' \item{conf.level, method, data.name, n, dropped, left.out}{As in [max_eigen_test()].}
#' @examples
#' # Simulated data, in which two nodes have four parents. The direct tests show all four.
#' set.seed(1)
#' families <- random_network(10, max_parents = 4, shape = "families", weight = 1)
#' x <- simulate_data(families, n = 500)
#' indegree_bound(x, method = "direct")
#' # The eigenvalue has less power, and shows only three.
#' indegree_bound(x)$bound
#' @export
indegree_bound <- function(x, conf.level = 0.95, ...,
                           method = c("calibrated", "asymptotic", "paper", "direct", "exact",
                                      "local", "robust"),
                           covariance = c("gaussian", "empirical"), divisor = c("n-p", "n"),
                           B = 999, n = NULL, covariates = NULL, na.action = na.fail,
                           weights = NULL, acyclic = FALSE) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  check_probability(conf.level, "conf.level")
  settings <- eigen_settings(method, covariance, divisor, c(eigen_methods, direct_methods))
  check_draws(B)
  check_acyclic(acyclic, settings$method)
  # 1 - 0.9 falls just short of 0.1, which a simulated p-value can equal.
  level <- signif(1 - conf.level, 12)
  direct <- settings$method %in% direct_methods
  if (settings$method == "calibrated") {
    check_resolution(B, level)
  } else if (direct && (settings$model != "gaussian" || settings$divisor != "n-p")) {
    abort("argument", "`covariance` and `divisor` are for the eigenvalue test. Leave them out.")
  }
  method <- sub("direct", "auto", settings$method)
  wanted <- if (direct) parents_needs(method) else eigen_needs(settings, drops_copies = TRUE)
  table <- read_data(x, wanted, n = n, covariates = covariates, na.action = na.action,
                     weights = weights)
  found <- if (direct) direct_bound(table, method, level, acyclic) else
    eigenvalue_bound(table, settings, level, B)
  structure(
    c(
      found, list(conf.level = conf.level, method = settings$title),
      test_fields(table, label)
    ),
    class = "bnsparsity_bound"
  )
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

direct_bound <- function(table, method, level, acyclic) {
  chosen <- choose_tests(table, method)
  results <- list()
  reached <- climb(table, function(k) {
    tests <- chosen$at(k)
    tested <- if (method == "exact") for_exact_test(table, k) else table
    lacks_rows <- rows_for(tested, tests) < k + 3 ||
      method == "exact" && !is_ready_for_exact(tested)
    if (lacks_rows || stated_work(tested, tests, k) > limits$work) {
      return(NA)
    }
    results[[k]] <<- run_parents_test(tested, tests, k, level, acyclic)
    if (tested$rows < table$rows) {
      results[[k]]$search <<- paste("exact, on", counted(tested$rows, "complete row"))
    }
    results[[k]]$p.value <= level
  })
  field <- function(name, type) unname(vapply(results, `[[`, type, name))
  tests <- list2DF(list(
    max_parents = seq_along(results), statistic = field("statistic", 0),
    p.value = field("p.value", 0), refuted = seq_along(results) < reached$bound,
    test = field("search", ""), complete = field("complete", NA)
  ))
  witness <- if (reached$bound > 1) results[[reached$bound - 1]]$witness
  stands <- method == "auto" && reached$bound == 1
  stronger <- if (stands) stronger_test(table, chosen$at(1), acyclic)
  fields <- c(
    reached, list(tests = tests, witness = witness, reason = chosen$reason, stronger = stronger),
    if (nrow(tests) > 0 && method != "exact") comparison_fields(table, nrow(tests))
  )
  Filter(Negate(is.null), fields)
}
