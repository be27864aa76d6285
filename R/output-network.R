#' Methods for a network
#'
#' The print and the plot of a learned network show a direction only where the data tell it.
#' In `plot()`, dashed arcs have negative weights, and a network with factors has grey arcs. A wider
#' arc adds more to the score or, in a network that was not learned, has a larger weight. In a dense
#' network the weak arcs are pale.
#' `bnlearn::as.bn()` and `igraph::as.igraph()` convert the network; see [bnsparsity-export].
#'
#' @inheritSection best_network Directions and causes
#' @inheritParams tree-methods
#' @param x A `bnsparsity_network`, from [best_network()], [random_network()] or [as_network()].
#' @param arrows `TRUE` or `FALSE`: whether to draw arrowheads.
#' @param layout A string. `"force"` puts related nodes together, and needs igraph. `"layers"` puts
#'   parents to the left of their children, and `"ring"` suits comparing graphs. The default is
#'   `"force"` for a learned network, unless igraph is absent or `order` is given, and else
#'   `"ring"`.
#' @return `as.data.frame()` gives the arcs: `from`, `to` and `weight`, which is `NA` in a network
#'   with factors. A learned network also has `directed`: whether every equivalent network that
#'   obeys the lists has that direction. If not, the weight is for the direction listed.
#'   `plot()` returns the `order` it used, invisibly.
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
    "; at most ", counted(in_degree(x), "parent"), " a node\n",
    sep = ""
  )
  if (is_learned(x)) {
    paragraph(search_text(with_current_fields(x)))
  }
  if (nrow(arcs) > 0) {
    shown <- arcs[setdiff(names(arcs), if (has_factors(x)) "weight")]
    print_head(if (is_learned(x)) with_arrows(shown) else shown, digits, most = 10)
  }
  notes <- c(
    if (is_learned(x) && !all(arcs$directed)) "--: the data do not tell the direction.",
    transformed_text(x), unscored_text(x$unscored), unfittable_text(x)
  )
  lapply(notes, paragraph)
  invisible(x)
}

is_learned <- function(network) {
  !is.null(network[["score"]])
}

# For a print: `directed` becomes an arrow or a line between `from` and `to`.
with_arrows <- function(arcs) {
  arrow <- list(" " = ifelse(arcs$directed, "->", "--"))
  list2DF(c(arcs["from"], arrow, arcs[setdiff(names(arcs), c("from", "directed"))]))
}

search_text <- function(x) {
  complete <- x$complete
  limit <- min(x$max_parents, x$limit)
  paste0(
    if (complete) "The best for " else "The best found for ", x$data.name,
    if (limit < length(x$nodes) - length(x$constant) - 1 && (complete || limit == x$max_parents)) {
      paste0(" with `max_parents` = ", limit)
    },
    " (", names(x$score), " = ", format(x$score), "). ",
    if (x$stopped) "The search stopped at its budget. ",
    if (complete) "No network scores higher." else "Another network may score higher."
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
  arcs <- network_arcs(network)
  arcs[!arcs$from %in% network[["factors"]] & arcs$to %in% network[["factors"]], ]
}

unfittable_text <- function(network) {
  arcs <- unfittable_arcs(network)
  if (nrow(arcs) > 0) {
    paste0(
      "bnlearn::bn.fit() refuses an arc from a number to a factor, such as ",
      arc_names(arcs$from[[1]], arcs$to[[1]]), ". For a network that it ",
      "takes, cut() that number, or search with ",
      "`blacklist = bnlearn::tiers2blacklist(list(factors, numbers))`."
    )
  }
}

# What the search recorded of each of the `arcs`. It is NA for one that it did not record.
evidence_for <- function(network, arcs) {
  evidence <- with_current_fields(network)$evidence
  key <- function(arcs) paste(match(arcs$from, network$nodes), match(arcs$to, network$nodes))
  evidence[match(key(arcs), key(evidence)), ]
}

#' @rdname network-methods
#' @export
as.data.frame.bnsparsity_network <- function(x, ...) {
  arcs <- network_arcs(x)
  if (is_learned(x)) {
    arcs$directed <- are_directed(x$nodes, arcs, evidence_for(x, arcs)$fixed)
  }
  arcs
}

#' @rdname network-methods
#' @export
plot.bnsparsity_network <- function(x, order = NULL, main = NULL, arrows = TRUE, ...,
                                    layout = c("ring", "layers", "force")) {
  check_flag(arrows, "arrows")
  layout <- if (missing(layout) && is_learned(x)) usual_layout(order) else
    check_choice(layout, "layout", c("ring", "layers", "force"))
  arcs <- as.data.frame(x)
  arcs$directed <- arrows & (arcs$directed %||% rep(TRUE, nrow(arcs)))
  gains <- pmax(evidence_for(x, arcs)$gain, 0)
  if (!anyNA(gains)) {
    arcs$strength <- sqrt(gains / max(gains, 1))
  }
  draw_weighted(x$nodes, arcs, arcs$weight, "weight", order, layout, main = main,
                caption = if (arrows) undirected_caption(arcs))
}
