# The layout that shows a graph's shape: each node stands to the right of its parents.

layered_layout <- function(nodes, edges) {
  from <- match(edges$from, nodes)
  to <- match(edges$to, nodes)
  layer <- node_layers(length(nodes), from, to)
  row <- node_rows(layer, from, to)
  step <- window_in_inches() / c(max(layer), max(row))
  at <- complex(real = (layer - 0.5) * step[[1]], imaginary = (max(row) - row + 0.5) * step[[2]])
  boxes <- label_boxes(nodes)
  cex <- min(0.9, 0.38 * step[[1]] / max(Re(boxes)), 0.42 * step[[2]] / max(Im(boxes)))
  boxed_layout(nodes, at, cex)
}

# The longest path to each node, from 1. A node without parents stands just before its children.
node_layers <- function(p, from, to) {
  layer <- rep(1, p)
  for (pass in seq_len(p)) {
    early <- which(layer[to] <= layer[from])
    if (length(early) == 0) {
      break
    }
    layer[to[early]] <- layer[from[early]] + 1
  }
  for (root in setdiff(from, to)) {
    layer[[root]] <- min(layer[to[from == root]]) - 1
  }
  layer
}

# Rows from 1, at least 1 apart within a layer.
node_rows <- function(layer, from, to) {
  # In a forest, each leaf has its own row, and a parent stands amid its children.
  parent <- replace(integer(length(layer)), to, from)
  leaves <- as.numeric(!seq_along(layer) %in% parent)
  upward <- order(layer, decreasing = TRUE)
  for (node in upward[parent[upward] > 0]) {
    leaves[[parent[[node]]]] <- leaves[[parent[[node]]]] + leaves[[node]]
  }
  first <- numeric(length(layer))
  taken <- numeric(length(layer) + 1)
  for (node in order(layer)) {
    first[[node]] <- sum(first[parent[[node]]]) + taken[[parent[[node]] + 1]]
    taken[[parent[[node]] + 1]] <- taken[[parent[[node]] + 1]] + leaves[[node]]
  }
  row <- first + (leaves + 1) / 2
  if (anyDuplicated(to)) near_neighbours(row, layer, c(from, to), c(to, from)) else row
}

# Spreads each layer evenly, in the order of its nodes' neighbours, so that fewer arcs cross.
near_neighbours <- function(row, layer, ends, others) {
  tallest <- max(tabulate(layer))
  for (level in rep(c(sort(unique(layer)), rev(sort(unique(layer)))), 3)) {
    members <- which(layer == level)
    pull <- vapply(members, function(node) mean(row[c(node, others[ends == node])]), 0)
    # Alternate layers are offset, so that a chain of them is not one straight line.
    row[members] <- 0.5 + (rank(pull, ties.method = "first") - 0.5) * tallest / length(members) +
      0.3 * (level %% 2)
  }
  row
}
