#' Which tests run, and how they reach a verdict
#'
#' By default, [assess_sparsity()], [tree_test()], [parents_test()], [indegree_bound()] and
#' [graph_test()] follow one plan of tests, so on one table they agree. The plan has up to three
#' stages, and a hypothesis is `"refuted"` only if every stage rejects it. It is `"not refuted"` if
#' the first stage does not, and `"inconclusive"` if a later one does not.
#'
#' 1. The *first tests* are the most powerful. Most assume linear Gaussian data.
#' 2. If the checks below find a problem, *confirming tests* run that withstand it. A higher limit
#'    or a graph goes straight to those.
#' 3. In a small table, the *sign-flip test* or the robust test must reject as well.
#'
#' The tests of a stage each take a share of `level`. A stage's p-value is the least of its tests'
#' p-values, each divided by its share. The result's p-value is the largest of the stages'.
#'
#' | Your data | A tree: first tests | A tree: confirming tests | A higher limit, or a graph |
#' |---|---|---|---|
#' | Over 500 rows | Exact 0.8, local 0.2 | Robust | Exact 0.5, local 0.5 |
#' | Up to 500 rows | As above | Bootstrap 0.5, robust 0.5 | As above |
#' | Up to 100 rows | As above | Bootstrap 0.8, robust 0.2 | As above |
#' | `n < 2p` | Exact, residuals 0.4; local 0.2 | Bootstrap, residuals 0.25; robust 0.5 | As above |
#' | `n <= p` | Residuals 0.8, local 0.2 | Residuals 0.5, robust 0.5 | Local |
#' | Gaps that cannot be filled | Local | Robust | Local |
#' | A fault of shape | By its size | By its size | Robust |
#' | Factors, and three numbers or more | By its size, and robust 0.3 | By its size | Robust |
#' | Factors, and fewer numbers | Robust | Robust | Robust |
#'
#' [tree_test()] and [parents_test()] describe those tests. The table holds for any data:
#' * **Missing values** are [filled from the hypothesis][bnsparsity-missing].
#' * **Beside factors**, a tree is tested on the numbers and the codes of the ordered factors, given
#'   the other factors. That takes the rows that have all those factors, if they are three quarters
#'   of the rows. The robust test runs on all the columns. To make room for it the other shares are
#'   multiplied by 0.7, except those that confirm in up to 100 rows.
#' * **Related rows** count as fewer, and repeated ones are left out. Without `id`, the first tests
#'   of a tree take the rows as they are, and run again to confirm if nothing else is wrong. The
#'   test of the residuals takes one row from each unit, or a thinned series. See
#'   [bnsparsity-related].
#' * **Near copies** of a column hide nothing from the local and robust tests, which allow no cycle
#'   among the parents as far as their budget goes.
#' * **The robust test confirms alone** if slopes change with the covariates, or if a column is
#'   missing throughout one end of another's range.
#' * **The exact test runs alone** on a higher limit if it can search every network. It does not run
#'   on a graph with unmeasured nodes.
#'
#' The print of an assessment says when the tests had little power. That is where only the local and
#' robust tests can run, and there are under 300 rows, or a column is mostly missing, or factors of
#' ten or more levels leave under 15 rows for each pair of levels.
#'
#' @section Hubs and strong edges:
#' Any error in the fit of a parent's curve is left in all its children, and so looks like a second
#' parent. It does so most where a hub has many children, or where edges are very strong. In few
#' rows the checks can miss such a curve. So the third stage runs wherever the rows are worth up to
#' 500 independent ones, or twice the number of columns, unless the robust test alone has decided.
#'
#' Its sign-flip test, `"flips"` in the results, fits a curve and a step along each edge, and asks
#' whether the residuals are still correlated. Residuals count for less the stronger their edge is,
#' and for nothing if the parents leave under about `1.7 / n` of the variance. A small table of very
#' strongly related columns, such as `longley`, is therefore inconclusive.
#'
#' This stage can only undo a rejection, so its two tests each get the whole level. In under 100
#' rows the sign-flip test is conservative, and gets up to four times that. For a higher limit it
#' does so in under 200. `vignette("validation")` has the error rates of the whole plan.
#'
#' @section Near the level:
#' The plan's random draws have a seed of their own, so [set.seed()] changes no verdict. If a
#' simulated p-value comes near its level, up to ten times `B` resamples or 101 fills are drawn. A
#' verdict is called *borderline* if a stage's p-value is within a factor of 1.5 of `level`. A small
#' change to the data can then turn it.
#'
#' @section The checks:
#' Each check flags its worst case at a Bonferroni-adjusted p-value of 0.01. The first six look at
#' each number, given any factors, and at its regression on each of its neighbours in the Chow-Liu
#' tree. They do not run where the robust test is the only one. The first five are called *faults of
#' shape*.
#' * **Heavy tails**: the excess kurtosis is significant, and above 1.
#' * **Outliers**: Grubbs's test rejects.
#' * **Curvature**: a score test finds a cubic in the neighbour's ranks. Heavy tails alone bend a
#'   regression that runs against an arc, so with those it must be curved in both directions.
#' * **Changing variance**: Glejser's test on the neighbour's ranks rejects, with the same proviso.
#' * **Few distinct values**: there are at most 10, and at most a third as many as rows. The p-value
#'   is 0 or 1.
#' * **Changing slopes**: a regression's slope or spread changes with the covariates or the factors.
#' * **Dependent rows**: the residuals along the tree are autocorrelated at lag 1, as in a time
#'   series. Counts that were written out as rows are exempt. If the table is sorted, or nearly so,
#'   by some of its columns, only what the other columns show beyond that counts. A column that
#'   numbers the rows is taken for a time. It is flagged too if two numbers' autocorrelations rise
#'   again at a lag of up to 60, as they do with seasons.
#' * **Repeated rows**: more rows are exact repeats than differ from another row in just one column.
#'
#' The checks can miss a problem, above all in small samples, and cannot run on a covariance matrix.
#' They do not see related rows that lie far apart in the table. Pass `id` for those, which takes
#' the place of the last two checks.
#'
#' @section The bound:
#' Once the tree is refuted, the limits 2, 3 and so on are tested in turn, and `bound` is the first
#' that is not refuted. No limit is refuted unless all the lower ones are. The robust test has less
#' power than the others, so a factor can lower `bound`, although the verdict stands.
#'
#' @section The suggested limit:
#' The *estimate* is the most parents that a node has in the best network, as in
#' [sparsity_profile()]. If it predicts held-out rows worse than a smaller limit does, by over two
#' standard errors, it gives way to the largest limit that does not. `suggested` is the largest of
#' that estimate and the two bounds. `linear.bound` does not count if the search saw signs of
#' curves, ranked a column or discounted the rows.
#'
#' If the tree is not refuted, `suggested` is 1, unless the estimate is above 1 and the tree
#' predicts worse by over one standard error, or is estimated to miss over a tenth. It is never
#' below what `whitelist` needs.
#'
#' The search is that of [best_network()].
#'
#' @section Large tables:
#' Each test, and the search, has a fixed budget of work. Work is counted and not timed, so the
#' result is the same on every machine. The whole takes about a minute on large tables: see
#' `vignette("speed")`. The summary says if any of the following happened.
#' * With too many rows, a test or the search takes as many as fit, spread evenly. It is left out if
#'   fewer than 100 would fit.
#' * The search is left out if the table has over 1,500 numbers and indicators of levels.
#' * A search that spends its budget gives the best network so far, and no profile.
#' * Where curves or logits make the search dear, the profile's folds take every parent as a line.
#'
#' A logit with thousands of coefficients is left unfitted until `summary()`, `predict()` or another
#' method needs it. So is the fit of factors to their gaps. The result then keeps the columns that
#' this needs, and each such call fits them anew.
#'
#' @section Further fields of the result:
#' Besides those that [assess_sparsity()] lists, it has these. On the tests:
#' * `borderline`: whether the verdict is borderline.
#' * `little.power`: why the tests had little power, if the tree stands and that is so.
#' * `if.independent`: if it is inconclusive because of repeated or dependent rows, the `verdict`
#'   and the `p.value` under `independent = TRUE`.
#' * `untested`: for each bound that ran out of budget or of rows, the limit that was not tested.
#' * `bound.rows`: the fewest rows that a test for `bound` used, if that was not all of them.
#' * `given`: the factors that the numbers were tested given, if they were.
#' * `disagree`: whether [max_eigen_test()] and the first tests disagree.
#' * `tree` and `witness`: the [chow_liu()] tree, and any witness from [tree_test()]. With a factor
#'   or missing values, the tree is on normal scores and Cramer's V, and has no likelihood.
#' * `comparison.rows`: as in [parents_test()], for the tree.
#'
#' On the search:
#' * `search.note`: why the network or the profile was left out, which rows the search used, or that
#'   it stopped early.
#' * `search.repeats`: whether `search.code`, after `set.seed(1)`, gives `network`. It does not if
#'   the search here took fewer rows, or stopped at its budget.
#' * `hidden` and `hidden.code`: the network under the hidden causes that were found, and the call
#'   that fits that many. Both are `NULL` if there are none. `hidden.stopped` says whether that
#'   search ran out of budget.
#' * `placeholders`: what any stand-in names in the calls stand for. Data with no name, as in a
#'   pipe, are called `x`, and the rows behind a covariance matrix are called `rows`.
#'
#' On the data:
#' * `near.copies`: a data frame of the pairs `from` and `to`, their `correlation`, and whether they
#'   have the `same.ranks`.
#' * `near.sum`: the names of any numbers whose sum is nearly constant.
#' * `discount`: what dependent rows divide a pair's sample size by, on average. Otherwise it is 1.
#' * `units`: with `id`, the number of units.
#' * `sorted.by`: the columns that the table is sorted by, if those explain its order.
#' * `as.counts`, `weighted` and `has.rows`: whether the rows were taken as counts written out,
#'   whether they had `weights`, and whether there were rows at all.
#'
#' @name bnsparsity-verdict
NULL
