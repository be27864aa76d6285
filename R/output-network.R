#' The exact covariance and spectrum of a network
#'
#' The population values under the `"gaussian"` model of [simulate_data()].
#'
#' @param network A `bnsparsity_network`, from [best_network()], [random_network()] or
#'   [as_network()].
#' @return `network_covariance()` gives the covariance matrix. `network_spectrum()` gives
#'   the eigenvalues of the normalised precision matrix, largest first. If the first is at
#'   most `k + 1`, no sample size lets [max_eigen_test()] refute `max_parents = k`.
#' @examples
#' chain <- random_network(4, shape = "chain", weight = 1)
#' network_covariance(chain)
#' network_spectrum(chain)
#' @export
network_covariance <- function(network) {
  network <- check_network(network)
  covariance <- unwrap(rs_network_covariance(network$weights, network$sd), network$nodes)
  structure(covariance, dimnames = dimnames(network$weights))
}

#' @rdname network_covariance
#' @export
network_spectrum <- function(network) {
  network <- check_network(network)
  unwrap(rs_network_spectrum(network$weights, network$sd), network$nodes)
}

#' Methods for a network
#'
#' In `plot()`, wider arcs have larger weights, and dashed ones are negative. A network with
#' factors has no weights, and its arcs are grey.
#' `bnlearn::as.bn()` and `igraph::as.igraph()` convert the network; see [bnsparsity-export].
#'
#' @inheritParams tree-methods
#' @param x A `bnsparsity_network`, from [best_network()], [random_network()] or [as_network()].
#' @param arrows `TRUE` or `FALSE`: whether to show the directions of the arcs.
#' @return `as.data.frame()` gives the arcs: `from`, `to` and `weight`, which is `NA` in a network
#'   with factors. `plot()` returns the `order` it used, invisibly.
#' @examples
#' set.seed(1)
#' network <- random_network(12, max_parents = 2)
#' head(as.data.frame(network))
#' plot(network, layout = "layers")
#' @name network-methods
NULL

#' @rdname network-methods
#' @export
print.bnsparsity_network <- function(x, digits = 3, ...) {
  arcs <- as.data.frame(x)
  cat(
    "Network of ", counted(length(x$nodes), "node"), " and ", counted(nrow(arcs), "arc"),
    "; at most ", counted(max(colSums(x$weights != 0)), "parent"), " a node\n",
    sep = ""
  )
  if (!is.null(x[["score"]])) {
    paragraph(search_text(x))
  }
  if (nrow(arcs) > 0) {
    print_head(if (has_factors(x)) arcs[c("from", "to")] else arcs, digits, most = 10)
  }
  lapply(c(transformed_text(x), unscored_text(x$unscored), unfittable_text(x)), paragraph)
  invisible(x)
}

# A stored network that lacks `complete` and `limit` came from the exhaustive search.
search_text <- function(x) {
  complete <- !isFALSE(x$complete)
  limit <- min(x$max_parents, x$limit)
  paste0(
    if (complete) "The best for " else "The best found for ", x$data.name,
    if (limit < length(x$nodes) - length(x$constant) - 1 && (complete || limit == x$max_parents)) {
      paste0(" with `max_parents` = ", limit)
    },
    if (complete) ", proven by a complete search" else ", not proven best",
    "; ", names(x$score), " = ", format(x$score)
  )
}

transformed_text <- function(network) {
  if (length(network$transformed) > 0) {
    paste0(
      "Taken as normal scores (by rank): ", quote_names(network$transformed, most = 6), ".",
      if (!has_factors(network)) " Their weights are in those units."
    )
  }
}

unscored_text <- function(columns) {
  if (length(columns) > 0) {
    paste0(
      "No arc can be learned for ", quote_names(columns), ". A factor needs two levels with 5 ",
      "rows each, and a column must vary beyond what the covariates explain."
    )
  }
}

inform_of_unscored <- function(columns) {
  lapply(unscored_text(columns), inform, kind = "unscored", columns = columns)
}

has_factors <- function(network) {
  length(network[["factors"]]) > 0
}

# The arcs from a number to a factor, which bnlearn does not allow.
unfittable_arcs <- function(network) {
  arcs <- as.data.frame(network)
  arcs[!arcs$from %in% network[["factors"]] & arcs$to %in% network[["factors"]], ]
}

unfittable_text <- function(network) {
  arcs <- unfittable_arcs(network)
  if (nrow(arcs) > 0) {
    paste0(
      "bnlearn::bn.fit() refuses an arc from a number to a factor, such as ",
      quote_names(arcs$from[[1]]), " -> ", quote_names(arcs$to[[1]]), ". For a network that it ",
      "takes, cut() that number, or search with ",
      "`blacklist = bnlearn::tiers2blacklist(list(factors, numbers))`."
    )
  }
}

#' @rdname network-methods
#' @export
as.data.frame.bnsparsity_network <- function(x, ...) {
  arcs <- unname(which(x$weights != 0, arr.ind = TRUE))
  weight <- x$weights[arcs] * if (has_factors(x)) NA else 1
  data.frame(from = x$nodes[arcs[, 1]], to = x$nodes[arcs[, 2]], weight = weight)
}

#' @rdname network-methods
#' @export
plot.bnsparsity_network <- function(x, order = NULL, main = NULL, arrows = TRUE, ...,
                                    layout = c("ring", "layers")) {
  check_flag(arrows, "arrows")
  arcs <- as.data.frame(x)
  draw_weighted(x$nodes, arcs, arcs$weight, "weight", order, layout, main = main, arrows = arrows)
}
