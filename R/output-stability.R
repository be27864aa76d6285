#' Methods for the stability of arcs
#'
#' `print()` and `plot()` show the edges whose strength is above `threshold`. An edge has an
#' arrowhead only if its `direction` is at least 0.75. In the plot, a wider edge is more stable.
#' Unless you set `max_edges`, every edge of strength 0.9 or more is drawn.
#' Edges above 0.5 have the signs that they get when [as_network()] fits them.
#'
#' `bnlearn::averaged.network()` gives the same edges, unless their commoner directions make a
#' cycle. It then drops some of them, and the print says so.
#'
#' @inheritParams network-methods
#' @param x A `bnsparsity_stability`, from [arc_stability()].
#' @param threshold A number from 0 to 1: the strength that an edge must exceed, unless it is 1.
#' @return `as.data.frame()` gives a plain data frame, and some of the rows print as one.
#'   `plot()` returns the `order` it used, invisibly.
#' @examples
#' # Only four edges are in over 70% of the halves, and none of them has a clear direction.
#' set.seed(1)
#' stability <- arc_stability(mtcars)
#' print(stability, threshold = 0.7)
#' # The result is also a data frame, so the weaker edges of one node can be picked out.
#' subset(stability, from == "mpg" & strength > 0.1)
#' @name stability-methods
NULL

# Whether the `edges` make a cycle, when one with no commoner direction may run either way.
has_cycle <- function(edges) {
  is_open <- edges$direction == 0.5
  closes <- function(i) {
    others <- edges[-i, ]
    open <- others[is_open[-i], ]
    arcs <- list(from = c(others$from, open$to), to = c(others$to, open$from))
    leads_to(arcs, edges$to[[i]], edges$from[[i]])
  }
  !all(is_open) && any(vapply(seq_len(nrow(edges)), closes, NA))
}

# Rows may have been taken out, as by dplyr, which keeps the class.
is_whole_stability <- function(x) {
  p <- length(attr(x, "nodes"))
  identical(names(x), c("from", "to", "strength", "direction")) && nrow(x) == p * (p - 1) && p > 0
}

#' @rdname stability-methods
#' @export
print.bnsparsity_stability <- function(x, digits = 2, ..., threshold = 0.5) {
  if (!is_whole_stability(x)) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  edges <- stable_edges(x, threshold)
  paragraph(
    "Stability of the edges among ", counted(length(attr(x, "nodes")), "variable"), " of ",
    attr(x, "data.name"), ", in ", counted(attr(x, "replicates"), "random half", "random halves"),
    " of the rows. ", counted(nrow(edges), "edge is", "edges are"), " in more than ",
    100 * threshold, "% of them", if (nrow(edges) > 0) ":" else "."
  )
  if (nrow(edges) > 0) {
    print_head(with_arrows(edges), digits, most = 20)
  }
  paragraph("A strength is the share of the halves that have the edge. It is no p-value.")
  lapply(c(series_text(attr(x, "series")), causes_text(attr(x, "hidden")),
           lines_text(attr(x, "lines"))), paragraph)
  if (has_cycle(edges)) {
    paragraph("Their commoner directions make a cycle, so bnlearn::averaged.network() may drop ",
              "some of these edges.")
  }
  invisible(x)
}

#' @rdname stability-methods
#' @export
plot.bnsparsity_stability <- function(x, order = NULL, main = NULL, ..., threshold = 0.5,
                                      layout = c("force", "ring", "layers"), nodes = NULL,
                                      max_edges = NULL, labels = NULL, col = NULL, groups = NULL) {
  check_dots_empty(...)
  all <- attr(x, "nodes")
  look <- read_look(all, labels, col, groups)
  layout <- if (missing(layout)) usual_layout(order, attr(x, "series")) else
    read_layout(layout, c("force", "ring", "layers"), all)
  edges <- stable_edges(x, threshold)
  effects <- attr(x, "effects")
  places <- match(pair_keys(edges, all), pair_keys(effects, all), 0)
  edges$mark <- sign_marks(c(NA, effects$sign)[places + 1])
  # Among edges that are equally stable, the larger are drawn.
  sizes <- edges$strength + 1e-9 * c(0, effects$size)[places + 1]
  shown <- edges_to_draw(all, edges, sizes, nodes, max_edges, is_kept = edges$strength >= 0.9,
                         whole = !is.null(order) || is.complex(layout))
  edges <- shown$edges
  order <- node_order(order, shown$nodes, edges, layout)
  width <- function(strengths) {
    1.1 + 2 * if (threshold < 1) (strengths - threshold) / (1 - threshold) else strengths
  }
  signs <- sign_labels(edges$mark)
  strengths <- unique(c(threshold, 1))
  legend <- cbind(label = c(signs, paste("Strength", round(strengths, 2))),
                  line_marks[c(names(signs), rep("shared", length(strengths))), ])
  legend$lwd[length(signs) + seq_along(strengths)] <- width(strengths)
  edges <- marked_edges(edges, edges$mark)
  edges$lwd <- width(edges$strength)
  draw_graph(order, edges, main, layout, legend, c(undirected_caption(edges), shown$caption),
             series = attr(x, "series"), look = look)
  invisible(order)
}

#' @rdname stability-methods
#' @export
as.data.frame.bnsparsity_stability <- function(x, ...) {
  attributes(x) <- list(names = names(x), row.names = attr(x, "row.names"), class = "data.frame")
  x
}

# Some of the pairs are no longer the whole result, and should print as they are. bnlearn still
# takes them, and a refit still needs to know how the rows were read.
#' @export
`[.bnsparsity_stability` <- function(x, ...) {
  class(x) <- setdiff(class(x), "bnsparsity_stability")
  part <- x[...]
  kept <- attributes(x)[intersect(c("recipe", "data.name", "series", "format"),
                                  names(attributes(x)))]
  if (is.data.frame(part)) do.call(structure, c(list(part), kept)) else part
}
