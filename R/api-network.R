#' Make a network from weights, or fit a given graph
#'
#' With `data`, this fits the graph `x` to those rows. It gives a network that you can [predict()]
#' from and [summarise][summary.bnsparsity_network]. Fitting says nothing of whether the graph is
#' right: [graph_test()] does that.
#'
#' Without `data`, it makes a network of numbers from a matrix of weights, for [simulate_data()] and
#' [sparsity_power()] to draw from. Each node is then its intercept, plus the weighted sum of its
#' parents, plus independent noise.
#'
#' @section Graphs that can be fitted:
#' Any of the [forms of a graph][bnsparsity-graphs] can be fitted, unless it has an unmeasured node
#' or a `<->` edge. If the graph is a table of arcs, every column of `data` is a node. If it is a
#' discrete `bn.fit`, columns that hold its states as numbers become factors.
#'
#' An edge that has no direction is given one. Those directions close no cycle, and make as few new
#' [colliders][best_network] as can be found. They run from factors to numbers where either way
#' would do. The result has `directed = FALSE` for those edges.
#'
#' @section Refitting:
#' A learned network, or a result of [arc_stability()], records the `covariates`, `id`, `weights`,
#' `lags` and `time` that it was given. When it is `x`, the new `data` are read with the same ones,
#' unless you pass your own. If `data` lacks the columns for `covariates`, `id` or `time`, you must
#' pass those arguments again, or pass `NULL` to fit without them.
#'
#' A covariate such as `I(age - mean(age))` keeps the mean of the rows that the network was learned
#' from. One that cannot be repeated on new rows in that way, such as `rank(age)`, is refused.
#'
#' @inheritParams best_network
#' @inheritParams max_eigen_test
#' @inheritParams parents_test
#' @param x With `data`, a graph as below. Otherwise a square numeric matrix whose entry `[i, j]` is
#'   the weight of the arc from node `i` to node `j`, or a Gaussian `bn.fit` from bnlearn.
#' @param data `NULL`, or a data frame or another of the [accepted forms][bnsparsity-input] that has
#'   rows. Columns of a data frame that are not in the graph are ignored.
#' @param transform `NULL`, or a string: which columns are [taken by their
#'   ranks][bnsparsity-scores]. `"none"` ranks no column, and `"auto"` chooses as [best_network()]
#'   does. `NULL` repeats what was done for `x`, if that was learned, and is otherwise `"auto"`.
#' @param sd A positive numeric vector: the noise standard deviations, one for all or one each.
#'   `NULL` gives 1 for a matrix, and the fitted ones for a `bn.fit`.
#' @param family `NULL`, or a character vector, one for all or one each: a node's distribution
#'   in the `"glm"` model, among `"gaussian"`, `"bernoulli"` and `"poisson"`. `NULL` repeats
#'   Gaussian, Bernoulli, Gaussian, Poisson along the nodes.
#' @param curve `NULL`, or a character vector, one for all or one each: how a node acts on its
#'   children in the `"nonlinear"` model, among `"abs"`, `"sign"` and `"sigmoid"`. `NULL`
#'   repeats those three along the nodes.
#' @return A list of class `bnsparsity_network`, with [methods][network-methods]. Its fields
#'   are `nodes`, `arcs`, `weights`, `sd`, `intercept`, `family` and `curve`. `arcs` is a data frame
#'   of `from`, `to` and `weight`. To change a network, edit `weights`: its entries that are not 0
#'   are then the arcs, and `as.data.frame()` lists them. **An edit refits nothing**, not even the
#'   intercept, so after removing an arc from a fitted network, call `as_network(network, data =)`.
#'   A fitted network has the private fields `families` and `recipe` too, and with factors it is as
#'   from [best_network()].
#' @examples
#' # A network from its weights: wet = 2 * rain + sprinkler + noise.
#' nodes <- c("rain", "sprinkler", "wet")
#' weights <- matrix(0, 3, 3, dimnames = list(nodes, nodes))
#' weights[c("rain", "sprinkler"), "wet"] <- c(2, 1)
#' as_network(weights, sd = c(1, 1, 0.5))
#'
#' # Your own graph, fitted. The terms of `mpg` are those of lm(mpg ~ hp + wt, mtcars).
#' coef(as_network("[hp][wt|hp][mpg|hp:wt]", data = mtcars, transform = "none"))
#'
#' # A tree's edges have no directions, and the summary says so.
#' summary(as_network(chow_liu(swiss), data = swiss))
#' @export
as_network <- function(x, sd = NULL, family = NULL, curve = NULL, ..., data = NULL,
                       covariates = NULL, weights = NULL, na.action = na.pass, id = NULL,
                       lags = 0, time = NULL, transform = NULL, n = NULL, independent = FALSE) {
  check_dots_empty(...)
  if (!is.null(data)) {
    if (length(c(sd, family, curve)) > 0) {
      abort("argument", "`data` gives the parameters, so leave out `sd`, `family` and `curve`.")
    }
    return(fit_graph(own_arguments(), names(match.call()), data_label(substitute(data))))
  }
  is_fit <- length(c(covariates, weights, id, time, transform, n)) > 0 || !identical(lags, 0) ||
    !isFALSE(independent)
  if (is_fit || mode(x) %in% c("list", "character") && !inherits(x, "bn.fit")) {
    abort("argument", "To fit a graph, pass the rows as `data =`. Without them, `x` must be a ",
          "square matrix of finite weights, or a Gaussian `bn.fit`.")
  }
  network_of_parts(if (inherits(x, "bn.fit")) bn_fit_parts(x) else weight_parts(x), sd, family,
                   curve)
}
