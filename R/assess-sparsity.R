#' Assess whether a tree will do, and which algorithm to run
#'
#' The one call for newcomers. It checks the data, runs the tests that suit them, and
#' prints a verdict with the bnlearn call to run next.
#'
#' @section The rule:
#' **The tree is refuted when the Gaussian tree test rejects it, and each problem that the
#' checks found is answered by a test that withstands it and rejects too.**
#'
#' | Finding | Test that must reject |
#' |---|---|
#' | Always | [tree_test()]: `"exact"`, or `"local"` when there are no more rows than variables |
#' | Heavy tails or outliers | `tree_test(method = "permutation")` |
#' | Curvature | [max_eigen_test()] |
#'
#' A refutation always needs the first test, which is valid for Gaussian trees. So
#' false alarms on Gaussian trees are at most `level`, whatever the checks find.
#'
#' The verdict is `"not refuted"` when a tree test stands. It is `"inconclusive"` when the
#' tree tests reject but a problem in the data could explain that: the eigenvalue test does
#' not confirm it under curvature, or there are too few rows for a confirming test.
#'
#' @section The checks:
#' They look at each column, and at its regression on each neighbour in the Chow-Liu tree.
#' A check flags its worst case at a Bonferroni-adjusted p-value of 0.01.
#' * **Heavy tails**: excess kurtosis that is significant and above 1.
#' * **Outliers**: Grubbs's test.
#' * **Curvature**: a score test for a cubic in the neighbour's ranks. Heavy tails alone
#'   bend a regression that runs against an edge, so they must then bend it both ways.
#'
#' The checks can miss a problem, above all in small samples, and cannot run on a
#' covariance matrix.
#'
#' @inheritParams max_eigen_test
#' @inheritParams precision_spectrum
#' @param level A number between 0 and 1: the false-alarm rate allowed.
#' @return A list of class `bnsparsity_assessment`:
#' \item{verdict}{`"refuted"`, `"not refuted"` or `"inconclusive"`.}
#' \item{algorithm}{`"tabu"` if the tree is refuted, and otherwise `"chow.liu"`.}
#' \item{code}{A string: the bnlearn call, for the data as they were passed. For a
#'   covariance matrix, `tabu` needs the observations, which the call names `rows`.}
#' \item{tests}{A data frame of `test`, `statistic`, `p.value`, `rejects`, and whether the
#'   test is `decisive` under the rule. `as.data.frame()` returns it.}
#' \item{checks}{A data frame of `check`, `column`, the neighbour it was regressed on
#'   (`given`), `statistic`, `p.value` and `flagged`.}
#' \item{disagree}{Whether the eigenvalue test and the tree test disagree.}
#' \item{tree, witness}{The [chow_liu()] tree, and any witness from [tree_test()].}
#' \item{level}{The level used.}
#' \item{n, dropped, data.name}{As in [max_eigen_test()].}
#'
#' `plot()` shows the tree beside the p-values.
#' @examples
#' set.seed(1)
#' assessment <- assess_sparsity(swiss)
#' assessment
#' as.data.frame(assessment)
#' plot(assessment)
#' @export
assess_sparsity <- function(x, ..., level = 0.05, B = 999, n = NULL, na.action = na.fail) {
  expression <- substitute(x)
  check_dots_empty(...)
  check_probability(level, "level")
  check_draws(B)
  check_resolution(B, level)
  sample <- read_sample(x, n, na.action, least_rows = 4)
  on.exit(rs_release(sample$handle))

  checks <- run_checks(sample)
  problems <- found_problems(checks)
  results <- run_suitable_tests(sample, problems, B, level)
  needed <- c(names(results)[[1]], c("permutation", "eigenvalue")[problems])
  p_values <- vapply(results, `[[`, 0, "p.value")
  rejects <- p_values <= level
  verdict <- decide(rejects, needed)
  algorithm <- if (verdict == "refuted") "tabu" else "chow.liu"
  label <- with_dropped(data_label(expression), sample$dropped)
  structure(
    list(
      verdict = verdict,
      algorithm = algorithm,
      code = bnlearn_code(algorithm, x, expression, sample),
      tests = list2DF(lapply(list(
        test = names(results), statistic = vapply(results, `[[`, 0, "statistic"),
        p.value = p_values, rejects = rejects, decisive = names(results) %in% needed
      ), unname)),
      checks = checks,
      disagree = isTRUE(rejects["eigenvalue"] != tree_rejected(rejects)),
      tree = fit_tree(sample, label),
      witness = results$local$witness,
      level = level,
      n = sample$n,
      dropped = sample$dropped,
      data.name = label
    ),
    class = "bnsparsity_assessment"
  )
}

run_checks <- function(sample) {
  found <- list()
  flagged <- logical()
  if (sample$has_rows) {
    all <- unwrap(rs_diagnostics(sample$handle, sample$threads))
    significant <- function(finding) finding$p_value <= 0.01
    tails <- c(significant(all$kurtosis) && all$kurtosis$statistic > 1, significant(all$outlier))
    curvature <- if (any(tails)) all$mutual_curvature else all$curvature
    found <- list(all$kurtosis, all$outlier, curvature)
    flagged <- c(tails, significant(curvature))
  }
  names <- variable_names(sample)
  list2DF(list(
    check = c("heavy tails", "outliers", "curvature")[seq_along(found)],
    column = vapply(found, function(finding) names[finding$columns[1]], ""),
    given = vapply(found, function(finding) names[finding$columns[2]], ""),
    statistic = vapply(found, `[[`, 0, "statistic"),
    p.value = vapply(found, `[[`, 0, "p_value"),
    flagged = flagged
  ))
}

found_problems <- function(checks) {
  flagged <- checks$check[checks$flagged]
  c(tails = any(flagged != "curvature"), curvature = "curvature" %in% flagged)
}

# The Gaussian tree test comes first.
run_suitable_tests <- function(sample, problems, B, level) {
  if (sample$n <= sample$p) {
    return(list(local = run_tree_test(sample, "local", B, level)))
  }
  methods <- stats::setNames(nm = c("exact", if (problems[["tails"]]) "permutation"))
  results <- lapply(methods, function(method) run_tree_test(sample, method, B, level))
  fit <- fit_largest(sample, eigen_settings("calibrated"), 1)
  results$eigenvalue <- c(list(statistic = fit$statistic), calibrate(sample, fit, 1, B))
  results
}

tree_rejected <- function(rejects) {
  all(rejects[names(rejects) != "eigenvalue"])
}

decide <- function(rejects, needed) {
  if (!tree_rejected(rejects)) {
    "not refuted"
  } else if (isTRUE(all(rejects[needed]))) {
    "refuted"
  } else {
    "inconclusive"
  }
}
