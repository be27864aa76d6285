#' Predict from a network
#'
#' A learned network is a fitted model. `predict()` gives the distribution of one node from all that
#' a row holds of the others, its children included. It also fills the gaps in a row, says what
#' would follow if a node were set, and [forecasts a series][bnsparsity-related].
#'
#' Any node may be `NA` in `newdata`, or absent from it, but the covariates must all be there. Most
#' answers are exact. The others are sampled, and follow [set.seed()]. [bnsparsity-model] says
#' which, and what each node's distribution is.
#'
#' **Outside the range of the fitted rows, a prediction rests on the model's form alone.** A warning
#' names any column that is far outside it, and a message names any rows that the network all but
#' rules out. In small tables, a network learned with `score = "bic"` often predicts better than the
#' default, which would rather miss an edge than draw a false one.
#'
#' @section What if a node is set:
#' A value in `newdata` is *observed*, so it is evidence about the node's causes as well as about
#' its effects. A value in `set` is an *intervention*: it is imposed from outside, as in a trial, so
#' the arcs from the node's parents are cut. If sicker patients are treated more often, then
#' observing a treatment can lower the chance of recovery, while setting it raises that chance. The
#' last example shows this.
#'
#' **The answer is only as good as the graph.** It is wrong if an arc is missing or reversed, or if
#' a common cause was not measured. Two kinds of question are refused, since the data have not
#' answered them.
#' * The answer depends on the direction of an undirected edge. Say what you know with `tiers`, or
#'   give your own arcs to [as_network()].
#' * A learned network has no path from the set node to the `node`, although the lists allow one. A
#'   search leaves out weak arcs, so that is no evidence of no effect. Require the arc with
#'   `whitelist`. With no `node`, and in `simulate()`, a message names the nodes that are not
#'   reached.
#'
#' There is no interval for an effect, since one from a learned graph covers the truth far too
#' seldom. For an interval, take an adjustment set from a graph that you trust, as
#' `dagitty::adjustmentSets()` does, and fit a regression.
#'
#' `set` overrides the node's column in `newdata`. Any other value in `newdata` is taken as observed
#' after the intervention, so leave out the columns that the intervention would change.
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
#' # One flower of each species is held out, and each is then classed rightly.
#' set.seed(1)
#' held <- c(10, 60, 120)
#' network <- best_network(iris[-held, ])
#' predict(network, iris[held, ], "Species", type = "prob")
#' # From the sepals alone: an interval for one node, and then every missing column.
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
  tails <- interval_tails(has_interval, level, !missing(level))
  if (missing(newdata) && (length(set) == 0 || is_dynamic(object))) {
    abort("argument", "A network keeps no rows, so pass those to predict as `newdata`.")
  }
  object <- upgrade(object)
  network <- fitted_network(object)
  check_prediction(network, node, type, has_interval)
  check_steps_ahead(n.ahead, network)
  set <- read_set(set, network, node)
  check_what_if(object, set, node)
  inform_of_filled_what_if(network, node, set)
  x <- read_new_rows(if (missing(newdata)) data.frame(row.names = 1) else newdata, "newdata",
                     network$recipe)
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

# The probabilities at the two ends of the interval, if there is one.
interval_tails <- function(has_interval, level, is_level_given) {
  check_probability(level, "level")
  if (is_level_given && !has_interval) {
    inform("level", "`level` has no effect without `interval = \"prediction\"`.")
  }
  if (has_interval) (1 + c(-level, level)) / 2 else numeric()
}

inform_of_filled_what_if <- function(network, node, set) {
  if (length(set) > 0 && is.null(node) && has_factors(network)) {
    inform("filled", "With no `node`, each row is the likeliest combination, and not each node's ",
           "mean. For the effect of `set` on one node, name it in `node`.")
  }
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
