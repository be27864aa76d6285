# Reads the graphs of this and other packages' classes, for read_graph(). `name` is that of the
# argument.

# One row for each edge of a table of strengths that is above the `threshold`, the strongest first.
# The table lists every pair, both ways.
stable_edges <- function(x, threshold) {
  if (!is_number(threshold) || threshold < 0 || threshold > 1) {
    bad_argument("threshold", "a number from 0 to 1", threshold)
  }
  edges <- as.data.frame(x)[x$strength > threshold | x$strength == 1, ]
  edges <- edges[order(-edges$strength, edges$direction < 0.5), ]
  edges <- edges[!duplicated(pair_keys(edges, unique(c(edges$from, edges$to)))), ]
  is_backward <- edges$direction < 0.5
  edges[is_backward, c("from", "to")] <- edges[is_backward, c("to", "from")]
  edges$direction <- pmax(edges$direction, 1 - edges$direction)
  edges$directed <- edges$direction >= 0.75
  edges
}

# One without directions is from arc.strength(), which lists the arcs of one graph.
read_strengths <- function(x, name) {
  if (is.null(x[["direction"]])) {
    return(read_arc_table(as.data.frame(x), name))
  }
  threshold <- attr(x, "threshold") %||% 0.5
  if (!inherits(x, "bnsparsity_stability") && any(x$strength <= threshold & x$strength < 1)) {
    inform("threshold", "Kept the edges whose strength is above ", format(threshold, digits = 3),
           ". For another threshold, pass only the rows to keep, as a data frame of `from` and ",
           "`to`.")
  }
  edges <- stable_edges(x, threshold)
  list(nodes = attr(x, "nodes") %||% unique(c(x$from, x$to)),
       arcs = without_cycles(edges[edges$directed, c("from", "to")]),
       edges = edges[!edges$directed, c("from", "to")])
}

read_bn_fit <- function(x, name) {
  fits <- unclass(x)
  states <- function(fit) {
    factor(character(), dimnames(fit$prob)[[1]], ordered = inherits(fit, "bn.fit.onode"))
  }
  c(parents_graph(lapply(fits, `[[`, "parents")),
    list(levels = lapply(Filter(function(fit) !is.null(fit$prob), fits), states)))
}

# From a list with the `parents` of each node, by name.
parents_graph <- function(parents) {
  arcs <- cbind(as.character(unlist(parents)), rep(names(parents), lengths(parents)))
  c(list(nodes = names(parents)), split_arcs(arcs))
}

# bnlearn's model string, such as "[a][b|a]", or the text of a dagitty graph.
read_graph_text <- function(x, name) {
  if (grepl("^\\s*(dag|pdag|mag|pag)\\s*[{]", x)) {
    need_package("dagitty", "to read its graphs")
    refuse <- function(error) {
      abort("argument", "dagitty cannot read `", name, "`. It says: ", conditionMessage(error))
    }
    return(read_dagitty(tryCatch(dagitty::dagitty(x), error = refuse), name))
  }
  if (!grepl("^(\\s*\\[[^][|]+([|][^][|]+)?\\])+\\s*$", x)) {
    bad_argument(name, paste("a model string such as \"[a][b|a]\" or, if dagitty is installed, a",
                             "graph such as \"dag { a -> b }\""), x)
  }
  families <- strsplit(regmatches(x, gregexpr("(?<=\\[)[^][]+", x, perl = TRUE))[[1]], "[|:]")
  graph <- parents_graph(stats::setNames(lapply(families, `[`, -1), vapply(families, `[[`, "", 1)))
  replace(graph, "nodes", list(graph_nodes(graph)))
}

read_dagitty <- function(x, name) {
  need_package("dagitty", "to read its graphs")
  edges <- dagitty::edges(x)
  has_selection <- dagitty::graphType(x) == "mag" && any(edges$e == "--")
  if (has_selection || grepl("[[,]\\s*selected\\s*[],]", x)) {
    abort("arcs", "`", name, "` says that the rows were selected, which cannot be allowed for. ",
          "Pass a graph of the selected rows themselves.")
  }
  refuse_cycle(cbind(as.character(edges$v), as.character(edges$w))[edges$e == "->", , drop = FALSE],
               name)
  c(list(nodes = names(x), unmeasured = as.character(dagitty::latents(x))),
    marked_graph(edges$v, edges$w, as.character(edges$e), name))
}

# Of an edge's attributes only `directed` counts, as in those that as.igraph() makes of a network.
read_igraph <- function(x, name) {
  need_package("igraph", "to read its graphs")
  nodes <- igraph::vertex_attr(x, "name")
  if (is.null(nodes)) {
    abort("arcs", "The vertices of `", name, "` have no names. Name them after the columns.")
  }
  edges <- igraph::as_data_frame(x)
  is_open <- (edges[["directed"]] %||% rep(TRUE, nrow(edges))) %in% FALSE | !igraph::is_directed(x)
  marks <- ifelse(is_open, "--", "->")
  c(list(nodes = nodes), marked_graph(edges[[1]], edges[[2]], marks, name))
}

# pcalg has an arc from the column to the row. In a PAG an entry is the mark at its column's end: 1
# for a circle, 2 for an arrowhead and 3 for a tail.
read_amat <- function(x, name) {
  codes <- matrix(as.double(x), nrow(x), dimnames = dimnames(x))
  if (!identical(attr(x, "type"), "pag")) {
    return(read_adjacency(t(codes), name))
  }
  ends <- which(codes != 0 & upper.tri(codes), arr.ind = TRUE)
  marks <- paste0(c("o", "<", "")[t(codes)[ends]], "-", c("o", ">", "")[codes[ends]])
  nodes <- colnames(codes)
  c(list(nodes = nodes), marked_graph(nodes[ends[, 1]], nodes[ends[, 2]], marks, name))
}
