#' The Gaussian Chow-Liu tree
#'
#' Fits the tree of greatest likelihood: the spanning tree with the largest total mutual
#' information. It works with any number of variables, and returns a tree whether or not
#' one fits; [tree_test()] says whether one does.
#'
#' The edges are undirected: `from` and `to` say nothing about cause.
#'
#' @inheritParams max_eigen_test
#' @inheritParams precision_spectrum
#' @return A list of class `bnsparsity_tree`, with [methods][tree-methods]:
#' \item{nodes}{The names of the variables.}
#' \item{edges}{A data frame of `from`, `to`, `correlation` and `mutual_information` (in nats).}
#' \item{log.likelihood}{The maximised log-likelihood.}
#' \item{n, dropped, data.name}{As in [max_eigen_test()].}
#' @references Chow, C. K. and Liu, C. N. (1968). Approximating discrete probability
#'   distributions with dependence trees. *IEEE Transactions on Information Theory* 14, 462-467.
#' @examples
#' tree <- chow_liu(mtcars)
#' tree
#' plot(tree)
#' @export
chow_liu <- function(x, ..., n = NULL, na.action = na.fail) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  sample <- read_sample(x, n, na.action, least_rows = 3)
  on.exit(rs_release(sample$handle))
  fit_tree(sample, with_dropped(label, sample$dropped))
}

fit_tree <- function(sample, label) {
  fit <- rs_chow_liu(sample$handle)
  nodes <- variable_names(sample)
  structure(
    list(
      nodes = nodes,
      edges = list2DF(list(
        from = nodes[fit$from], to = nodes[fit$to], correlation = fit$correlation,
        mutual_information = fit$information
      )),
      log.likelihood = fit$log_likelihood,
      n = sample$n,
      dropped = sample$dropped,
      data.name = label
    ),
    class = "bnsparsity_tree"
  )
}

#' Methods for a Chow-Liu tree
#'
#' `plot()` puts the nodes on a circle. Wider edges are stronger, and dashed ones are
#' negative. Labels are left out when there are too many nodes to read them.
#' `bnlearn::as.bn()` and `igraph::as.igraph()` convert the tree; see [bnsparsity-export].
#'
#' @param x,object A `bnsparsity_tree`, from [chow_liu()].
#' @param order `NULL`, or a character vector: the node names, clockwise from the top.
#'   Give several plots the same `order` to put them on one layout.
#' @param main `NULL`, or a string: the title.
#' @param digits A whole number: the significant digits to print.
#' @param ... Unused.
#' @return `as.data.frame()` gives the edges. `logLik()` counts a mean and a variance for
#'   each node and a weight for each edge. `plot()` returns the `order` it used, invisibly.
#' @examples
#' tree <- chow_liu(swiss)
#' as.data.frame(tree)
#' BIC(tree)
#' layout <- plot(tree)
#' plot(chow_liu(swiss[1:25, ]), order = layout, main = "The first 25 provinces")
#' @name tree-methods
NULL

#' @rdname tree-methods
#' @export
print.bnsparsity_tree <- function(x, digits = 3, ...) {
  cat("Gaussian Chow-Liu tree on ", counted(length(x$nodes), "variable"), "\n", sep = "")
  cat("data: ", x$data.name, "; n = ", big_number(x$n), "; log-likelihood = ",
      format(x$log.likelihood), "\n\n", sep = "")
  print_head(x$edges[order(-x$edges$mutual_information), ], digits)
  invisible(x)
}

#' @rdname tree-methods
#' @export
as.data.frame.bnsparsity_tree <- function(x, ...) {
  x$edges
}

#' @rdname tree-methods
#' @export
logLik.bnsparsity_tree <- function(object, ...) {
  structure(
    object$log.likelihood,
    df = 3 * length(object$nodes) - 1, nobs = object$n, class = "logLik"
  )
}

#' @rdname tree-methods
#' @export
plot.bnsparsity_tree <- function(x, order = NULL, main = NULL, ...) {
  order <- node_order(order, x$nodes, x$edges)
  draw_graph(order, signed_edges(x$edges, x$edges$correlation), main)
  invisible(order)
}
