#' Assess how many parents the data need, and which algorithm to run
#'
#' The one call to start with. It checks the data, and prints what its tests show, which limit on
#' the parents it suggests, what a tree would give up, and what to run next. A *tree* gives every
#' variable at most one parent. Columns may be numeric, ordered, factor, logical or text, in any
#' mix. [summary()][summary.bnsparsity_assessment] adds each test and each check.
#'
#' @section A raw table:
#' Incomplete rows are used, taking values as missing at random. Identifiers, names, dates, free
#' text and exact copies are left out, and are named in a message and in the print. A column that
#' one of the lists of arcs names is kept. If a column that was left out affects several others, as
#' a date may, it now acts as a hidden cause: make it a number or a covariate. Notes name near
#' copies (correlated at 0.99 or more), copies on another scale, and numbers with a nearly constant
#' sum.
#'
#' @section What the tests show:
#' **The tree is refuted when the first tests reject it, and so do tests that withstand every
#' problem that the checks found.** If the first tests stand, the verdict is `"not refuted"`, which
#' is no evidence for a tree. If only they reject, it is `"inconclusive"`. A stage's p-value is the
#' least of its tests' p-values, each divided by its share. The verdict's is the largest among the
#' stages that ran.
#'
#' | The numbers | First tests, with their shares of `level` | Confirming tests |
#' |---|---|---|
#' | Over 500 rows | Exact 0.8, local 0.2 | Robust |
#' | Up to 500 rows | Exact 0.8, local 0.2 | Bootstrap 0.5, robust 0.5 |
#' | Up to 100 rows, no curve | Exact 0.8, local 0.2 | Bootstrap 0.8, robust 0.2 |
#' | `n < 2 * p` | Exact, residuals 0.4; local 0.2 | Bootstrap, residuals 0.25; robust 0.5 |
#' | `n <= p` | Residuals 0.8, local 0.2 | Residuals 0.5, robust 0.5 |
#' | None of those can run | Local | Robust |
#' | Under 3 beside factors | Robust | Robust |
#'
#' The tests are those of [tree_test()] and [parents_test()]. The table holds for any data:
#' * **Gaps** are filled from a fitted tree, for all but the robust test. That needs a third of the
#'   rows in each column, and a fifth in each pair.
#' * **Beside factors**, the numbers and the ordered factors' codes are tested given the other
#'   factors, in the rows that have them all if those are three quarters. The robust test, on all
#'   the columns, takes 0.3 of the other tests' shares, except from a bootstrap that has 0.8.
#' * **Near copies** hide nothing from the local and robust tests, which here allow no cycle.
#' * **If only the rows are at fault**, the first tests confirm. Confirming tests leave out repeated
#'   rows, and count dependent rows as fewer. With `id` every test does so, and the test of the
#'   residuals takes one row a unit: see [bnsparsity-related].
#' * **The robust test confirms alone** if slopes change with the covariates, or if a column is
#'   missing throughout one end of another's range.
#'
#' Where only the local and robust tests can run, on under 300 rows or beside a column that is
#' mostly missing, the print says that the tests had little power, and why. Sharp jumps fool the
#' bootstrap, and so can bring a false `"refuted"` in a small sample.
#'
#' Above a refuted tree, `bound` tests 2, 3, ... parents. It takes the robust test if there is a
#' factor or a fault of shape, and otherwise the exact and local tests. With gaps those take the
#' complete rows if they are three quarters, and otherwise the local test runs alone. So a gap or a
#' factor can lower `bound`, although the verdict stands. It is a lower bound, and no upper limit on
#' `maxp`. The extra parents that it shows can also come from an unmeasured common cause, from
#' measurement noise, or from coarsening into categories.
#'
#' @section What is suggested:
#' `suggested` is 1 if the tree is not refuted, unless the estimate of [sparsity_profile()] is above
#' 1 and the tree's loss is above one standard error. Otherwise it is the largest of the bounds and
#' the estimate. An estimate that loses by over two standard errors to a smaller limit gives way to
#' the largest limit that does not. `suggested` is never below what `whitelist` needs.
#' **It is an estimate, and no test.**
#'
#' The search is that of [best_network()], without any repeated rows, and with `transform = "auto"`
#' if a column is skewed or is a factor. The code under "Next" gives the result's own `network`.
#'
#' @section Hidden causes:
#' Where it refutes a tree, it asks whether the network is sparse under a few unmeasured causes, as
#' `best_network(hidden = "auto")` does. That needs 10 to 200 columns that are numbers or ordered,
#' and no unordered factor of over two levels. If it finds causes within its budget, one line says
#' what they leave. **That is an estimate, and no test.** The verdict, the bounds and `suggested`
#' stay about the observed columns. Scores on the causes that are passed back as `covariates` give
#' no valid test.
#'
#' @section The checks:
#' A check flags its worst case at a Bonferroni-adjusted p-value of 0.01. The first six look
#' at each number, given any factors, and at its regression on each neighbour in the Chow-Liu tree.
#' They do not run where the robust test is the only one. The first five are the faults of shape.
#' * **Heavy tails**: excess kurtosis that is significant and above 1.
#' * **Outliers**: Grubbs's test.
#' * **Curvature**: a score test for a cubic in the neighbour's ranks. Heavy tails alone
#'   bend a regression that runs against an edge, so they must then bend it both ways.
#' * **Changing variance**: Glejser's test on the neighbour's ranks, with the same proviso.
#' * **Few distinct values**: at most 10, and at most a third of the rows. Its p-value is 0 or 1.
#' * **Changing slopes**: a regression whose slope or spread changes with the covariates or the
#'   factors.
#' * **Dependent rows**: lag-1 autocorrelation of the residuals along the tree. A time series has
#'   it. A table is exempt if it is counts written out. If it is sorted, or nearly so, by some of
#'   its columns, only what the others show beyond that counts. A column that numbers the rows is
#'   taken for a time.
#' * **Repeated rows**: more than there are rows that differ from another in just one column.
#'
#' The checks can miss a problem, above all in small samples, and cannot run on a
#' covariance matrix. They do not see rows that are related but far apart in the table: pass
#' `id` for those, which takes the place of the last two checks.
#'
#' @section Budgets:
#' Each test, and the search, has a fixed budget of work, which is counted and not timed. The whole
#' takes about a minute on large tables: see `vignette("speed")`. With too many rows a test or the
#' search takes as many as fit, drawn evenly, and is left out if fewer than 100 would fit. The
#' search is also left out if the table has over 1,500 numbers and indicators of levels.
#' A search that spends its budget gives the best
#' network so far, and no profile. The summary says when any of this happened.
#'
#' A logit with thousands of coefficients is left unfitted until `summary()`, `predict()` or another
#' method needs it. Each such call then fits it, and the result keeps that family's columns.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @inheritParams best_network
#' @param na.action A function: `na.pass` uses incomplete rows, `na.omit` drops them, and `na.fail`
#'   refuses them.
#' @param level A number between 0 and 1: the false-alarm rate allowed.
#' @param whitelist,blacklist,tiers `NULL`, or lists of arcs and of tiers as in [best_network()],
#'   for the search and the printed calls. The tests ignore them.
#' @return A list of class `bnsparsity_assessment`:
#' \item{verdict}{`"refuted"`, `"not refuted"` or `"inconclusive"`.}
#' \item{p.value}{Its p-value, or `NA` if no confirming test could run.}
#' \item{little.power}{Why the tests had little power, if the tree stands and that is so.}
#' \item{if.independent}{If it is inconclusive, with faults in the rows: the `verdict` and the
#'   `p.value` under `independent = TRUE`.}
#' \item{bound}{The fewest parents that some node needs, given what the checks found.}
#' \item{linear.bound}{The same for a linear Gaussian network, with the rows taken as independent
#'   unless there is an `id`: the least `maxp` that bnlearn's Gaussian scores need. `NA` unless all
#'   columns are numeric.}
#' \item{untested}{The limit that was not tested, for each bound that ran out of budget or rows.}
#' \item{bound.rows}{The fewest rows that a test for `bound` used, if that was not all of them.}
#' \item{suggested}{The limit to set.}
#' \item{network, profile}{The best network found within it, and the [sparsity_profile()]. Either is
#'   `NULL` if it was left out.}
#' \item{search.note}{Why either was left out, which rows the search used, or that it stopped
#'   early.}
#' \item{algorithm}{`"structural.em"` with missing values; `"chow.liu"` if `suggested` is 1, the
#'   columns are of one kind and there are no lists; and otherwise `"tabu"`. With `id` it is
#'   `"best_network"`, since no search of bnlearn's allows for units, and `code` converts ours.}
#' \item{code}{A string: the call of bnlearn's own search, by way of [bnlearn_data()]. Where the
#'   data have no name, as in a pipe, it calls them `x`; and for a covariance matrix, `rows`.}
#' \item{search.code}{The same for the call of [best_network()], or `NULL` with too few rows.}
#' \item{search.repeats}{Whether that call, after `set.seed(1)`, gives `network`. It does not if
#'   the search here took fewer rows, or stopped at its budget.}
#' \item{hidden.stopped}{Whether the look for hidden causes ran out of budget.}
#' \item{hidden, hidden.code}{The network under the hidden causes that were found, and the call
#'   that fits that many. Both are `NULL` if there are none.}
#' \item{placeholders}{What any stand-in names in those calls, such as `x`, stand for.}
#' \item{tests}{A data frame of `test`, `statistic`, `p.value`, `rejects`, whether the test is
#'   `decisive` under the rule, its `level` and its rows `n`. `as.data.frame()` returns it.}
#' \item{checks}{A data frame of `check`, `column`, the neighbour it was regressed on
#'   (`given`), `statistic`, `p.value` and `flagged`.}
#' \item{given}{The factors that the numbers were tested given, if they were.}
#' \item{left.out}{The reason for leaving out each such column, named by the column.}
#' \item{near.copies}{A data frame of the pairs `from` and `to`, their `correlation`, and whether
#'   they have the `same.ranks`.}
#' \item{near.sum}{The names of any numbers whose sum is nearly constant.}
#' \item{discount}{What dependent rows divide a pair's sample size by, on average, and otherwise 1.}
#' \item{units, likely.id}{With `id`, the number of units. Without it, any column that looks like a
#'   unit's label.}
#' \item{sorted.by}{The columns that the table is sorted by, if those explain its order.}
#' \item{as.counts, weighted, has.rows}{Whether the rows were taken as counts written out, whether
#'   they had `weights`, and whether there were rows at all.}
#' \item{disagree}{Whether [max_eigen_test()] and the first tests disagree.}
#' \item{tree, witness}{The [chow_liu()] tree, and any witness from [tree_test()]. With a factor or
#'   missing values, the tree is on normal scores and Cramer's V, and has no likelihood.}
#' \item{level}{The level used.}
#' \item{comparison.rows}{As in [parents_test()], for the tree.}
#' \item{n, dropped, data.name}{As in [max_eigen_test()].}
#'
#' `plot()` shows the network beside the profile.
#' @examples
#' set.seed(1)
#' assessment <- assess_sparsity(swiss)
#' assessment
#' summary(assessment)
#' plot(assessment)
#'
#' assess_sparsity(Titanic)
#' assess_sparsity(airquality, covariates = ~ factor(Month))
#' @export
assess_sparsity <- function(x, ..., level = 0.05, B = 999, n = NULL, covariates = NULL,
                            na.action = na.pass, whitelist = NULL, blacklist = NULL,
                            weights = NULL, independent = FALSE, tiers = NULL, id = NULL) {
  given <- as.list(substitute(list(
    x = x, covariates = covariates, weights = weights, whitelist = whitelist, blacklist = blacklist,
    tiers = tiers, id = id
  )))[-1]
  if ("lags" %in% ...names()) {
    abort("argument", "The tests take no `lags`. To learn a dynamic network, pass them to ",
          "`best_network()`, or to `sparsity_profile()` for the limit on its parents.")
  }
  check_dots_empty(...)
  check_probability(level, "level")
  check_draws(B)
  check_resolution(B, level)
  check_relations(id, 0, independent, n, weights)
  wanted <- assessment_needs(whitelist, blacklist, tiers)
  table <- read_data(x, wanted, n = n, covariates = covariates, na.action = na.action,
                     weights = weights, id = id)
  table <- with_discounts(with_variables(table, environment()))
  table <- with_numbers(table)
  lists <- read_arc_lists(whitelist, blacklist, table, tiers)
  fields <- data_fields(table, data_label(given$x))

  found <- diagnose(table, independent || isTRUE(table$counted))
  near_copies <- if (table$has_rows) find_near_copies(table, found$edges)
  near_sum <- nearly_constant_sum(table)
  judged <- judge_tree(table, found, level, B)
  tests <- tests_table(c(judged$results, eigenvalue_test(table, level, B)))
  bounds <- find_bounds(table, found, judged$verdict, level)
  estimated <- estimate_parents(found$table, lists, fields, judged$verdict == "refuted")
  suggested <- suggest_limit(judged$verdict, bounds, estimated, max(required_parents(lists, table)))
  table$distinct_rows <- rows_if_distinct(mget(names(given)), table, found$table)
  held <- suggested_network(suggested, estimated, lists, table$distinct_rows %||% table$rows)
  advice <- recommend(suggested, mget(names(given)), given, table, lists,
                      count_causes(estimated$hidden), independent)
  compared <- comparison_fields(table, 1)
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
        discount = mean_discount(found$serial), placeholders = advice$placeholders,
        suggested = suggested, profile = estimated$profile,
        network = held$network, search.code = advice$search_code,
        search.repeats = held$repeats,
        search.note = estimated$note, as.counts = isTRUE(found$are_counts),
        has.rows = table$has_rows, p.value = judged$p.value, sorted.by = found$sorted_by,
        if.independent = judge_as_independent(table, found, judged, level, B),
        weighted = isTRUE(table$weighted), hidden = estimated$hidden,
        hidden.code = advice$hidden_code, units = if (has_units(table)) count_units(table),
        likely.id = if (is_unexplained(table, independent)) likely_id(table),
        hidden.stopped = isTRUE(estimated$are_causes_cut), left.out = table[["left_out"]],
        little.power = why_little_power(table, judged, compared$comparison.rows[["mean"]]),
        near.copies = near_copies, near.sum = near_sum,
        given = table[["numbers"]]$given_factors
      ),
      compared
    ),
    class = "bnsparsity_assessment"
  )
}

# A column that one of the lists names is never left out.
assessment_needs <- function(...) {
  names_in <- function(x) if (is.list(x)) unlist(lapply(x, names_in)) else as.character(x)
  utils::modifyList(parents_needs("auto"), list(tidies = TRUE, kept = names_in(list(...))))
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
