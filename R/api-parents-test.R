#' Test a limit on the number of parents
#'
#' Tests directly whether data could come from a Bayesian network in which no node has more
#' than `max_parents` parents: bnlearn's `maxp`. It is far more powerful than
#' [max_eigen_test()]. **Not rejecting does not show that the limit holds.** To have the tests
#' chosen and combined for you, use [assess_sparsity()].
#'
#' | Method | Assumes | Statistic |
#' |---|---|---|
#' | `"exact"` | Linear, Gaussian, `n > p` | The deviance of the best network within the limit |
#' | `"local"` | Linear, Gaussian | A partial correlation that no choice of parents removes |
#' | `"robust"` | Smooth dependence, of any shape | The same search, on residuals from curves |
#'
#' `"exact"` and `"local"` are valid at every sample size. `"exact"` is the stronger when many
#' nodes exceed the limit. `"robust"` takes numeric, ordered, factor, logical and text columns
#' in any mix. It is approximate and conservative, and has little power under a few hundred rows.
#'
#' `"auto"` takes `"robust"` if a column is not numeric, or if the checks of [assess_sparsity()]
#' find a fault of shape. Otherwise it takes `"exact"` where that search is complete, and `"local"`
#' with missing values or when `n <= p`. In between it runs both, and doubles the smaller p-value.
#' It warns if slopes change with the covariates, which only `"robust"` withstands.
#'
#' With `na.action = na.pass`, `"exact"` tests a tree on filled rows, as [tree_test()] does. It
#' tests more parents on the complete rows, if those are three quarters of all the rows.
#'
#' @section Near copies:
#' `"local"` and `"robust"` let each variable take its parents from anywhere. Two near copies then
#' serve as each other's parent, and can hide any number of real ones. **With `acyclic = TRUE` the
#' parents must form no cycle.** The p-value is as valid, and never larger. Past 18 variables,
#' cycles are ruled out only within groups of the most closely related ones. [assess_sparsity()]
#' does this by itself.
#'
#' @section Size:
#' The search of `"exact"` is complete for the numeric tables that the [exhaustive
#' search][bnsparsity-scores] solves. Past those it solves groups of variables apart, which gives a
#' lower bound on the deviance. The p-value is then still valid, but has less power.
#'
#' Work is counted in sets of parents, `p * sum(choose(p - 1, 1:k))`, and grows as `p^(k + 1)`.
#' Each counts `n / 2` times for `"local"` with missing values, and for `"robust"` on unordered
#' factors. Otherwise `"robust"` counts `15 * n * (k + q)^2` times, with `q` numeric covariates.
#' **Over 2e10 is refused.** The
#' Gaussian methods so reach 3,420 variables at `k = 2`, 589 at `k = 3` and 218 at `k = 4`.
#'
#' @section When not to trust it:
#' No test of conditional independence is valid for every distribution. `"robust"` follows
#' smooth curves and one jump in each parent. Several jumps, or sharp features in two parents at
#' once, can make it reject a true limit, the more so the larger the sample. So can two columns
#' that are both computed, non-linearly, from the same two or more others.
#'
#' A column that is a function of others counts for nothing beside them. So `"robust"` can find
#' fewer parents enough than a linear network, or bnlearn's mixed one, would need.
#'
#' All methods assume independent rows. [assess_sparsity()] checks that, and takes an `id` for
#' repeated measures. A hidden common cause, measurement noise or coarsening into categories all add
#' parents among the recorded columns. `vignette("validation")` gives the error rates.
#'
#' @inheritParams max_eigen_test
#' @param x A matrix or data frame, one row an observation, or another form listed in
#'   [bnsparsity-input].
#' @param method A string: `"auto"`, `"exact"`, `"local"` or `"robust"`.
#' @param level A number between 0 and 1: a witness is reported when the p-value is at most this.
#' @param na.action A function: `na.fail` refuses missing values, `na.pass` uses the incomplete
#'   rows, and `na.omit` drops incomplete rows. See [bnsparsity-input].
#' @param weights `NULL`, or a numeric vector of whole counts, or a formula that names a column of
#'   them: how often each row occurs. See [bnsparsity-input].
#' @param acyclic A logical: whether `"local"` and `"robust"` allow no cycle among the parents.
#' @return An `htest`, with the usual `p.value`, `alternative` and `data.name`, and:
#' \item{method}{The title, which names what ran.}
#' \item{statistic}{The `deviance`; or the partial correlation `r`; or, for `"robust"` and
#'   with missing values, the
#'   `evidence`, which is minus the logarithm of one pair's p-value, and is never given as less
#'   than the value at which the test's p-value reaches 1. If two searches ran, it is the
#'   stronger one's.}
#' \item{parameter}{The number of pairs that the limit leaves without an arc or, for `r`, its
#'   degrees of freedom.}
#' \item{complete}{`FALSE` if the statistic is only a lower bound.}
#' \item{witness}{For `"local"` and `"robust"`, on rejecting: the names of some variables of which
#'   none can come last in a causal order. No smaller part of them would show that at `level`.
#'   There is none if only the acyclic search rejects.}
#' \item{reason}{Why `"auto"` took `"robust"`, if it did.}
#' \item{stronger}{If `"auto"` did not refute a tree: any stronger test that [assess_sparsity()]
#'   has.}
#' \item{comparison.rows}{With missing values: the `least`, `mean` and `most` rows that a pair and
#'   its parents have in common. Past 500,000 such sets, `least` and `most` come from a sample.}
#' \item{p.values}{If two searches ran: their own p-values.}
#' \item{log.p.value}{If only `"exact"` ran: the natural logarithm of the p-value.}
#' \item{max_parents}{The limit tested.}
#' \item{n, dropped, left.out}{As in [max_eigen_test()].}
#' @seealso [indegree_bound()] tests each limit in turn. `vignette("methods")` says why these
#'   tests are valid.
#' @examples
#' parents_test(swiss, max_parents = 2, method = "exact")
#'
#' # Simulated data, in which X4 has three parents
#' set.seed(1)
#' x <- simulate_data(random_network(6, 3, shape = "families", weight = 1), n = 500)
#' parents_test(x, max_parents = 2, method = "local")
#'
#' # Factors
#' parents_test(Titanic)
#' @export
parents_test <- function(x, max_parents = 1, method = c("auto", "exact", "local", "robust"), ...,
                         level = 0.05, n = NULL, covariates = NULL, na.action = na.fail,
                         weights = NULL, acyclic = FALSE) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  check_count(max_parents, "max_parents", most = limits$variables)
  method <- check_choice(method, "method", parents_methods)
  check_probability(level, "level")
  check_acyclic(acyclic, method)
  k <- max_parents[[1]]
  table <- read_data(x, parents_needs(method, k), n = n, covariates = covariates,
                     na.action = na.action, weights = weights)
  chosen <- choose_tests(table, method)
  tests <- chosen$at(k)
  if (method == "exact") {
    table <- for_exact_test(table, k)
    check_complete_rows(table)
  }
  check_work(table, tests, k)
  check_size(rows_for(table, tests), table, rows_to_test(table, k))

  result <- run_parents_test(table, tests, k, level, acyclic)
  linear <- if (!identical(tests, "robust")) "linear "
  stands <- method == "auto" && k == 1 && result$p.value > level
  fields <- list(
    alternative = paste0("no ", linear, "network with at most ", counted(k, "parent"),
                         " a node fits"),
    method = paste0("Test of at most ", counted(k, "parent"), " a node (", result$search, ")"),
    max_parents = k, reason = chosen$reason,
    stronger = if (stands) stronger_test(table, tests, acyclic)
  )
  structure(
    c(
      result[names(result) != "search"], Filter(Negate(is.null), fields),
      if (method != "exact") comparison_fields(table, k), test_fields(table, label)
    ),
    class = c("bnsparsity_parents_test", "htest")
  )
}
