# The test of a given graph: its power beside other tools.

# The `rows` of a network with two parents a node, and its `arcs`.
graph_rows <- function(kind, n, p) {
  parents <- full_parents(p, 2)
  child <- children[[kind]]
  columns <- list()
  for (j in seq_len(p)) {
    columns[[j]] <- child(columns[parents[[j]]], n)
  }
  nodes <- paste0("X", seq_len(p))
  list(rows = list2DF(setNames(columns, nodes)),
       arcs = data.frame(from = nodes[unlist(parents)], to = rep(nodes, lengths(parents))))
}

# A matrix for the graph of these `arcs` among the `nodes`.
adjacency_of <- function(arcs, nodes) {
  replace(matrix(0, length(nodes), length(nodes), dimnames = list(nodes, nodes)), as.matrix(arcs),
          1)
}

# The `arcs` with one turned round, so that they close no cycle and are in another equivalence
# class.
with_arc_reversed <- function(arcs, nodes) {
  for (i in sample(nrow(arcs))) {
    parents <- function(node) arcs$from[-i][arcs$to[-i] == node]
    is_covered <- setequal(parents(arcs$from[[i]]), parents(arcs$to[[i]]))
    paths <- solve(diag(length(nodes)) - adjacency_of(arcs[-i, ], nodes))
    if (!is_covered && paths[arcs$from[[i]], arcs$to[[i]]] < 0.5) {
      arcs[i, ] <- arcs[i, 2:1]
      return(arcs)
    }
  }
}

# Each says whether it rejects the graph of these `arcs`.
graph_testers <- list(
  ours = function(arcs, x) graph_test(adjacency_of(arcs, names(x)), x)$p.value <= 0.05,
  localTests = function(arcs, x) {
    lines <- paste(c(names(x), paste(arcs$from, "->", arcs$to)), collapse = "; ")
    found <- dagitty::localTests(dagitty::dagitty(paste("dag {", lines, "}")), x, type = "cis")
    any(p.adjust(found$p.value, "holm") <= 0.05)
  },
  lavaan = function(arcs, x) {
    model <- paste(c(paste(arcs$to, "~", arcs$from), paste(names(x), "~~", names(x))),
                   collapse = "\n")
    fit <- lavaan::lavaan(model, data = as.data.frame(scale(x)), fixed.x = FALSE, se = "none",
                          baseline = FALSE)
    lavaan::lavInspect(fit, "test")[[1]]$pvalue <= 0.05
  }
)

# How often each tool rejects the true graph, and that graph with one arc missing or reversed.
graph_power <- function() {
  if (!requireNamespace("dagitty", quietly = TRUE) || !requireNamespace("lavaan", quietly = TRUE)) {
    return(NULL)
  }
  grid <- design(kind = c("Gaussian", "quadratic"), n = c(30, 300))
  run_cells(grid, function(kind, n) {
    found <- replicate(replicates(100), {
      made <- graph_rows(kind, n, 8)
      graphs <- list(true = made$arcs, missing = made$arcs[-sample(nrow(made$arcs), 1), ],
                     reversed = with_arc_reversed(made$arcs, names(made$rows)))
      of_graph <- function(arcs) {
        vapply(graph_testers, function(rejects) quietly(rejects(arcs, made$rows)), NA)
      }
      vapply(graphs, of_graph, logical(length(graph_testers)))
    })
    data.frame(method = names(graph_testers), apply(found, 1:2, mean))
  })
}
