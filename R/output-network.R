#' Methods for a network
#'
#' The print and the plot of a learned network show a direction only where the data tell it.
#' In `plot()`, dashed arcs are negative, and grey ones have no sign. A wider arc has a larger
#' [size][summary.bnsparsity_network] or, in a network that was not fitted, a larger weight.
#' The loadings of any hidden causes stand beside the graph. Text starts from the device's
#' `pointsize`, and shrinks until the labels fit.
#' `bnlearn::as.bn()` and `igraph::as.igraph()` convert the network; see [bnsparsity-export].
#'
#' @inheritSection best_network Directions and causes
#' @inheritParams tree-methods
#' @param x A `bnsparsity_network`, from [best_network()], [random_network()] or [as_network()].
#' @param arrows `TRUE` or `FALSE`: whether to draw arrowheads.
#' @param layout A string, or your own coordinates: a matrix or data frame of two columns, with a
#' row that is named for each node. Rows with no names are taken in the order of `x$nodes`.
#' `"force"` puts related nodes together, and needs igraph. `"layers"` puts parents to the left of
#' their children, or above them in a narrow figure. `"ring"` suits comparing graphs. The default is
#' `"layers"` for a network with `lags`, whose past then stands apart. For another learned network
#' it is `"force"`, unless igraph is absent or `order` is given. Otherwise it is `"ring"`.
#' @param labels `NULL`, or a character vector that is named by nodes: the text to show for them.
#' @param groups `NULL`, or a factor or character vector that is named by nodes. Each group gets a
#' colour, and a legend names them.
#' @param col `NULL`, or a character vector of colours for the nodes: one for all, or one for each
#' node that it names. With `groups`, it has one for each group.
#' @param nodes `NULL`, or a character vector: draw only these nodes' edges, and their neighbours.
#' @param node `NULL`, or a string: draw this node's fitted curves in place of the graph. Each
#'   parent gets a panel, in which the other parents and the covariates are at typical values. Where
#'   two parents interact, there is a line for several values of the other. It takes only `main`
#'   besides.
#' @param max_edges `NULL`, a whole number or `Inf`: the most edges to draw. The strongest are
#'   drawn, and the caption counts the others. `NULL` is 30, or ten more than the nodes.
#'   Of a graph with over 80 nodes, `NULL` draws only 40, along the strongest edges.
#' @return `as.data.frame()` gives the arcs: `from`, `to` and `weight`, which is `NA` in a network
#'   with factors. A learned network also has `directed`: whether every equivalent network that
#'   obeys the lists has that direction. If not, the weight is for the direction listed.
#'   `plot()` returns the `order` it used or, with `node`, a list of the curves' points, invisibly.
#' @examples
#' # In layers, every arc points from left to right.
#' set.seed(1)
#' network <- random_network(12, max_parents = 2)
#' head(as.data.frame(network))
#' plot(network, layout = "layers")
#' # This draws only `mpg` and the nodes around it.
#' plot(best_network(mtcars), nodes = "mpg")
#' # Ozone falls steeply with the first few miles an hour of wind.
#' plot(as_network("[Wind][Temp][Ozone|Wind:Temp]", data = airquality), node = "Ozone")
#'
#' # For a paper: readable names, and the outcome in a colour of its own.
#' plot(best_network(swiss), labels = c(Infant.Mortality = "Infant mortality"),
#'      groups = c(Fertility = "Outcome", Education = "Schooling", Examination = "Schooling"))
#' @name network-methods
NULL

#' @rdname network-methods
#' @export
print.bnsparsity_network <- function(x, digits = 3, ...) {
  stored <- x
  x <- upgrade(x)
  arcs <- as.data.frame(x)
  cat(
    "Network of ", counted(length(x$nodes), "node"), " and ", counted(nrow(arcs), "arc"),
    "; at most ", counted(in_degree(x), "parent"), " a node\n",
    sep = ""
  )
  if (is_learned(x)) {
    paragraph(search_text(x))
  }
  if (nrow(arcs) > 0) {
    shown <- arcs[setdiff(names(arcs), if (has_factors(x)) "weight")]
    print_head(if (is.null(arcs$directed)) shown else with_arrows(shown), digits, most = 10)
  }
  notes <- c(
    if (!all(arcs$directed)) "--: the data do not tell the direction.",
    series_text(x[["series"]]), causes_text(x[["hidden"]]), transformed_text(x),
    shapes_text(x), lines_text(x[["lines"]]),
    unscored_text(x$unscored), tiers_text(x)
  )
  lapply(notes, paragraph)
  invisible(stored)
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

# The nodes that have a curved parent, or parents that interact.
curved_nodes <- function(network) {
  unique(network_arcs(network)$to[nzchar(edge_forms(network))])
}

shapes_text <- function(network) {
  curved <- curved_nodes(network)
  straightened <- network[["recipe"]][["straightened"]]
  c(
    if (length(curved) > 0) {
      paste0("With curves or interactions: ", quote_names(curved, most = 6), ". ",
             if (!has_factors(network)) "Their weights are average slopes. ", "See summary().")
    },
    if (length(straightened) > 0) {
      paste0("Fitted as lines despite signs of curves, because of their gaps: ",
             quote_names(straightened, most = 6), ".")
    }
  )
}

lines_text <- function(reason) {
  if (!is.null(reason)) paste0("The search took every parent as a line, since ", reason, ".")
}

# What a linear fit of the network's graph would lose, or NULL.
linear_loss_text <- function(network) {
  curved <- curved_nodes(network)
  if (length(curved) > 0) {
    paste0("bnlearn fits lines, and so loses the curves or interactions of ",
           quote_names(curved, most = 4), ".")
  }
}

# Says which columns are in normal scores, and what `follows` from that.
inform_of_scores <- function(network, follows) {
  columns <- network[["transformed"]]
  if (length(columns) > 0) {
    inform("scores", "The network takes ", quote_names(columns, most = 6), " as normal scores. ",
           follows, columns = columns)
  }
}

series_text <- function(series) {
  if (!is.null(series)) {
    given <- c(series$fixed, series$known)
    paste0(
      quote_names(lag_names(series$lagged[[1]], 1)), " is ", quote_names(series$lagged[[1]]),
      " one row earlier. Earlier values have no parents",
      if (length(given) > 0) {
        paste(", and nor has what is known in advance:", quote_names(given, most = 6))
      },
      "."
    )
  }
}

tiers_text <- function(network) {
  is_mixed <- has_factors(network) && length(network$factors) < length(network$nodes)
  if (is_learned(network) && is_mixed && nrow(network_arcs(network)) > 0) {
    "To rule out arcs that cannot be, such as one into age or sex, pass `tiers`."
  }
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
      arc_names(arcs$from[[1]], arcs$to[[1]]), ". This network's own predict() ",
      "takes it. For one that bnlearn fits, search with the factors' names as the first of `tiers`."
    )
  }
}

# What the search recorded of each of the `arcs`. It is NA for one that it did not record.
evidence_for <- function(network, arcs) {
  evidence <- network$evidence
  evidence[match(arc_keys(arcs, network$nodes), arc_keys(evidence, network$nodes)), ]
}

#' @rdname network-methods
#' @export
as.data.frame.bnsparsity_network <- function(x, ...) {
  x <- upgrade(x)
  arcs <- network_arcs(x)
  if (is_learned(x)) {
    arcs$directed <- are_directed(x$nodes, arcs, evidence_for(x, arcs)$fixed)
  } else if (!is.null(x[["undirected"]])) {
    arcs$directed <- !pair_keys(arcs, x$nodes) %in% pair_keys(x$undirected, x$nodes)
  }
  arcs
}

#' @rdname network-methods
#' @export
plot.bnsparsity_network <- function(x, order = NULL, main = NULL, arrows = TRUE, ...,
                                    layout = c("ring", "layers", "force"), nodes = NULL,
                                    max_edges = NULL, labels = NULL, col = NULL, groups = NULL,
                                    node = NULL) {
  check_dots_empty(...)
  x <- upgrade(x)
  if (!is.null(node)) {
    return(plot_curves(x, node, main, setdiff(names(match.call())[-1], c("x", "node", "main"))))
  }
  look <- read_look(x$nodes, labels, col, groups)
  check_flag(arrows, "arrows")
  is_fitted <- !is.null(x[["families"]])
  has_usual <- missing(layout) && (is_learned(x) || is_fitted)
  layout <- if (has_usual) usual_layout(order, x[["series"]]) else
    read_layout(layout, c("ring", "layers", "force"), x$nodes)
  arcs <- as.data.frame(x)
  arcs$directed <- arrows & (arcs$directed %||% rep(TRUE, nrow(arcs)))
  effects <- available_effects(x)
  gains <- if (is_learned(x)) pmax(evidence_for(x, arcs)$gain, 0) else NA
  if (length(effects) > 0 && !anyNA(effects$size)) {
    arcs[c("weight", "strength")] <- effects
  } else if (!anyNA(gains)) {
    arcs$strength <- sqrt(gains / max(gains, 1))
  }
  shown <- edges_to_draw(x$nodes, arcs, arcs[["strength"]] %||% abs(arcs$weight), nodes, max_edges,
                         whole = !is.null(order) || is.complex(layout))
  draw_weighted(shown$nodes, shown$edges, shown$edges$weight, if (!has_factors(x)) "weight",
                order, layout, main = main, series = x[["series"]], look = look,
                loadings = x[["hidden"]]$loadings[match(shown$nodes, x$nodes), , drop = FALSE],
                caption = c(if (arrows) undirected_caption(shown$edges), shown$caption))
}
