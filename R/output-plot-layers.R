# The layout that shows a graph's shape: each node stands to the right of its parents.

# Sets up the plot in inches, and returns what draw_graph() needs of a layout.
layered_layout <- function(nodes, edges) {
  from <- match(edges$from, nodes)
  to <- match(edges$to, nodes)
  layer <- node_layers(length(nodes), from, to)
  row <- node_rows(layer, from, to)
  size <- graphics::par("pin")
  graphics::plot.window(c(0, size[[1]]), c(0, size[[2]]), xaxs = "i", yaxs = "i")
  step <- size / (c(max(layer), max(row)) + c(0, 0.3))
  at <- complex(real = (layer - 0.5) * step[[1]], imaginary = (max(row) - row + 0.4) * step[[2]])

  labels <- short_labels(nodes)
  widths <- graphics::strwidth(labels, "inches")
  height <- graphics::strheight("M", "inches")
  cex <- min(0.9, 0.95 * step[[1]] / max(widths), step[[2]] / (2.8 * height))
  list(
    at = at, cex = cex, head = min(0.06, step[[1]] / 8),
    # An arc that skips a layer bows, clear of the nodes in between.
    path = function(ends) {
      middle <- mean(at[ends])
      drop <- min(0.6 * step[[2]] * min(diff(layer[ends]) - 1, 2), 1.5 * Im(middle))
      bowed_path(at[ends], middle - 1i * drop)
    },
    label = function() {
      middle <- at + 1.3i * height * cex
      half <- complex(real = 0.5 * widths * cex + 0.01, imaginary = 0.7 * height * cex)
      graphics::rect(Re(middle - half), Im(middle - half), Re(middle + half), Im(middle + half),
                     col = "#FFFFFFD9", border = NA)
      graphics::text(middle, labels = labels, cex = cex, xpd = NA)
    }
  )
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
