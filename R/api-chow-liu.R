#' The Gaussian Chow-Liu tree
#'
#' Fits the tree of greatest likelihood: the spanning tree with the largest total mutual
#' information. It works with any number of variables, and returns a tree whether or not
#' one fits; [tree_test()] says whether one does.
#'
#' The edges are undirected: `from` and `to` say nothing about cause.
#'
#' @inheritParams max_eigen_test
#' @return A list of class `bnsparsity_tree`, with [methods][tree-methods]:
#' \item{nodes}{The names of the variables.}
#' \item{edges}{A data frame of `from`, `to`, `correlation` and `mutual_information` (in nats).}
#' \item{log.likelihood}{The maximised log-likelihood.}
#' \item{n, dropped, data.name}{As in [max_eigen_test()].}
#' @references Chow, C. K. and Liu, C. N. (1968). Approximating discrete probability
#'   distributions with dependence trees. *IEEE Transactions on Information Theory* 14, 462-467.
#' @examples
#' # A tree of 11 variables has 10 edges. The strongest joins `cyl` and `disp`.
#' tree <- chow_liu(mtcars)
#' tree
#' plot(tree)
#' @export
chow_liu <- function(x, ..., n = NULL, covariates = NULL, na.action = na.fail) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  sample <- read_data(own_arguments(), needs(least_rows = 3, describes = TRUE))
  fit_tree(sample, c(data_fields(sample, label), list(recipe = table_recipe(sample)[-1])))
}

#' Methods for a Chow-Liu tree
#'
#' In `plot()`, wider edges are stronger, and dashed ones are negative.
#' Labels are left out when there are too many nodes to read them.
#' `bnlearn::as.bn()` and `igraph::as.igraph()` convert the tree; see [bnsparsity-export].
#'
#' @param x,object A `bnsparsity_tree`, from [chow_liu()].
#' @param order `NULL`, or a character vector: the node names, clockwise from the top of the ring.
#'   Give several plots the same `order` to put them on one layout.
#' @param layout A string: `"ring"` suits comparing graphs, and `"layers"` shows the shape of one,
#'   from left to right. A tree's root is arbitrary.
#'   It may also be your own coordinates, as for a [network][network-methods].
#' @param labels,col,groups `NULL`, or vectors of the nodes' labels, colours and groups, as for a
#'   [network][network-methods].
#' @param main `NULL`, or a string: the title.
#' @param digits A whole number: the significant digits to print.
#' @param ... Unused.
#' @return `as.data.frame()` gives the edges. `logLik()` counts a mean and a variance for
#'   each node and a weight for each edge. `plot()` returns the `order` it used, invisibly.
#' @examples
#' # The five edges come strongest first, and have no directions.
#' tree <- chow_liu(swiss)
#' as.data.frame(tree)
#' BIC(tree)
#' plot(tree, layout = "layers")
#' # Both rings put the nodes in one order, so the edges that differ are easy to see.
#' ring <- plot(tree)
#' plot(chow_liu(swiss[1:25, ]), order = ring, main = "The first 25 provinces")
#' @name tree-methods
NULL

#' @rdname tree-methods
#' @export
print.bnsparsity_tree <- function(x, digits = 3, ...) {
  gaussian <- !is.na(x$log.likelihood)
  cat(if (gaussian) "Gaussian Chow-Liu tree" else "Tree of the strongest associations", " on ",
      counted(length(x$nodes), "variable"), "\n", sep = "")
  cat("data: ", x$data.name, "; n = ", big_number(x$n),
      if (gaussian) paste("; log-likelihood =", format(x$log.likelihood)), "\n\n", sep = "")
  print_head(x$edges[order(-abs(x$edges$correlation)), c(TRUE, TRUE, TRUE, gaussian)], digits)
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
plot.bnsparsity_tree <- function(x, order = NULL, main = NULL, ..., layout = c("ring", "layers"),
                                 labels = NULL, col = NULL, groups = NULL) {
  check_dots_empty(...)
  layout <- read_layout(layout, c("ring", "layers"), x$nodes)
  draw_weighted(
    x$nodes, x$edges, x$edges$correlation, "correlation", order, layout,
    main = main, look = read_look(x$nodes, labels, col, groups),
    signed = !(x$edges$from %in% x$factors | x$edges$to %in% x$factors)
  )
}
