#' Predict from a network
#'
#' A learned network is a fitted model. `predict()` gives the distribution of one node from all that
#' a row holds of the others, its children included. It also fills gaps, says what would follow if a
#' node were set, and forecasts a series. In small tables, a network learned with `score = "bic"`
#' often predicts better than the default, which would rather miss an edge than draw a false one.
#'
#' @section Each node's distribution:
#' Each node has a distribution given its parents and any covariates.
#'
#' | Node | Its parents and covariates | Distribution |
#' |---|---|---|
#' | A number | Any | A linear model with no interactions, as from [lm()] |
#' | A factor | Factors only | A table of counts, under a Dirichlet prior |
#' | A factor | Some numbers | A multinomial logit, under a weak normal prior |
#'
#' A column that the search took by its ranks enters as its normal scores, and its predictions are
#' mapped back to its own units. Predictions go on beyond the fitted range, but stop at 0 and at an
#' end where many values are tied. **Out there a prediction rests on the model's form alone.** A
#' ranked node's intervals widen, and can still be far too narrow. A warning names any column of
#' `newdata` that is outside its fitted range by over half that range's width, or if it is ranked,
#' by two normal scores or past such an end.
#'
#' An ordered factor of over 100 levels is fitted as the number of its level. Its predictions are
#' the nearest levels, and its intervals are in those numbers.
#'
#' Hidden causes are further parents of every node, and every answer allows for them. Each
#' factor is then fitted as the number of its level too, so it has no probabilities, and its draws
#' are rough if a level is rare.
#'
#' [bnsparsity-missing] says how rows with gaps are fitted. The network keeps these fits, and not
#' the rows. A network that an earlier release stored may lack the fits, and [as_network()] then
#' makes them.
#'
#' @section Missing values in `newdata`:
#' Any node may be absent or `NA`, but covariates must all be there. An answer is exact unless a
#' factor has a numeric parent that is missing and bears on it, or the gaps are so closely linked
#' that their tables would pass four million cells. Then it is sampled, and follows [set.seed()].
#' Sampling goes on to a standard error of 0.003 for a probability, and of 0.01 standard deviations
#' for a mean, or 0.04 for one that fills a gap. With few rows it goes further. A warning says if it
#' falls well short.
#'
#' A message names any rows whose values the network all but rules out.
#'
#' @section What if a node is set:
#' A value in `newdata` is *seen*: it tells of the node's causes as well as of its effects. A value
#' in `set` is imposed from outside, as in a trial, so the arcs from the node's parents are cut. If
#' sicker patients are treated more often, then seeing a treatment can lower the chance of recovery
#' while setting it raises that chance. The last example shows this.
#'
#' **The answer is only as good as the graph.** It is wrong if an arc is missing or reversed, or if
#' a common cause was not measured. A warning says if it rests on a direction that the data do not
#' tell. There is no interval for an effect, since one from a learned graph covers far too seldom.
#' For that, take an adjustment set from a graph that you trust, as `dagitty::adjustmentSets()`
#' does, and fit a regression.
#'
#' `set` overrides the node's column in `newdata`. Any other value there is taken as seen after the
#' setting, so leave out the node's effects.
#'
#' @section Forecasts:
#' For a network with [`lags`][bnsparsity-related], `newdata` is a series with the columns that were
#' fitted. It is one unit, unless it has the column that `id` named. It must be in time order,
#' unless it has the column that `time` named.
#' * With `n.ahead`, you get that many steps past each unit's last values. Rows of `NA` at the end
#'   of a unit count as such steps, and if there are more of those, you get the last `n.ahead`.
#' * With no `node`, you get a data frame of those steps, and by default one for each unit. Each
#'   value is its own forecast.
#' * With a `node` and no `n.ahead`, each row of `newdata` is forecast from the rows before it.
#'
#' A forecast ignores the present values of its own row. It goes through gaps to the last past that
#' is known whole, but over no more than 200 rows that hold values. `set` holds in every step after
#' a unit's last values, and in the row that is forecast.
#'
#' The `time` is carried on, and so are terms that are made from it, such as `covariates = ~
#' weekdays(date)`. So is a column that counts the rows or repeats one cycle, and the year beside a
#' month in monthly rows. Any other covariate must be given for each step, in a row with `NA` for
#' the rest.
#'
#' @param object A `bnsparsity_network`.
#' @param newdata A data frame of rows. Its text, logical and integer columns are read as the fitted
#'   ones were. It may be left out with `set`.
#' @param node `NULL`, or a string: the node to predict. Its own values in `newdata` are ignored.
#' @param type A string: `"response"` for a number's mean or a factor's likeliest level, or `"prob"`
#'   for the probability of each level. `"class"` is the same as the first, for a factor. `"hidden"`
#'   gives a matrix with each row's expected value of each hidden cause.
#' @param interval A string: `"none"`, or `"prediction"` for an interval around a new value of a
#'   number. It takes the graph as given, and allows for the error of the weights only roughly where
#'   a row has gaps.
#' @param level A number between 0 and 1: the interval's coverage.
#' @param set `NULL`, or a named list with one value for each node that is set from outside.
#' @param n.ahead `NULL`, or a whole number: how many steps of a series to forecast.
#' @param ... Unused.
#' @return A vector or a factor, a matrix of probabilities, or a matrix of `fit`, `lwr` and `upr`.
#'
#'   With no `node` it is `newdata` with every gap filled, and no value changed. A row's factors get
#'   their likeliest combination, and its numbers their means given that. Those can differ from each
#'   node's own prediction. Do not test or search such filled rows.
#' @seealso [simulate()][simulate.bnsparsity_network] answers questions about several nodes at once.
#'   [logLik()][logLik.bnsparsity_network] says how likely some rows are, and
#'   [summary()][summary.bnsparsity_network] has the edges and the terms.
#' @examples
#' set.seed(1)
#' held <- c(10, 60, 120)
#' network <- best_network(iris[-held, ])
#' predict(network, iris[held, ], "Species", type = "prob")
#' predict(network, iris[held, 1:2], "Petal.Length", interval = "prediction")
#' predict(network, iris[held, 1:2])
#'
#' # Simulated patients. Treatment adds 0.2 to the chance of recovery, but severe cases get it more.
#' severe <- runif(5000) < 0.5
#' treated <- runif(5000) < ifelse(severe, 0.85, 0.15)
#' recovered <- runif(5000) < 0.7 - 0.5 * severe + 0.2 * treated
#' trial <- best_network(data.frame(severe, treated, recovered),
#'                       tiers = list("severe", "treated", "recovered"))
#' # Those who are seen to be treated recover less often: about 0.48 against 0.63.
#' predict(trial, data.frame(treated = c(TRUE, FALSE)), "recovered", type = "prob")
#' # Treating everyone would do better than treating no one: about 0.65 against 0.45.
#' predict(trial, node = "recovered", type = "prob", set = list(treated = TRUE))
#' predict(trial, node = "recovered", type = "prob", set = list(treated = FALSE))
#' @importFrom stats predict
#' @export
predict.bnsparsity_network <- function(object, newdata, node = NULL,
                                       type = c("response", "prob", "class", "hidden"), ...,
                                       interval = c("none", "prediction"), level = 0.95,
                                       set = NULL, n.ahead = NULL) {
  check_dots_empty(...)
  type <- check_choice(type, "type", c("response", "prob", "class", "hidden"))
  has_interval <- check_choice(interval, "interval", c("none", "prediction")) == "prediction"
  check_probability(level, "level")
  if (missing(newdata) && (length(set) == 0 || is_dynamic(object))) {
    abort("argument", "A network keeps no rows, so pass those to predict as `newdata`.")
  }
  network <- fitted_network(object)
  check_prediction(network, node, type, has_interval)
  check_steps_ahead(n.ahead, network)
  set <- read_set(set, network, node)
  warn_of_open_directions(object, set, node %||% network$nodes)
  tails <- if (has_interval) (1 + c(-level, level)) / 2 else numeric()
  x <- read_new_rows(if (missing(newdata)) data.frame(row.names = 1) else newdata, "newdata")
  warn_of_misspelt(x, network, c(node, names(set)))
  if (is_dynamic(network)) {
    return(forecast(network, read_new_series(x, network$series), node, type, tails, set, n.ahead))
  }
  read <- c(network$nodes, covariate_sources(network$recipe$covariates))
  if (length(x) > 0 && !any(read %in% names(x))) {
    inform("no_nodes", "`newdata` has none of the nodes ", quote_names(network$nodes, most = 6),
           ".")
  }
  predict_rows(network, with_values(x[!names(x) %in% node], set), node, type, tails, set)
}

check_cause_scores <- function(network, node) {
  if (!is.null(node) || count_causes(network) == 0) {
    abort("argument", "`type = \"hidden\"` takes no `node`, and needs a network that has hidden ",
          "causes. See `hidden` in `best_network()`.")
  }
}

check_prediction <- function(network, node, type, has_interval) {
  nodes <- setdiff(network$nodes, given_nodes(network[["series"]]))
  if (!is.null(node) && !isTRUE(is.character(node) & node %in% nodes)) {
    bad_argument("node", paste("one of", quote_values(nodes, "or")), node)
  }
  if (type == "hidden") {
    check_cause_scores(network, node)
  }
  model <- if (!is.null(node)) network$recipe$nodes[[node]]
  if (type %in% c("prob", "class") && !is.factor(model)) {
    abort("argument", "`type = \"", type, "\"` needs a `node` that is a factor and varies.",
          if (count_causes(network) > 0) " Under hidden causes every node is fitted as a number.")
  }
  if (has_interval && !is.double(model)) {
    abort("argument", "`interval` needs a `node` that is a number and varies. For a factor, use ",
          "`type = \"prob\"`.")
  }
}

check_steps_ahead <- function(n.ahead, network) {
  if (!is.null(n.ahead) && !is_dynamic(network)) {
    abort("lags", "`n.ahead` is for a network that was learned with `lags`. Leave it out.")
  }
  check_count(n.ahead %||% 1, "n.ahead", most = 1e5)
}
