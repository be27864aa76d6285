# The layout that shows a graph's shape: each node stands to the right of its parents, or below them
# if the plot is too narrow for that.

# Labels smaller than this are worth turning the layers for.
small_label <- 0.55

layered_layout <- function(nodes, edges, series = NULL) {
  from <- match(edges$from, nodes)
  to <- match(edges$to, nodes)
  ages <- node_ages(nodes, series)
  is_among_present <- ages[from] == 0
  layer <- node_layers(length(nodes), from[is_among_present], to[is_among_present])
  layer <- ifelse(ages > 0, 1 - ages, layer) + max(ages)
  row <- if (max(ages) == 0) node_rows(layer, from, to) else
    near_neighbours(seq_along(nodes), layer, c(from, to), c(to, from))
  step <- (window_in_inches() - c(0, if (max(ages) > 0) heading_height else 0)) /
    c(max(layer), max(row))
  if (max(ages) > 0) {
    draw_past(max(ages) * step[[1]], any(nodes %in% c(series$fixed, series$known)))
  }
  at <- complex(real = (layer - 0.5) * step[[1]], imaginary = (max(row) - row + 0.5) * step[[2]])
  boxes <- label_boxes(nodes)
  cex <- min(0.9, 0.38 * step[[1]] / max(Re(boxes)), 0.42 * step[[2]] / max(Im(boxes)))
  if (max(ages) > 0) {
    return(boxed_layout(nodes, at, cex))
  }
  downward <- complex(real = row, imaginary = -layer)
  turned <- if (cex < small_label) clear_size(nodes, downward, taller = 2.2) else 0
  if (turned > cex) {
    return(boxed_layout(nodes, stretched_places(nodes, downward, turned), turned))
  }
  boxed_layout(nodes, complex(real = Re(at), imaginary = Im(stretched_places(nodes, at, cex))), cex)
}

# How many columns to the left of the present each node stands. What is known in advance stands with
# the latest of the earlier values.
node_ages <- function(nodes, series) {
  ages <- c(rep(1, length(c(series$fixed, series$known))),
            rep(seq_len(series$lags %||% 0), each = length(series$lagged)))
  c(0, ages)[match(nodes, given_nodes(series), 0) + 1]
}

# In inches.
heading_height <- 0.25

# Shades the plot up to `edge`, and names its two sides.
draw_past <- function(edge, has_known) {
  size <- graphics::par("pin")
  graphics::rect(0, 0, edge, size[[2]], col = "grey94", border = NA)
  graphics::text(c(edge, edge + size[[1]]) / 2, size[[2]] - heading_height / 2,
                 c(if (has_known) "Earlier, or known" else "Earlier", "Present"), col = "grey30",
                 cex = 0.8, xpd = NA)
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
      0.3 * (level %% 2) * tallest / length(members)
  }
  row
}
