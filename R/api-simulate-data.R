#' Draw data from a network
#'
#' Simulates data under the generative models of Duttweiler, Thurston and Almudevar.
#'
#' | `model` | In the paper | A node is |
#' |---|---|---|
#' | `"gaussian"` | A | The weighted sum of its parents, plus Gaussian noise |
#' | `"t2"` | B | That sum, plus Student's t noise on 2 degrees of freedom |
#' | `"cauchy"` | C | That sum, plus Cauchy noise |
#' | `"glm"` | D | Gaussian, Bernoulli or Poisson, with that sum as its canonical parameter |
#' | `"nonlinear"` | E | A weighted sum of curves of its parents, plus Gaussian noise |
#' | `"scaled_glm"` | Near D | As `"glm"`, once the sum has mean 0 and variance 1 over the rows |
#'
#' Noise is multiplied by the network's `sd`. The distributions of `"glm"` and the curves of
#' `"nonlinear"` belong to the network (see [as_network()]), so repeated draws share them.
#' The curves are `abs(x)`, `sign(x)` and the sigmoid `1 - 2 * plogis(x)`. Hidden causes are
#' drawn as nodes, and then left out. A column that the network lists as `transformed` is drawn as
#' its normal scores. [simulate()][simulate.bnsparsity_network] draws it in its own units.
#'
#' `"glm"` is the paper's text, but overflows often and does not give the paper's tables.
#' `"scaled_glm"` comes nearest to them among the readings that we tried, and keeps the means
#' finite; see `vignette("validation")`. Its scaling uses all `n` rows, and comes before the
#' intercept.
#'
#' @section Failed draws:
#' Under `"glm"`, a Poisson mean can overflow (exceed 1e15) and a discrete column can come
#' out constant. Such a draw is replaced, with a warning, since the data are then conditional
#' on not failing. It is an error if all `attempts` fail.
#'
#' @inheritParams network_covariance
#' @param n A whole number: the number of rows.
#' @param model A string: `"gaussian"`, `"t2"`, `"cauchy"`, `"glm"`, `"nonlinear"` or
#'   `"scaled_glm"`.
#' @param attempts A whole number: the most draws to try.
#' @return A data frame of doubles, with a column for each node. Its attribute
#'   `failed_draws` counts the draws that were replaced.
#' @inherit bnsparsity-package references
#' @examples
#' # Both tables have a column for each node. Under "glm", a node may also be binary or a count.
#' set.seed(1)
#' network <- random_network(5, max_parents = 2)
#' head(simulate_data(network, 100))
#' head(simulate_data(network, 100, model = "glm"))
#' @export
simulate_data <- function(network, n,
                          model = c("gaussian", "t2", "cauchy", "glm", "nonlinear", "scaled_glm"),
                          attempts = 100) {
  checked <- check_network(network)
  inform_of_scores(network, "Its draws are in those units. `simulate()` gives the original ones.")
  network <- checked
  observed <- seq_along(network$nodes)
  network <- with_causes_as_nodes(network)
  p <- length(network$nodes)
  check_count(n, "n", most = .Machine$integer.max %/% p)
  model <- check_choice(model, "model", data_models)
  check_count(attempts, "attempts")
  family <- switch(model,
    glm = network$family, scaled_glm = paste("scaled", network$family),
    nonlinear = rep("gaussian", p), rep(model, p)
  )
  curve <- if (model == "nonlinear") network$curve else rep("linear", p)
  failures <- character()
  repeat {
    values <- rs_simulate(
      network$weights, network$sd, network$intercept, family, curve, n, draw_seed()
    )
    if (!is.object(values) || values$kind %in% c("cycle", "memory")) {
      break
    }
    failures <- c(failures, values$kind)
    if (length(failures) == attempts) {
      refuse_draws(failures, network$nodes[values$columns])
    }
  }
  columns <- stats::setNames(unwrap(values, network$nodes)$columns, network$nodes)
  if (length(failures) > 0) {
    warn(
      "redrawn", "Replaced ", counted(length(failures), "failed draw"), " (",
      count_reasons(failures), "). The data are conditional on not failing."
    )
  }
  structure(list2DF(columns[observed]), failed_draws = length(failures))
}

data_models <- c("gaussian", "t2", "cauchy", "glm", "nonlinear", "scaled_glm")

refuse_draws <- function(failures, nodes) {
  last <- failures[[length(failures)]]
  abort(
    last, "No usable data in ", counted(length(failures), "draw"), " (", count_reasons(failures),
    "). In the last, ", quote_names(nodes),
    if (last == "overflow") " overflowed" else " came out constant",
    ". Use smaller weights, fewer parents or another network.",
    columns = nodes
  )
}

count_reasons <- function(reasons) {
  counts <- table(reasons)
  paste(sprintf("%s: %d", names(counts), counts), collapse = ", ")
}
