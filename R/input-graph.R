# The one reader of graphs, which are to be fitted or tested.
#
# A graph has its `nodes`, or NULL if it does not say, its `arcs`, and its `edges` that have no
# direction. It may have pairs with a `shared` hidden cause, nodes that are `unmeasured`, and the
# `levels` of some nodes.

no_arcs <- data.frame(from = character(), to = character())

# `name` is that of the argument.
read_graph <- function(x, name = "x") {
  readers <- list(
    bn.strength = read_strengths,
    bnsparsity_tree = function(x, name) list(nodes = x$nodes, edges = x$edges[1:2]),
    bnsparsity_network = function(x, name) list(nodes = x$nodes, arcs = network_arcs(x)[1:2]),
    bn = function(x, name) c(list(nodes = names(x$nodes)), split_arcs(x$arcs)),
    bn.fit = read_bn_fit, dagitty = read_dagitty, igraph = read_igraph, amat = read_amat
  )
  known <- intersect(class(x), names(readers))
  graph <- if (length(known) > 0) readers[[known[[1]]]](x, name) else read_plain_graph(x, name)
  for (part in setdiff(c("arcs", "edges", "shared"), names(graph))) {
    graph[[part]] <- no_arcs
  }
  graph
}

read_plain_graph <- function(x, name) {
  is_numbers <- is.data.frame(x) && all(nrow(x) == length(x), vapply(x, is.numeric, NA))
  if (is.data.frame(x) && length(x) == 0) {
    return(list())
  }
  x <- if (is_numbers || inherits(x, "Matrix")) as.matrix(x) else x
  if (is.character(x) && length(x) == 1) {
    read_graph_text(x, name)
  } else if (is.numeric(x) || is.logical(x)) {
    read_adjacency(x, name)
  } else {
    read_arc_table(x, name)
  }
}

refuse_graph <- function(x, name) {
  bad_argument(name,
               paste("a graph: a network, a table of arcs, an adjacency matrix, or another form",
                     "that `?\"bnsparsity-graphs\"` lists"), x)
}

# The `graph` with undirected edges for its `<->` edges, if those only let the nodes that have no
# parents covary freely, as lavaan does. No weight is then confounded.
with_free_roots <- function(graph) {
  roots <- unique(unlist(graph$shared, use.names = FALSE))
  is_free <- !any(roots %in% c(graph$arcs$to, unlist(graph$edges))) &&
    length(unique(pair_keys(graph$shared, roots))) == choose(length(roots), 2)
  if (!is_free) {
    return(graph)
  }
  replace(graph, c("edges", "shared"), list(rbind(graph$edges, graph$shared), no_arcs))
}

# All the nodes that it names.
graph_nodes <- function(graph) {
  unique(c(graph$nodes, unlist(graph[c("arcs", "edges", "shared")], use.names = FALSE)))
}

# An entry that is not 0 is an arc from its row to its column.
read_adjacency <- function(x, name) {
  if (!is.matrix(x) || nrow(x) != ncol(x) || !all(is.finite(x))) {
    refuse_graph(x, name)
  }
  if (all(x %in% 0:3) && any(x > 1) && all((x == 0) == t(x == 0))) {
    abort("arcs", "`", name, "` has the codes 0 to 3 on both sides of each edge, as pcalg's PAGs ",
          "have. If it is one, pass `structure(", name, ", class = \"amat\", type = \"pag\")`. If ",
          "those are the weights of undirected edges, pass `", name, " != 0`.")
  }
  has_arc <- weight_parts(x + 0)$has_arc
  nodes <- rownames(has_arc)
  c(list(nodes = nodes), split_arcs(matrix(nodes[which(has_arc, arr.ind = TRUE)], ncol = 2)))
}

# As in bnlearn, an arc that is listed both ways is an edge with no direction.
split_arcs <- function(arcs) {
  arcs <- unique(data.frame(from = unname(arcs[, 1]), to = unname(arcs[, 2])))
  nodes <- unique(unlist(arcs))
  reverse <- match(arc_keys(list(from = arcs$to, to = arcs$from), nodes), arc_keys(arcs, nodes))
  is_edge <- !is.na(reverse) & arcs$from != arcs$to
  list(arcs = arcs[!is_edge, ], edges = arcs[is_edge & reverse > seq_along(reverse), ])
}

# The marks that may stand between two nodes.
edge_marks <- c("->", "<-", "--", "<->")

# The graph in which each node `from` is joined to one `to` by one of those `marks`.
marked_graph <- function(from, to, marks, name) {
  unknown <- setdiff(marks, edge_marks)
  if (length(unknown) > 0) {
    abort("arcs", "`", name, "` has edges of the kind ", quote_values(unknown), ", and only ",
          quote_values(edge_marks), " can be read. Decide what those edges are.")
  }
  if (anyNA(c(from, to))) {
    abort("arcs", "`", name, "` has an arc with a missing end. Leave out that row.")
  }
  ends <- cbind(as.character(from), as.character(to))
  graph <- split_arcs(rbind(ends[marks %in% c("->", "--"), , drop = FALSE],
                            ends[marks %in% c("<-", "--"), 2:1, drop = FALSE]))
  c(graph, list(shared = unique(data.frame(from = ends[, 1], to = ends[, 2])[marks == "<->", ])))
}

# `x` as a data frame of at least two columns.
arc_frame <- function(x, name) {
  x <- if (is.null(dim(x))) as_arc_matrix(x) else x
  is_table <- is.data.frame(x) || is.matrix(x) && is.character(x)
  if (!is_table || ncol(x) < 2) {
    refuse_graph(x, name)
  }
  as.data.frame(x)
}

read_arc_table <- function(x, name) {
  x <- arc_frame(x, name)
  if (all(c("from", "to", "strength", "direction") %in% names(x))) {
    return(read_strengths(x, name))
  }
  if (all(c("lhs", "op", "rhs") %in% names(x))) {
    abort("arcs", "`", name, "` is a table of lavaan's terms. Make a table of arcs from it, or ",
          "pass `dagitty::lavaanToGraph()` of it.")
  }
  mark <- "^\\s*((?!-\\s*$)[<@o]?-+[>@o]?|\u2190|\u2192|\u2194)\\s*$"
  is_mark <- vapply(x, function(column) any(grepl(mark, column, perl = TRUE)), NA)
  ends <- x[end_columns(names(x), is_mark)]
  if (length(ends) < 2) {
    refuse_graph(x, name)
  }
  marks <- if (any(is_mark)) as.character(x[[which(is_mark)[[1]]]]) else rep("->", nrow(x))
  is_open <- as.character(x[["directed"]]) %in% c("FALSE", "0")
  marked_graph(ends[[1]], ends[[2]], replace(trimws(marks), is_open, "--"), name)
}

# The places of the columns with an arc's start and its end, among those `names`. They are the first
# two that hold no marks, unless they are named as such.
end_columns <- function(names, is_mark) {
  known <- list(c("from", "to"), c("source", "target"), c("parent", "child"), c("cause", "effect"))
  Find(Negate(anyNA), lapply(known, match, tolower(names))) %||% utils::head(which(!is_mark), 2)
}

weight_parts <- function(x) {
  if (!is.matrix(x) || !is.numeric(x) || nrow(x) != ncol(x) || !all(is.finite(x))) {
    bad_argument("x", "a square matrix of finite weights, or a Gaussian `bn.fit`", x)
  }
  check_count(ncol(x), "ncol(x)", least = 2, most = limits$variables)
  names <- unique(Filter(Negate(is.null), unname(dimnames(x))))
  if (length(names) > 1) {
    abort("argument", "The rows and the columns of `x` must name the same nodes, in one order.")
  }
  nodes <- valid_names(unlist(names), ncol(x))
  weights <- matrix(as.double(x), ncol(x), dimnames = list(nodes, nodes))
  list(weights = weights, has_arc = weights != 0, sd = 1, intercept = 0)
}
