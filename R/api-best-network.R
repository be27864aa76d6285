#' The best network within a limit on the parents
#'
#' Finds the network with the highest score among those that give no node more than `max_parents`
#' parents. It takes any number of columns, of any kind that [assess_sparsity()] takes. It returns
#' a network whether or not the limit is right: [sparsity_profile()] says what a limit costs, and
#' [arc_stability()] which arcs would survive another sample. For repeated measures and time series,
#' see [bnsparsity-related].
#'
#' A score is a measure of fit less a penalty for size. With `n` rows and `p` columns:
#'
#' | `score` | Fit | Penalty |
#' |---|---|---|
#' | `"loglik"` | Log-likelihood | None, so nodes take as many parents as they may |
#' | `"bic"` | The same | `log(n) / 2` a parameter |
#' | `"ebic"` | The same | That, and `2 * log(p)` an arc |
#' | `"dirichlet"` | Log marginal likelihood of the counts | `log(p)` an arc |
#' | `"qnml"` | Log-likelihood | A term that depends on the size of each table of counts |
#'
#' The default is `"dirichlet"` for complete factors with no `id`, and `"ebic"` for anything else.
#' The last two are for such factors alone.
#' **`"qnml"` draws arcs among independent factors** whose levels
#' are about equally common, as after cutting at quantiles.
#'
#' On factors the other scores are bnlearn's of the same names. On numbers its `"bic-g"` and
#' `"ebic-g"` differ slightly, since it estimates each variance on its degrees of freedom.
#'
#' @section Directions and causes:
#' Networks with the same edges and the same colliders (`a -> c <- b`, with no edge between `a` and
#' `b`) are *equivalent*: they state the same independences, so data cannot tell them apart. One of
#' them is returned. An arc is `directed` if every equivalent network that obeys the lists has it.
#'
#' **Even a directed arc is causal only if there is no hidden common cause.** And the best network
#' is the one that scores highest on this sample, which need not be the true one.
#'
#' @section When no network scores higher:
#' Without `lags`, the search is exhaustive, and `complete` is `TRUE`, in these cases:
#' * With one parent a node and no lists, for any number of columns, except under `"dirichlet"`.
#' * For up to 21 numeric columns, or up to 25 with up to 5 parents.
#' * For other tables, within the same sizes, if scoring every set of parents takes a few seconds
#'   and there is no second pass. With 5,000 rows of factors that is 11 columns under no limit, or
#'   22 with 3 parents.
#'
#' Elsewhere it is a local search over the orders of the nodes, with `restarts`. That follows
#' [set.seed()], and neither the clock nor the number of threads changes it.
#'
#' @section Factors among numbers:
#' Logical and text columns count as factors. Beside numbers, a factor is scored through its
#' indicators, as in a linear model with no interactions. Its levels of under 5 rows are pooled.
#' Covariates are regressed out of every
#' column or, if all are factors, are parents of every node that do not count towards the limit.
#'
#' A second pass then searches again near that network, with a multinomial logit for each factor.
#' It needs nine rows in ten to be complete, and reads only those. It removes edges between factors
#' that share a strong numeric cause, and finds better directions. Those rest on the model's form,
#' so `directed` ignores them. **For an arc that cannot be, such as one into age or sex, use
#' `tiers`.** Both passes miss strong interactions.
#'
#' @section Ordered factors:
#' An ordered factor is one column of normal scores (see below), unless its indicators pay for
#' themselves beside some other column, as under a U-shaped effect. The result names such columns in
#' `transformed`. Complete factors are still scored by their counts if you name a `score`, or if
#' those columns have under half of all the levels. With over 100 levels it is taken as a number.
#'
#' @section Skewed numbers:
#' With `transform = "auto"` each number is taken either as it is, or by its ranks: whichever the
#' other columns explain better. By its ranks means as its *normal scores*,
#' `qnorm(rank(x) / (n + 1))`. The result names those columns in `transformed`, and their weights,
#' intercepts and `sd` are then in units of those scores. **Use it for skewed columns**: without it,
#' two outliers that meet in one row can make an arc, and so can two rare 1s among 0s. Unless you
#' give `transform`, a warning names such columns.
#'
#' No scale restores values that were under a detection limit. They still act on their children, as
#' a hidden common cause does, so many of them can give false edges.
#'
#' @section Missing values:
#' With `na.action = na.pass`, the covariances are estimated from all the rows by the EM algorithm,
#' with a warning if it does not converge. Each family is judged on the rows that inform it, so gaps
#' elsewhere cost an edge between complete columns nothing. Factors are then scored through their
#' indicators, as above. It assumes that being missing does not depend on the missing value.
#' [predict()][predict.bnsparsity_network] says how the weights are then fitted.
#'
#' A column with very few values gets no arcs. Its neighbours can then be joined across it.
#'
#' @section Hidden causes:
#' A batch, or a mixture of cells, acts on many columns at once, and makes a sparse network look
#' dense. With `hidden`, each node is a linear function of its parents and of that many unmeasured
#' causes, which are independent standard normals. The search is then a local one, under `"ebic"` or
#' `"bic"`.
#'
#' `"auto"` takes the number with the best score, up to 20, and may take none. Where there are rows,
#' it must also predict held-out ones as well as fewer causes do. For skewed columns, add
#' `transform = "auto"`. Without that it takes no more causes than it would with it.
#'
#' **The number is an estimate, and no test.** A cause that is weak, or acts on a quarter of the
#' columns or fewer, is often missed. And a network in which every node has several parents can pass
#' for a sparser one under a cause, above all in few rows. `vignette("validation")` measures both.
#'
#' `predict(network, x, type = "hidden")` gives each row's scores on the causes, to plot against a
#' batch or a date. **Scores that are passed back as `covariates` give no valid test**, since they
#' were made from the same columns. If they match something that you measured, pass that.
#'
#' Ordered factors enter as their normal scores, and factors of two levels as numbers. Pass other
#' factors as `covariates`. A cause needs five rows, and the causes and a tree together may have no
#' more parameters than there are correlations.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param max_parents A whole number, or `Inf`: the most parents that a node may have. `Inf` stops
#'   at `n / log(n)`, since a node with nearly as many parents as rows fits anything.
#' @param score A string: `"ebic"`, `"bic"`, `"loglik"`, `"qnml"` or `"dirichlet"`.
#' @param whitelist,blacklist `NULL`, or a character matrix or data frame with the columns from and
#'   to, or two names for one arc: the arcs that the network must have, and may not have. Columns
#'   that are named `from` and `to` may come in either order. As in bnlearn, each row is one
#'   direction, and an arc in both lists is required.
#' @param tiers `NULL`, or a list of character vectors, such as `list(c("sex", "age"), ".", "y")`.
#'   No arc runs into an earlier tier, unless `whitelist` has it. `"."` stands for the other
#'   columns, which otherwise come last.
#' @param restarts `NULL`, or a whole number: how often the local search starts again, from a shaken
#'   copy of its best order. `NULL` takes fewer the larger the problem.
#' @param na.action A function: `na.fail` refuses missing values, `na.pass` uses every value that is
#'   present, and `na.omit` drops incomplete rows and reports how many.
#' @param transform A string: `"none"` or `"auto"`, as in the section on skewed numbers of
#'   [best_network()]. The default is `"auto"` if a column is a factor, and otherwise `"none"`.
#' @param hidden A whole number, or `"auto"`: how many hidden causes to fit beside the arcs, as in
#'   the section on those of [best_network()].
#' @param id `NULL`, a formula that names one column, as `~ subject` does, or a vector: each row's
#'   unit. That column is then no node. See [bnsparsity-related].
#' @param lags A whole number: how many earlier rows a row may depend on. See [bnsparsity-related].
#' @param independent `TRUE` or `FALSE`: whether you know the rows to be independent units. `TRUE`
#'   skips the checks of related and repeated rows, as counted rows do.
#' @return A `bnsparsity_network`, which is a fitted model: see
#'   [summary()][summary.bnsparsity_network], [predict()][predict.bnsparsity_network] and its
#'   [other methods][network-methods]. For numeric columns it is as
#'   from [as_network()]: `weights`, `intercept` and `sd` are each node's regression on its parents,
#'   as [lm()] gives them. Intercepts are for average covariates, and 0 for a covariance matrix.
#'   Otherwise `weights` is 1 for each arc, and `factors` names the columns that are not numeric.
#'   Either has:
#' \item{nodes, arcs}{The names of the columns, and a data frame of `from`, `to` and `weight`.}
#' \item{score}{The score, named by its kind.}
#' \item{complete}{Whether it is certain that no network within `limit` and the lists scores
#'   higher.}
#' \item{stopped}{Whether the search ran out of its budget, which only [assess_sparsity()] sets.}
#' \item{max_parents, limit}{The limit that was asked for, and the one that the data allowed.}
#' \item{evidence}{A data frame of the arcs: `from`, `to`, the `gain` that the score would lose
#'   without each, and whether the lists have `fixed` its direction.}
#' \item{families, recipe}{Each node's fitted distribution, and how the rows were read. What they
#'   hold is private, and may change in any release. Use `coef()` and the other methods.}
#' \item{transformed}{The names of the columns that were taken by their ranks.}
#' \item{hidden}{If `hidden` was not 0, a list. `number` counts the causes. `loadings` has each
#'   cause's direct effect on each node, in units of the node's standard deviation, which is in
#'   `scales`. They are in the varimax rotation, since the data fit every rotation alike, and they
#'   change with the direction of an arc, even one that the data cannot tell. `explained` is
#'   each cause's share of the nodes' standardised variance, with what it passes along the arcs.
#'   `tried` has a row for each number of `causes`: its `score`, `arcs` and `max_parents`. Where a
#'   number was checked, `held_out` is what it gains in a held-out row's log-likelihood, and
#'   `observed` names a column that one of its causes merely stands for, which rules it out.
#'   `log_likelihood` is for `logLik()`.}
#' \item{units}{With `id`, the number of units, if there are five or more.}
#' \item{series}{With `lags`, a list: their number, the columns that are `lagged`, those that are
#'   `fixed` within units or otherwise `known` in advance, the column that `id` named, and whether
#'   the rows were `in_units`.}
#' \item{constant, unscored}{The names of columns that can get no arcs: constant ones, and those of
#'   which nothing is left once rare levels are pooled and the covariates are regressed out.}
#' \item{n, dropped, data.name}{As in [max_eigen_test()].}
#' @references Silander, T. and Myllymaki, P. (2006). A simple approach for finding the globally
#'   optimal Bayesian network structure. *Uncertainty in Artificial Intelligence* 22.
#' @seealso `vignette("methods")` has the searches and the scores.
#' @examples
#' network <- best_network(swiss, max_parents = 2, score = "bic")
#' network
#' plot(network)
#'
#' set.seed(1)
#' summary(best_network(ToothGrowth, tiers = list(".", "len")))
#' best_network(airquality, na.action = na.pass, transform = "auto")
#'
#' # A batch effect on every node of a simulated tree
#' set.seed(1)
#' batch <- rep(0:1, 250)
#' x <- simulate_data(random_network(20, 1), 500) + 2 * batch
#' under_causes <- best_network(x, hidden = "auto")
#' plot(under_causes)
#' boxplot(predict(under_causes, x, type = "hidden")[, 1] ~ batch, ylab = "H1")
#' @export
best_network <- function(x, max_parents = Inf,
                         score = c("ebic", "bic", "loglik", "qnml", "dirichlet"), ...,
                         whitelist = NULL, blacklist = NULL, restarts = NULL, n = NULL,
                         covariates = NULL, weights = NULL, na.action = na.fail,
                         transform = c("none", "auto"), tiers = NULL, hidden = 0,
                         id = NULL, lags = 0, independent = FALSE) {
  check_dots_empty(...)
  check_limit(max_parents)
  least_rows <- function(table) {
    if (is.finite(max_parents) && is_numeric_table(table)) min(max_parents, table$p - 1) + 2 else 4
  }
  problem <- read_problem(own_arguments(), data_label(substitute(x)), least_rows)
  searched <- search_problem(problem, function(table) {
    search_plan(table, problem$lists, max_parents, score,
                choose_transform(transform, problem$table), restarts)
  })
  network <- found_networks(searched, problem$fields, max_parents)[[1]]
  warn_of_learned(problem, network)
  network
}
