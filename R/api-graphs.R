#' Forms of a graph
#'
#' [graph_test()] and [as_network()] take a graph in any of these forms.
#' * A dagitty graph, its text, or its `edges()` table. Its latent nodes are unmeasured. The table
#'   marks none, and lacks any node that has no edge.
#' * A table of arcs. Its ends are the columns `from` and `to`, or else the first two. It may have a
#'   column of the marks `->`, `<-`, `--` and `<->`, or a logical column `directed`. An arc that is
#'   listed both ways has no direction.
#' * bnlearn's `bn`, `bn.fit`, or model string such as `"[a][b|a]"`.
#' * An igraph with named vertices. Of its edges' attributes, only `directed` is read.
#' * A named adjacency matrix, in which an entry that is not 0 is an arc from its row to its column.
#'   pcalg codes it the other way round, which is recognised only in its class `amat`. A plain
#'   matrix with the codes of a PAG is refused.
#' * A network or a [chow_liu()] tree. A network's `covariates`, `id` and `weights` are used again.
#' * The strengths from [arc_stability()] or `bnlearn::boot.strength()`. The edges above their
#'   threshold are kept, which is 0.5 unless bnlearn chose another. An edge has a direction if three
#'   quarters of the draws agree on it, and is turned round if it would close a cycle.
#'
#' For a lavaan model, pass `dagitty::lavaanToGraph()` of it, or list its regressions as arcs.
#' [as_network()] takes the covariances among its exogenous variables as edges with no direction.
#'
#' A `<->` edge stands for an unmeasured cause of both its ends. Edges with no direction are given
#' directions that make no new collider, since all such graphs imply the same. If there are no
#' such directions, as in a cycle of four, the graph is refused. A test takes up to 3,000 nodes.
#'
#' @examples
#' # One graph in three forms. Each gives the same p-value.
#' arcs <- data.frame(from = c("hp", "wt"), to = c("wt", "mpg"))
#' nodes <- c("hp", "wt", "mpg")
#' adjacency <- matrix(0, 3, 3, dimnames = list(nodes, nodes))
#' adjacency[as.matrix(arcs)] <- 1
#' graph_test(arcs, mtcars[nodes])$p.value
#' graph_test(adjacency, mtcars)$p.value
#' graph_test("[hp][wt|hp][mpg|wt]", mtcars)$p.value
#' @name bnsparsity-graphs
NULL
