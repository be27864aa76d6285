#' Assess how many parents the data need, and which algorithm to run
#'
#' The one call to start with. It checks the data, and tests whether they contradict a *tree*: a
#' network in which every variable has at most one parent. It then suggests a limit on the parents,
#' finds the best network within that, and prints what to run next. Columns may be numeric, ordered,
#' factor, logical or text, in any mix. [summary()][summary.bnsparsity_assessment] adds each test
#' and each check, and [plot()][plot.bnsparsity_assessment] shows the network beside what each limit
#' misses.
#'
#' @section What the tests show:
#' The verdict is one of three.
#' * `"refuted"`: the most powerful tests reject a tree, and so do tests that withstand every
#'   problem that the checks found in the data, such as curves or dependent rows, and that hubs
#'   cannot fool.
#' * `"inconclusive"`: only the first of those reject it.
#' * `"not refuted"`: nothing was found. **That is no evidence for a tree.**
#'
#' If the tree is refuted, higher limits are tested too, and `bound` is the fewest parents that some
#' variable must have. It is a lower bound, and does not show that so many are enough. The extra
#' parents can also come from an unmeasured common cause, from measurement noise, or from coarsening
#' a number into categories. [bnsparsity-verdict] has the whole rule, and the checks.
#'
#' @section How far from a tree:
#' The line "A tree" gives a 95% interval for [the share of the dependence that the best tree
#' misses][bnsparsity-missed]. A tree that is not refuted is *shown to be close* if the upper end is
#' at most 10%. Otherwise the line says that these rows do not settle it, and about how many would.
#'
#' @section What is estimated:
#' `suggested` is the limit to set, such as bnlearn's `maxp`. It comes from the bounds, and from how
#' well the best network under each limit predicts held-out rows. **It is an estimate, and no
#' test**, and is often too low in small samples. The code under "Next" in the print gives the
#' result's own `network`.
#'
#' Where the tree is refuted, the print may also say that the network looks sparse under a few
#' [hidden causes][bnsparsity-hidden]. That is an estimate too.
#'
#' @section A raw table:
#' Incomplete rows are used: [bnsparsity-missing] says what that assumes. Identifiers, dates and
#' copies are [left out][bnsparsity-input], and are named in the print. Notes point out near copies,
#' which are correlated at 0.99 or more, copies on another scale, and numbers with a nearly constant
#' sum.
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
#' \item{bound}{The fewest parents that some node needs, given what the checks found.}
#' \item{linear.bound}{The same for a linear Gaussian network, which is the least `maxp` that
#' bnlearn's Gaussian scores need. It takes the rows as independent unless there is an `id`, and is
#' `NA` unless all the columns are numeric.}
#' \item{suggested}{The limit to set.}
#' \item{missed}{A data frame of `max_parents`, and the `estimate`, `lower` end and `upper` end of
#' the share that each misses, with a tree in its first row. `missed.rows` counts the rows behind
#' it. If it is `NULL`, `missed.note` says why.}
#' \item{network, profile}{The best network found within that limit, and the [sparsity_profile()].
#' Either is `NULL` if the table was too large for it.}
#' \item{algorithm}{The algorithm of bnlearn's to use. It is `"structural.em"` with missing values.
#' It is `"chow.liu"` if `suggested` is 1, the columns are of one kind and no arcs are listed.
#' Otherwise it is `"tabu"`. For related rows it is `"best_network"`, since no search of bnlearn's
#' allows for those.}
#' \item{code, search.code}{Strings: the call that runs that algorithm, by way of [bnlearn_data()],
#' and the call of [best_network()]. The second is `NULL` with too few rows.}
#' \item{tests}{A data frame of `test`, `statistic`, `p.value`, `rejects`, whether the test is
#' `decisive` for the verdict, its `level`, its rows `n`, its `method`, and whether it was
#' `adjusted` for related rows. `as.data.frame()` returns it.}
#' \item{checks}{A data frame of `check`, `column`, the neighbour that it was regressed on
#' (`given`), `statistic`, `p.value` and `flagged`.}
#' \item{left.out}{The reason for leaving out each such column, named by the column.}
#' \item{level, n, dropped, data.name}{The level, the rows that were used and dropped, and a name
#' for the data.}
#'
#' [bnsparsity-verdict] lists its further fields.
#' @examples
#' # The tree is refuted: some variable of `swiss` needs two parents.
#' set.seed(1)
#' assessment <- assess_sparsity(swiss)
#' assessment
#' summary(assessment)
#' plot(assessment)
#'
#' # A table of counts is read as its rows. Survival depends on both class and sex.
#' assess_sparsity(Titanic)
#'
#' # Ozone has missing values, whose rows are used. The months are adjusted for.
#' assess_sparsity(airquality, covariates = ~ factor(Month))
#' @export
assess_sparsity <- function(x, ..., level = 0.05, B = 999, n = NULL, covariates = NULL,
                            na.action = na.pass, whitelist = NULL, blacklist = NULL,
                            weights = NULL, independent = FALSE, tiers = NULL, id = NULL) {
  given <- as.list(substitute(list(
    x = x, covariates = covariates, weights = weights, whitelist = whitelist, blacklist = blacklist,
    tiers = tiers, id = id
  )))[-1]
  if (any(c("lags", "time") %in% ...names())) {
    abort("argument", "The tests take no `lags`. To learn a dynamic network, pass them to ",
          "`best_network()`, or to `sparsity_profile()` for the limit on its parents.")
  }
  check_dots_empty(...)
  check_probability(level, "level")
  check_draws(B)
  check_resolution(B, level)
  asked <- own_arguments()
  table <- read_data(asked, search_needs(asked, least_rows = 4))
  lists <- read_arc_lists(whitelist, blacklist, table, tiers)
  fields <- data_fields(table, data_label(given$x), is_brief = TRUE)

  found <- examine(table, independent)
  near_copies <- if (table$has_rows) find_near_copies(table, found$edges)
  near_sum <- nearly_constant_sum(table)
  judged <- judge_tree(found, level, B)
  bounds <- find_bounds(found, judged, level, B)
  tests <- tests_table(c(judged$results, eigenvalue_test(found, level, B)))
  searched <- table_to_search(examine_rows(table, independent, found = found))
  estimated <- estimate_parents(searched, lists, data_fields(searched, data_label(given$x), table),
                                judged$verdict == "refuted")
  missed <- missed_fields(estimated$searched %||% searched,
                          max(estimated$profile$limits$max_parents, bounds$bound, 2),
                          bounds$bound)
  if (!is.null(estimated$profile)) {
    estimated$profile[names(missed)] <- missed
  }
  suggested <- suggest_limit(judged$verdict, bounds, c(estimated, missed),
                             max(required_parents(lists, table)))
  held <- suggested_network(suggested, estimated, lists, searched$rows)
  advice <- recommend(suggested, asked, given, searched, lists, count_causes(estimated$hidden))
  compared <- comparison_fields(table, 1)
  eigenvalue <- tests[tests$test == "eigenvalue", ]
  new_result(
    c(
      list(
        verdict = judged$verdict, algorithm = advice$algorithm, code = advice$code,
        tests = tests, checks = found$checks,
        disagree = isTRUE(eigenvalue$rejects == (judged$verdict == "not refuted")),
        tree = assessed_tree(table, found$edges, fields), witness = tree_witness(found, judged),
        level = level
      ),
      fields[c("n", "dropped", "data.name")],
      bounds,
      missed,
      list(
        discount = mean_discount(found$table), placeholders = advice$placeholders,
        suggested = suggested, profile = estimated$profile,
        network = held$network, search.code = advice$search_code,
        search.repeats = held$repeats,
        search.note = estimated$note, as.counts = isTRUE(found$are_counts),
        has.rows = table$has_rows, p.value = judged$p.value, sorted.by = found$sorted_by,
        if.independent = judge_as_independent(found, at_most(1), judged, level, B),
        borderline = judged$is_borderline,
        has.tiers = length(tiers) > 0, weighted = !is.null(weights),
        hidden = estimated$hidden,
        hidden.code = advice$hidden_code, units = if (has_units(table)) count_units(table),
        hidden.stopped = isTRUE(estimated$are_causes_cut), left.out = table$left_out,
        little.power = why_little_power(table, judged, compared$comparison.rows[["mean"]]),
        near.copies = near_copies, near.sum = near_sum,
        given = given_factors(table)
      ),
      compared
    ),
    "bnsparsity_assessment"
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
