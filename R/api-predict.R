#' Predict from a network, or draw from it
#'
#' A learned network is a fitted model. `predict()` gives the distribution of one node from all that
#' a row holds of the others, its children included. `simulate()` draws new rows, and `logLik()`
#' says how likely some rows are. In small tables, a network learned with `score = "bic"` often
#' predicts better than the default, which would rather miss an edge than draw a false one.
#'
#' @section The families:
#' Each node has a distribution given its parents and any covariates.
#'
#' | Node | Its parents and covariates | Distribution |
#' |---|---|---|
#' | A number | Any | A linear model with no interactions, as from [lm()] |
#' | A factor | Factors only | A table of counts, under a Dirichlet prior |
#' | A factor | Some numbers | A multinomial logit, under a weak normal prior |
#'
#' A column that the search took by its ranks enters as its normal scores, and its predictions are
#' mapped back to its own units. The map goes on beyond the fitted range, but stops at 0 and at an
#' end where many values are tied. **Out there a prediction rests on the model's form alone.** A
#' ranked node's intervals widen, and can still be far too narrow. A warning names any column of
#' `newdata` that is outside its fitted range by over half that range's width.
#'
#' An ordered factor of over 100 levels is fitted as the number of its level. Its predictions are
#' the nearest levels, and its intervals are in those numbers.
#'
#' Hidden causes are further parents of every node, and all three functions allow for them. Each
#' factor is then fitted as the number of its level too, so its draws are rough if a level is rare.
#'
#' The network keeps these fits, and not the rows. A network that an earlier release stored may lack
#' the fits, and [as_network()] then makes them.
#'
#' @section Missing values in the fitted rows:
#' Numbers are fitted by the EM algorithm, to all the rows and with the help of all the columns.
#' That is right if values are *missing at random*: whether one is missing may depend on the values
#' that are there, but not on itself. Their standard errors and intervals allow for the gaps.
#' Gaps that follow a child leave some bias if its noise is skewed: see `vignette("validation")`.
#'
#' **A factor's own table or logit is fitted to the rows that have it and its parents.** That is
#' biased if being missing depends on that factor, or on its descendants.
#'
#' @section Missing values in `newdata`:
#' Any node may be absent or `NA`. A prediction is exact if the row has the node's parents, its
#' children and their other parents, and always in a network of numbers. Otherwise it is from 1,000
#' weighted draws, and follows [set.seed()]. Covariates must all be there.
#'
#' @section Forecasts:
#' For a network with [`lags`][bnsparsity-related], `newdata` is a series in time order, with the
#' columns that were fitted. It is one unit, unless it has the column that `id` named.
#' * With no `node`, `predict()` gives a data frame with the next step of each unit. If that needs
#'   covariates or the time, end each unit with a row that has those, and `NA` for the rest.
#' * With a `node`, each row is forecast from the rows before it, and from what is known in advance.
#'   Earlier values that a row lacks, as a unit's first row does, are averaged over.
#'
#' `logLik()` is that of each step given the earlier ones, in the rows that have those.
#'
#' @param object A `bnsparsity_network`.
#' @param newdata A data frame of rows. Its text, logical and integer columns are read as the fitted
#'   ones were. For `logLik()` it must be complete, each of its rows counts once, and `NULL` stands
#'   for the fitted rows. For `simulate()` it is needed only for covariates, and each of its rows
#'   then gets `nsim` draws.
#' @param node `NULL`, or a string: the node to predict. Its own values in `newdata` are ignored.
#' @param type A string: `"response"` for a number's mean or a factor's likeliest level, or `"prob"`
#'   for the probability of each level. `"class"` is the same as the first, for a factor. `"hidden"`
#'   gives a matrix with each row's expected value of each hidden cause.
#' @param interval A string: `"none"`, or `"prediction"` for an interval around a number. It takes
#'   the graph as given, and allows for the error of the weights only roughly where a row has gaps.
#' @param level A number between 0 and 1: the interval's coverage.
#' @param nsim A whole number: how many rows to draw.
#' @param seed `NULL`, or a number: a seed to draw with, after which R's own is put back.
#' @param ... Unused.
#' @return `predict()` gives a vector or a factor, a matrix of probabilities, or a matrix of `fit`,
#'   `lwr` and `upr`. With no `node` it gives `newdata` with the missing values of every node filled
#'   in, each by its own prediction. Do not test or search such filled rows.
#'
#'   `simulate()` gives a data frame in the columns' own units, with the attribute `"seed"` as in
#'   [stats::simulate()].
#'
#'   `logLik()` counts the parameters, so that [AIC()] and [BIC()] work. A table counts every
#'   combination of its parents' levels, as `bnlearn::nparams()` does. A number's density is in its
#'   own units, and one that is ranked counts the up to 49 parameters of its scale. Under hidden
#'   causes, a network with factors has no likelihood.
#' @seealso [summary()][summary.bnsparsity_network] has the edges and the terms.
#' @examples
#' set.seed(1)
#' held <- c(10, 60, 120)
#' network <- best_network(iris[-held, ])
#' predict(network, iris[held, ], "Species", type = "prob")
#' predict(network, iris[held, 1:2], "Petal.Length", interval = "prediction")
#' predict(network, iris[held, 1:2])
#' simulate(network, 3)
#' logLik(network, iris[held, ])
#' @importFrom stats predict simulate
#' @export
predict.bnsparsity_network <- function(object, newdata, node = NULL,
                                       type = c("response", "prob", "class", "hidden"), ...,
                                       interval = c("none", "prediction"), level = 0.95) {
  check_dots_empty(...)
  type <- check_choice(type, "type", c("response", "prob", "class", "hidden"))
  has_interval <- check_choice(interval, "interval", c("none", "prediction")) == "prediction"
  check_probability(level, "level")
  if (missing(newdata)) {
    abort("argument", "A network keeps no rows, so pass those to predict as `newdata`.")
  }
  network <- fitted_network(object)
  check_prediction(network, node, type, has_interval)
  if (is_dynamic(network)) {
    newdata <- read_new_series(newdata, network$series)
    if (is.null(node)) {
      return(next_steps(network, newdata))
    }
    newdata <- rows_to_forecast(newdata, network$series)
  }
  if (!any(network$nodes %in% names(read_new_rows(newdata, "newdata")))) {
    inform("no_nodes", "`newdata` has none of the nodes ", quote_names(network$nodes, most = 6),
           ".")
  }
  rows <- model_rows(network, newdata)
  warn_of_far_values(rows$given[setdiff(names(rows$given), node)], network$recipe)
  if (type == "hidden") {
    return(cause_scores(network, rows))
  }
  if (is.null(node)) {
    return(filled_rows(network, newdata, rows))
  }
  tails <- if (has_interval) (1 + c(-level, level)) / 2 else numeric()
  predict_node(network, node, rows, type, tails)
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

#' @rdname predict.bnsparsity_network
#' @export
simulate.bnsparsity_network <- function(object, nsim = 1, seed = NULL, ..., newdata = NULL) {
  check_dots_empty(...)
  check_count(nsim, "nsim", most = .Machine$integer.max %/% length(object$nodes))
  if (!is.null(seed)) {
    check_count(seed, "seed", least = -.Machine$integer.max)
    rows <- with_own_seed(simulate(object, nsim, newdata = newdata), seed)
    return(structure(rows, seed = structure(seed, kind = as.list(RNGkind()))))
  }
  state <- random_state()
  refuse_dynamic(object)
  network <- fitted_network(object)
  x <- read_new_rows(newdata %||% data.frame(row.names = 1), "newdata")
  x <- x[intersect(covariate_sources(network$recipe$covariates), names(x))]
  original <- rep(seq_len(nrow(x)), each = nsim)
  rows <- rows_of(model_rows(network, x), original)
  causes <- matrix(stats::rnorm(rows$count * count_causes(network)), rows$count)
  for (node in nodes_in_order(network)) {
    rows$columns[[node]] <-
      family_draws(network$families[[node]], rows, network$recipe, stats::runif(rows$count))
    if (length(causes) > 0) {
      rows$columns[[node]] <- rows$columns[[node]] + c(causes %*% t(cause_effects(network, node)))
    }
  }
  columns <- Map(function(values, node) {
    scale <- if (!is.factor(values)) network$recipe$scales[[node]]
    from_numbered(from_scores(scale, values), node, network$recipe)
  }, rows$columns, names(rows$columns))
  warn_of_predicted(columns, network$recipe)
  constants <- lapply(network$recipe$constants, rep, rows$count)
  structure(list2DF(c(c(columns, constants)[network$nodes], x[original, , drop = FALSE])),
            seed = state)
}

#' @rdname predict.bnsparsity_network
#' @export
logLik.bnsparsity_network <- function(object, newdata = NULL, ...) {
  check_dots_empty(...)
  network <- fitted_network(object)
  if (!has_density(network)) {
    abort("type", "Under hidden causes ", quote_names(names(network$recipe$numbered)), " is ",
          "fitted as a number, so the network gives its levels no probabilities, and has no ",
          "likelihood. Compare the scores in `network$hidden$tried`.")
  }
  if (is_dynamic(network)) {
    newdata <- if (!is.null(newdata)) rows_with_past(newdata, network$series)
    network$families[given_nodes(network$series)] <- NULL
  }
  found <- if (is.null(newdata)) fitted_likelihood(network) else new_likelihood(network, newdata)
  structure(found$value, df = count_parameters(network), nobs = found$rows, class = "logLik")
}
