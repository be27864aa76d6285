#' Scores, and how the search uses them
#'
#' [best_network()] and the other searches look for the network with the highest score. A score is a
#' measure of fit, less a penalty for the network's size. With `n` rows and `p` columns:
#'
#' | `score` | Fit | Penalty |
#' |---|---|---|
#' | `"loglik"` | Log-likelihood | None, so nodes take as many parents as they may |
#' | `"bic"` | Log-likelihood | `log(n) / 2` for each parameter |
#' | `"ebic"` | Log-likelihood | That of the BIC, and `2 * log(p)` for each arc |
#' | `"dirichlet"` | Log marginal likelihood of the counts | `log(p)` for each arc |
#' | `"qnml"` | Log-likelihood | A term that depends on the size of each table of counts |
#'
#' The last two are only for tables of factors with no missing values. For those the
#' default is `"dirichlet"`, and for any other table it is `"ebic"`. **`"qnml"` draws arcs among
#' independent factors** whose levels are about equally common, as they are after cutting a number
#' at its quantiles.
#'
#' On factors, all but `"dirichlet"` are bnlearn's scores of the same names. On numbers, bnlearn's
#' `"bic-g"` and `"ebic-g"` differ slightly from ours, since it divides each sum of squares by its
#' degrees of freedom.
#'
#' @section When the result is certainly the best:
#' Without `lags` or a second pass (see below), the search is exhaustive in these cases, and the
#' result's `complete` is then `TRUE`.
#' * Each node may have one parent, there is no whitelist or blacklist, and the score is not
#'   `"dirichlet"`. There may be any number of columns.
#' * There are up to 21 numeric columns, or up to 25 with a limit of 5 parents.
#' * Any other table is within those sizes, and takes only a few
#'   seconds to score every set of parents. With 5,000 rows of factors, that is 11 columns under no
#'   limit, or 22 under a limit of 3 parents.
#'
#' Otherwise it is a local search over the orders of the nodes, which starts again `restarts` times.
#' Its result follows [set.seed()], and depends neither on the clock nor on the number of threads.
#'
#' @section Curves and interactions:
#' A first pass takes every node as linear in its parents. Its residuals are then screened against
#' curves of all the other columns, and against the products of pairs. If anything shows, a *second
#' pass* searches again. There a parent is a line unless its curve pays for its parameters, two
#' parents may interact, and a number's noise may be skewed or change its spread. Among factors
#' alone, the screen looks for pairs of parents that tell only together.
#'
#' No curve is exact, and in many rows its misfit would buy false arcs. So an arc near a curve costs
#' more, by up to 0.01 a row, and a weak one there is missed. **Directions come from Markov
#' equivalence and the lists alone.** The shapes prefer a direction too, but on real data it is
#' often the wrong one.
#'
#' The second pass reads the complete rows. It needs two thirds of them, or nine in ten if the gaps
#' follow other columns. It does not run under hidden causes, nor for the folds and halves of very
#' large tables with factors. The print then says that every parent was taken as a line.
#' `transform = "none"` asks for that plain linear network, as bnlearn has it.
#'
#' @section Factors beside numbers:
#' Logical and text columns count as factors. In a table that also has numbers, a factor is scored
#' through its indicator columns, as in a linear model. Its levels with fewer
#' than 5 rows are pooled. Covariates are regressed out of every column. If all the columns and
#' covariates are factors, the covariates are instead parents of every node, and do not count
#' towards the limit.
#'
#' If nine rows in ten are complete, the second pass then always runs, with a multinomial logit for
#' each factor. That removes false edges between factors that share a strong numeric cause. **To
#' rule out an arc that cannot be, such as one into age or sex, use `tiers`.**
#'
#' @section Skewed numbers:
#' By default, a number that is far from normal is taken either as it is or by its ranks, whichever
#' the other columns explain better. By its ranks means as its *normal scores*, `qnorm(rank(x) / (n
#' + 1))`. Otherwise two outliers that meet in one row can make an arc, and so can two rare 1s among
#' 0s. The result names those columns in `transformed`. Their weights, intercepts and `sd` are then
#' in units of those scores.
#'
#' No scale restores values that were under a detection limit. They still act on their children, as
#' a hidden common cause does, so many of them can give false edges.
#'
#' @section Ordered factors:
#' An ordered factor is usually scored as one column of normal scores, and is then listed in
#' `transformed`. It keeps an indicator for each level if that fits some other column better by more
#' than the extra parameters cost, as under a U-shaped effect. One with over 100 levels is taken as
#' a number.
#'
#' A table of factors with no missing values is scored by its counts instead, whatever their order,
#' in two cases. One is that you name a `score`. The other is that the table is mostly unordered.
#' To judge that, we add up the numbers of levels of the factors that suit normal scores, and ask
#' whether the sum is under half of that over all the factors.
#'
#' @seealso `vignette("methods")` has the formulas.
#' @name bnsparsity-scores
NULL

#' Missing values
#'
#' A value is missing if [is.na()] says so, as it does for the codes that SPSS files declare, or if
#' it is blank text. Rows and columns that are wholly empty are dropped, with a message.
#'
#' `na.action = na.pass` uses the incomplete rows, and is the default wherever a method can.
#' `na.omit` keeps the complete rows, and is the only way for a method that is not listed below.
#' **Do not fill values in yourself.** Means, modes or a level for "missing" make the tests refute
#' true networks.
#'
#' @section What is assumed:
#' Values are *missing at random* if whether one is missing depends only on values that are there.
#' They are *missing completely at random* if it depends on no value at all. Neither holds if, say,
#' the highest incomes are the ones that go unreported.
#'
#' | Method | How it uses incomplete rows | Values must be missing |
#' |---|---|---|
#' | The searches, and the fit of a network | By the EM algorithm | At random |
#' | The default tests, and [tree_test()] | They fill the gaps from the hypothesis | At random |
#' | `"local"` and `"robust"`, if named | Each pair takes its own rows | Completely at random |
#' | Anything under `na.omit` | It does not | Completely at random |
#'
#' A pair's rows must also have the columns that it is tested given. Gaps that follow a sum of
#' columns, or a child of two, select those rows and can make the pair dependent there. So where
#' gaps follow other columns, a default test of pairs must reject on filled rows too. The fills are
#' from a linear model of the normal scores. Where that does not fit a child of several parents,
#' [graph_test()] lets no pair with gaps above that child refute the graph. Such a pair gets the
#' p-value 1, and the verdict may be "inconclusive".
#'
#' @section In a test:
#' Filling the gaps needs a third of the rows in each column, and a fifth in each pair of columns. A
#' column that is nearly all missing weakens the whole test: it could be any node's parent, and
#' leaves few rows to show that it is not.
#'
#' @section In a search:
#' The covariances are estimated from all the rows, with a warning if the EM algorithm does not
#' converge. Factors are scored through their indicators, as they are [beside
#' numbers][bnsparsity-scores]. Each node is judged on the rows that inform it and its parents, so
#' gaps elsewhere do not weaken an edge between two complete columns. A column with very few values
#' gets no arcs, and its neighbours may then be joined to each other.
#'
#' @section In the fit of a network:
#' Every node's distribution is fitted to all the rows, and its standard errors and intervals allow
#' for the gaps. For a number, gaps that follow a child leave some bias if that child's noise is
#' skewed.
#'
#' For a factor, the gaps are filled many times over with draws from the network. That adds noise of
#' about a tenth of a standard error, which is the same in every call. It also relies on the rest of
#' the graph being right, which the fit of a number does not.
#'
#' @seealso [predict()][predict.bnsparsity_network] answers from new rows that have gaps.
#' @name bnsparsity-missing
NULL

#' Hidden causes
#'
#' A batch, or a mixture of cell types, acts on many columns at once, and makes a sparse network
#' look dense. With `hidden`, a search takes each node to be a linear function of its parents and of
#' that many unmeasured causes. The causes are independent standard normals, as in factor analysis.
#' The search is then a local one, and its score must be `"ebic"` or `"bic"`.
#'
#' Ordered factors enter as their normal scores, and factors of two levels as numbers. Pass other
#' factors as `covariates`. Each cause needs five rows, and the causes and a tree together may have
#' no more parameters than there are correlations.
#'
#' @section How many there are:
#' `hidden = "auto"` takes the number with the best score, up to 20, and may take none. If it has
#' the rows, and not just their covariances, that number must also predict held-out rows as well as
#' fewer causes do.
#'
#' Skewed columns can pass for a cause. So even under `transform = "none"`, the search
#' tries their ranks, and takes no more causes than the ranks call for.
#'
#' **The number is an estimate, and no test.** A cause is often missed if it is weak, or acts on a
#' quarter of the columns or fewer. And a network in which every node has several parents can pass
#' for a sparser one under a cause, above all in few rows. `vignette("validation")` measures both
#' errors.
#'
#' @section What the causes are:
#' `predict(network, x, type = "hidden")` gives each row's scores on the causes, which you can plot
#' against a batch or a date. **Scores that are passed back as `covariates` give no valid test**,
#' since they were made from the same columns. If they match something that you measured, pass that
#' instead.
#'
#' The network's field `hidden` is a list:
#' * `number` counts the causes.
#' * `loadings` has each cause's direct effect on each node, in units of the node's standard
#'   deviation, which is in `scales`. The data fit every rotation of the causes alike, so these are
#'   in the varimax rotation. They change with the direction of an arc, even one that the data
#'   cannot tell.
#' * `explained` is each cause's share of the nodes' standardised variance, including what it passes
#'   along the arcs.
#' * `tried` has a row for each number of `causes`, with its `score`, `arcs` and `max_parents`.
#'   Where a number was checked, `held_out` is what it gains in the log-likelihood of a held-out
#'   row. `observed` names any column that one of its causes merely stands for, which rules that
#'   number out.
#' * `log_likelihood` is for `logLik()`.
#'
#' @section In an assessment:
#' Where [assess_sparsity()] refutes a tree, it runs this search too. That needs 10 to 200 columns
#' that are numbers or ordered factors, and no unordered factor of over two levels. If it finds
#' causes within its budget, one line of its print says how sparse a network they leave. Its
#' verdict, its bounds and its suggested limit stay about the observed columns.
#'
#' @examples
#' # A simulated tree, with a batch effect on every node. One cause is found, and its scores
#' # separate the two batches.
#' set.seed(1)
#' batch <- rep(0:1, 250)
#' x <- simulate_data(random_network(20, 1), 500) + 2 * batch
#' under_causes <- best_network(x, hidden = "auto")
#' plot(under_causes)
#' boxplot(predict(under_causes, x, type = "hidden")[, 1] ~ batch, ylab = "H1")
#' @name bnsparsity-hidden
NULL
