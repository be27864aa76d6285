#' Test a limit on the number of parents
#'
#' Tests directly whether data could come from a Bayesian network in which no node has more
#' than `max_parents` parents: bnlearn's `maxp`. It is far more powerful than
#' [max_eigen_test()]. **Not rejecting does not show that the limit holds.**
#'
#' The default, `"auto"`, checks the data and runs the [tests that suit them][bnsparsity-verdict],
#' as [assess_sparsity()] does. It tests the lower limits first, and refutes yours only if it
#' refutes those. A method that you name runs alone.
#'
#' | Method | Assumes | Statistic |
#' |---|---|---|
#' | `"exact"` | Linear, Gaussian, `n > p` | The deviance of the best network within the limit |
#' | `"local"` | Linear, Gaussian | A partial correlation that no choice of parents removes |
#' | `"robust"` | Smooth dependence, of any shape | The same search, on residuals from curves |
#'
#' `"exact"` and `"local"` are valid at every sample size. `"exact"` is the more powerful when many
#' nodes exceed the limit. `"robust"` takes numeric, ordered, factor, logical and text columns in
#' any mix. It is approximate and conservative, and has little power in under a few hundred rows,
#' or where a factor has under about 15 rows for each level.
#'
#' With `na.action = na.pass`, `"exact"` tests a limit of one parent after filling the gaps, as
#' [tree_test()] does. It tests a higher limit on the complete rows, and needs those to be three
#' quarters of all the rows.
#'
#' @section When not to trust it:
#' Every method allows for neighbouring rows that are alike, but [related rows][bnsparsity-related]
#' that lie far apart need an `id`. A hidden common cause, measurement noise, or coarsening a number
#' into categories can each add parents among the columns that you recorded.
#'
#' No test of conditional independence is valid for every distribution. `"robust"` allows for smooth
#' curves, and for one jump in the effect of each parent. It can reject a true limit, the more often
#' the larger the sample, if an effect has several jumps or if two parents have sharp features at
#' once. It can also do so if two columns are both computed, non-linearly, from the same two or more
#' others. `vignette("validation")` gives the error rates.
#'
#' `"robust"` sees no dependence between two columns if one numeric parent explains 99% of each, or
#' if several explain 90%. What is left of them could be the error of its curves.
#'
#' A column that is a function of some others adds nothing to them as a parent. So `"robust"` can
#' accept a lower limit than a linear network, or a mixed one of bnlearn's, would need.
#'
#' @section Near copies:
#' `"local"` and `"robust"` let each variable choose its parents from all the others, even if the
#' choices form a cycle. Two columns that are nearly the same can then each be the other's parent,
#' which hides any number of real parents. **`acyclic = TRUE` rules out such cycles.** Its p-value
#' is just as valid, and is never larger. With over 18 variables, cycles are ruled out only within
#' groups of the most closely related ones. `"auto"` does this by itself, within a budget.
#'
#' @section Size:
#' `"exact"` considers every network if the table is small enough for the [exhaustive
#' search][bnsparsity-scores]. In a larger table it searches groups of variables separately, which
#' gives a lower bound on the deviance. The p-value is then still valid, but has less power.
#'
#' The work grows as `p^(k + 1)` for a limit of `k`, and **a test of over 2e10 units of work is
#' refused**. Each of the `p * sum(choose(p - 1, 1:k))` sets of parents is one unit, so the Gaussian
#' methods reach 3,420 variables at `k = 2`, 589 at `k = 3` and 218 at `k = 4`. A set is `n / 2`
#' units for `"local"` with missing values, and for `"robust"` on unordered factors. Otherwise
#' `"robust"` counts it as `15 * n * (k + q)^2` units, with `q` numeric covariates.
#'
#' @inheritParams max_eigen_test
#' @param x A matrix or data frame, one row an observation, or another form listed in
#'   [bnsparsity-input].
#' @param method A string: `"auto"`, `"exact"`, `"local"` or `"robust"`.
#' @param level A number between 0 and 1: the level of the verdict. The result names the variables
#'   at fault, as its `witness`, if the p-value is at most this.
#' @param na.action A function: `na.fail` refuses missing values, `na.pass` uses the incomplete
#'   rows, and `na.omit` drops incomplete rows. See [bnsparsity-input].
#' @param weights `NULL`, or a numeric vector of whole counts, or a formula that names a column of
#'   them: how often each row occurs. See [bnsparsity-input].
#' @param acyclic `NULL`, or a logical: whether the local and robust tests allow no cycle among the
#'   parents. With `NULL` they do so in the default plan of tests, as far as its budget goes, and
#'   not if you name them.
#' @return An `htest`, with the usual `p.value`, `alternative` and `data.name`, and:
#' \item{method}{The title, which names what ran.}
#' \item{statistic}{The `deviance` for `"exact"`, and the partial correlation `r` for `"local"`. For
#'   `"robust"`, and with missing values, it is the `evidence`: minus the logarithm of one pair's
#'   p-value, raised if need be to the value at which the test's p-value is 1. For `"auto"` it
#'   is that of the test that decided.}
#' \item{parameter}{The number of pairs that the limit leaves without an arc or, for `r`, its
#'   degrees of freedom.}
#' \item{complete}{`FALSE` if the statistic is only a lower bound.}
#' \item{witness}{If `"local"` or `"robust"` rejects: the names of some variables that break the
#'   limit in any causal order, since whichever of them comes last needs more parents. No subset of
#'   them would show that at `level`. There is no witness if the test rejects only because of
#'   `acyclic`.}
#' \item{verdict, borderline}{For `"auto"`: `"refuted"`, `"not refuted"` or `"inconclusive"`, and
#'   whether a p-value is near the level.}
#' \item{tests, p.values}{For `"auto"`: a data frame of the tests that ran, as in
#'   [assess_sparsity()], and the p-values of those of this limit.}
#' \item{little.power}{For `"auto"`: why the tests had little power, if even a tree stands.}
#' \item{reason}{Why `"auto"` ran the robust test, if the data called for it.}
#' \item{comparison.rows}{With missing values: the `least`, `mean` and `most` rows in which a pair
#'   and a set of parents are all present. Past 500,000 such sets, `least` and `most` come from a
#'   sample of them.}
#' \item{log.p.value}{For `"auto"` and `"exact"`: the natural logarithm of the p-value.}
#' \item{max_parents}{The limit tested.}
#' \item{n, dropped, left.out, discount}{As in [max_eigen_test()].}
#' @seealso [indegree_bound()] tests each limit in turn. `vignette("methods")` says why these
#'   tests are valid.
#' @examples
#' # Two parents a variable are enough for `swiss`, as far as its 47 rows can tell.
#' parents_test(swiss, max_parents = 2, method = "exact")
#'
#' # In these simulated data X4 has three parents. The limit of two is rejected, and the print
#' # names X4 and its parents.
#' set.seed(1)
#' x <- simulate_data(random_network(6, 3, shape = "families", weight = 1), n = 500)
#' parents_test(x, max_parents = 2, method = "local")
#'
#' # Factors get the robust test. It rejects a tree: survival depends on both class and sex.
#' parents_test(Titanic)
#' @export
parents_test <- function(x, max_parents = 1, method = c("auto", "exact", "local", "robust"), ...,
                         level = 0.05, n = NULL, covariates = NULL, na.action = na.pass,
                         weights = NULL, acyclic = NULL, id = NULL, independent = FALSE) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  check_count(max_parents, "max_parents", most = limits$variables)
  method <- check_choice(method, "method", parents_methods)
  check_probability(level, "level")
  check_acyclic(acyclic, method)
  k <- max_parents[[1]]
  table <- read_data(own_arguments(), parents_needs(method, k))
  if (method == "auto") {
    found <- examine(table, independent)
    result <- planned_parents_fields(found, k, level, acyclic)
  } else {
    found <- examine_rows(table, independent)
    tested <- if (method == "exact") for_exact_test(found$table, k) else found$table
    if (method == "exact") {
      check_complete_rows(tested)
    }
    check_size(rows_for(tested, method), tested, rows_to_test(tested, k))
    result <- run_parents_test(tested, method, k, level, acyclic)
    found$whole[c("n", "dropped")] <- list(table$n - (found$table$n - tested$n), tested$dropped)
  }
  fields <- list(
    alternative = paste0("no ", if (method %in% c("exact", "local")) "linear ",
                         "network with at most ", counted(k, "parent"), " a node fits"),
    method = paste0("Test of at most ", counted(k, "parent"), " a node (", result$search, ")"),
    max_parents = k
  )
  new_result(
    c(
      Filter(Negate(is.null), result[names(result) != "search"]), fields,
      if (method != "exact") comparison_fields(table, k),
      data_fields(found$table, label, found$whole)
    ),
    c("bnsparsity_parents_test", "htest")
  )
}

# The fields of the htest from the plan of tests, which takes the lower limits first.
planned_parents_fields <- function(found, k, level, acyclic) {
  table <- found$table
  test <- if (needs_robust(found)) "robust" else "local"
  if (k > 1) {
    check_work(table, test, k)
  }
  check_size(rows_for(table, test), table, rows_to_test(table, k))
  B <- draws_for(level)
  judged <- list(judge_tree(found, level, B, at_most(1, acyclic = acyclic)))
  judged <- climb_limits(found, judged, level, B, last = k, is_asking = TRUE, acyclic = acyclic)
  limits <- seq_along(judged)
  if (length(judged) < k) {
    own <- judge_above(found, judged, k, level, B, is_asking = TRUE, acyclic = acyclic)
    judged <- c(judged, list(own))
    limits <- c(limits, k)
  }
  own <- judged[[length(judged)]]
  fields <- judged_fields(own)
  tests <- lapply(judged, function(each) tests_table(each$results))
  fields$tests <- cbind(max_parents = rep(limits, vapply(tests, nrow, 0)), do.call(rbind, tests))
  c(fields, list(
    search = judged_title(own), reason = if ("robust" %in% tests_run(own)) reason_for_robust(found),
    witness = if (own$verdict == "refuted") find_witness(found, k, level),
    little.power = why_little_power(found$whole, judged[[1]])
  ))
}
