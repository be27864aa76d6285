#' A lower confidence bound on the largest number of parents
#'
#' Applies [max_eigen_test()] to the bounds 1, 2, ... in turn, and stops at the first
#' that the data do not refute. The hypotheses are nested, so no correction for
#' multiple testing is needed.
#'
#' A bnlearn `maxp` below `bound` is refuted. **`bound` is no upper limit**, and no
#' estimate: the true number of parents is often far larger. Heavy tails and curvature
#' affect it as they do [max_eigen_test()].
#'
#' @inheritParams max_eigen_test
#' @inheritParams precision_spectrum
#' @param method,covariance,divisor Strings, as in [max_eigen_test()]. Only
#'   `method = "calibrated"` has the stated coverage.
#' @return A list of class `bnsparsity_bound`, with `print()` and `as.data.frame()` methods:
#' \item{bound}{The smallest number of parents not refuted. 1 means that nothing was refuted.}
#' \item{tests}{A data frame with a row for each bound tested: `max_parents`, `statistic`,
#'   `p.value` and `refuted`.}
#' \item{conf.level, method, data.name, n, dropped}{As in [max_eigen_test()].}
#' @examples
#' set.seed(1)
#' indegree_bound(swiss)
#'
#' families <- random_network(10, max_parents = 4, shape = "families", weight = 2)
#' indegree_bound(simulate_data(families, n = 500))
#' @export
indegree_bound <- function(x, conf.level = 0.95, ...,
                           method = c("calibrated", "asymptotic", "paper"),
                           covariance = c("gaussian", "empirical"), divisor = c("n-p", "n"),
                           B = 999, n = NULL, na.action = na.fail) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  check_probability(conf.level, "conf.level")
  settings <- eigen_settings(method, covariance, divisor)
  check_draws(B)
  # 1 - 0.9 falls just short of 0.1, which a simulated p-value can equal.
  level <- signif(1 - conf.level, 12)
  if (settings$method == "calibrated") {
    check_resolution(B, level)
  }
  sample <- read_sample(x, n, na.action)
  on.exit(rs_release(sample$handle))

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
  structure(
    list(
      bound = bound,
      tests = list2DF(list(
        max_parents = tested, statistic = fit$statistic[tested], p.value = p_values[tested],
        refuted = tested < bound
      )),
      conf.level = conf.level,
      method = settings$title,
      data.name = with_dropped(label, sample$dropped),
      n = sample$n,
      dropped = sample$dropped
    ),
    class = "bnsparsity_bound"
  )
}

#' @export
print.bnsparsity_bound <- function(x, digits = 4, ...) {
  cat("Lower confidence bound on the largest number of parents (", x$method, ")\n", sep = "")
  cat("data: ", x$data.name, "\n\n", sep = "")
  tests <- x$tests
  tests$p.value <- format_p(tests$p.value)
  print(tests, digits = digits, row.names = FALSE)
  cat("\n")
  confidence <- paste0("At ", format(100 * x$conf.level), "% confidence, ")
  if (x$bound == 1) {
    paragraph(confidence, "nothing was refuted: even `maxp = 1` stands.")
  } else {
    paragraph(
      confidence, "some node has at least ", x$bound, " parents. A bnlearn `maxp` below ",
      x$bound, " is refuted."
    )
  }
  paragraph("The bound is no upper limit: nodes may have many more parents.")
  invisible(x)
}

#' @export
as.data.frame.bnsparsity_bound <- function(x, ...) {
  x$tests
}
