#' Assess how many parents the data need, and which algorithm to run
#'
#' The one call for newcomers. It checks the data, runs the tests that suit them, and prints a
#' verdict on the tree, the fewest parents that a network needs, and the bnlearn call to run next.
#' Columns may be numeric, ordered, factor, logical or text, in any mix.
#'
#' @section The rule:
#' **The tree is refuted when the test for its kind of columns rejects it, and so does a test
#' that withstands every problem that the checks found.** If the first test stands, the verdict
#' is `"not refuted"`. If only the first rejects, it is `"inconclusive"`.
#'
#' The first test is [tree_test()] for numeric columns (`"exact"`, or `"local"` without more rows
#' than columns), and otherwise `parents_test(method = "robust")`. So false alarms on Gaussian
#' trees are at most `level`, whatever the checks find.
#'
#' | Problem | What withstands it |
#' |---|---|
#' | Heavy tails, outliers, curvature, changing variance, few distinct values | The robust test |
#' | The same, in at most 500 rows | That or the bootstrap [tree_test()], at `level / 2` each |
#' | Repeated rows | The test without the copies |
#' | Dependent rows | The test at a discounted sample size |
#'
#' Sharp jumps fool the bootstrap, and so can bring a false `"refuted"` in a small sample.
#'
#' Above a refuted tree, `bound` tests 2, 3, ... parents by [parents_test()], withstanding the
#' same problems. Both bounds stop at a tenth of the work that [parents_test()] allows.
#'
#' @section The checks:
#' A check flags its worst case at a Bonferroni-adjusted p-value of 0.01. The first five need
#' all columns to be numeric, and look at each column and at its regression on each neighbour
#' in the Chow-Liu tree.
#' * **Heavy tails**: excess kurtosis that is significant and above 1.
#' * **Outliers**: Grubbs's test.
#' * **Curvature**: a score test for a cubic in the neighbour's ranks. Heavy tails alone
#'   bend a regression that runs against an edge, so they must then bend it both ways.
#' * **Changing variance**: Glejser's test on the neighbour's ranks, with the same proviso.
#' * **Few distinct values**: at most 10, and at most a third of the rows. Its p-value is 0 or 1.
#' * **Dependent rows**: lag-1 autocorrelation of the residuals along the tree. A time series has
#'   it, and so has a table that is merely sorted.
#' * **Repeated rows**: more copies than rows that differ from another in just one column.
#'
#' The checks can miss a problem, above all in small samples, and cannot run on a
#' covariance matrix. They do not see rows that are related but far apart in the table.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param level A number between 0 and 1: the false-alarm rate allowed.
#' @return A list of class `bnsparsity_assessment`:
#' \item{verdict}{`"refuted"`, `"not refuted"` or `"inconclusive"`.}
#' \item{bound}{The fewest parents that some node needs, given what the checks found. It is no
#'   upper limit.}
#' \item{linear.bound}{The same for a linear Gaussian network, with the rows taken as independent:
#'   the least `maxp` that bnlearn's Gaussian scores need. `NA` unless all columns are numeric.}
#' \item{untested}{For each bound that stopped for lack of work or rows: the limit not tested.}
#' \item{algorithm}{`"chow.liu"` if the tree is not refuted and that suits the columns, and
#'   otherwise `"tabu"`.}
#' \item{code}{A string: the bnlearn call, for the data as they were passed. Where they have no
#'   name, as in a pipe, it calls them `x`; and for a covariance matrix, `rows`.}
#' \item{placeholders}{What any such names stand for.}
#' \item{tests}{A data frame of `test`, `statistic`, `p.value`, `rejects`, whether the test is
#'   `decisive` under the rule, and its `level`. `as.data.frame()` returns it.}
#' \item{checks}{A data frame of `check`, `column`, the neighbour it was regressed on
#'   (`given`), `statistic`, `p.value` and `flagged`.}
#' \item{discount}{What dependent rows divide the sample size by, and otherwise 1.}
#' \item{disagree}{Whether [max_eigen_test()] and the first test disagree.}
#' \item{tree, witness}{The [chow_liu()] tree, and any witness from [tree_test()]. If a column
#'   is not numeric, the tree is on the correlations of normal scores and on Cramer's V, and
#'   has no likelihood.}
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
#'
#' assess_sparsity(iris, covariates = ~ Species)
#' @export
assess_sparsity <- function(x, ..., level = 0.05, B = 999, n = NULL, covariates = NULL,
                            na.action = na.fail, whitelist = NULL, blacklist = NULL,
                            weights = NULL, independent = FALSE) {
  given <- as.list(substitute(list(
    x = x, covariates = covariates, weights = weights, whitelist = whitelist, blacklist = blacklist
  )))[-1]
  check_dots_empty(...)
  check_probability(level, "level")
  check_draws(B)
  check_resolution(B, level)
  check_flag(independent, "independent")
  table <- read_data(x, parents_needs("auto"), n, covariates, na.action, weights)
  lists <- read_arc_lists(whitelist, blacklist, table)
  fields <- data_fields(table, data_label(given$x))

  found <- diagnose(table, independent || isTRUE(table$counted))
  judged <- judge_tree(table, found, level, B)
  tests <- tests_table(c(judged$results, eigenvalue_test(table, level, B)))
  bounds <- find_bounds(table, found, judged$verdict, level)
  estimated <- estimate_parents(table, lists, fields)
  suggested <- suggest_limit(judged$verdict, bounds, estimated, max(required_parents(lists, table)))
  advice <- recommend(suggested, mget(names(given)), given, table)
  eigenvalue <- tests[tests$test == "eigenvalue", ]
  structure(
    c(
      list(
        verdict = judged$verdict, algorithm = advice$algorithm, code = advice$code,
        tests = tests, checks = found$checks,
        disagree = isTRUE(eigenvalue$rejects == (judged$verdict == "not refuted")),
        tree = assessed_tree(table, found$edges, fields), witness = judged$witness, level = level
      ),
      fields[c("n", "dropped", "data.name")],
      bounds,
      list(
        discount = mean_discount(found), placeholders = advice$placeholders, suggested = suggested,
        profile = estimated$profile,
        network = suggested_network(suggested, estimated),
        search.note = estimated$note, as.counts = isTRUE(found$are_counts), has.rows = table$has_rows
      ),
      comparison_fields(table, 1)
    ),
    class = "bnsparsity_assessment"
  )
}

assessed_tree <- function(table, edges, fields) {
  if (has_sample(table)) {
    return(fit_tree(table, fields))
  }
  unknown <- list(information = rep(NA_real_, length(edges$from)), log_likelihood = NA_real_)
  tree <- new_tree(c(edges, unknown), table$names, fields)
  tree$factors <- tree$nodes[table$kinds == "factor"]
  tree
}
