# Makes fitted networks of the graphs that a search has found.

# A network for each of the core's `graphs`, which were found under these `limits`. `searched` has
# their `table` and their `plan`, and any numbers of hidden causes that were `tried`. `fields` are a
# result's `data.name`, `n` and `dropped`.
found_networks <- function(graphs, limits, searched, fields) {
  has_causes <- !is.null(graphs[[1]][["loadings"]])
  if (has_causes) {
    causes <- graphs
    graphs <- lapply(causes, function(fit) replace(fit$graph, "score", fit$score))
  }
  networks <- fit_networks(
    Map(found_network, graphs, limits, list(searched), list(fields)), searched$table,
    searched$plan[["for_logits"]] %||% Inf, if (has_causes) lapply(causes, `[[`, "fits"),
    graphs[[1]]$is_settled
  )
  if (has_causes) Map(with_causes, networks, causes, list(searched)) else networks
}

# One of them, with all that the search says of it but with no parameters.
found_network <- function(graph, max_parents, searched, fields) {
  names <- searched$table$names
  arcs <- list(from = names[graph$from], to = names[graph$to])
  more <- c(fields, list(
    score = stats::setNames(graph$score, searched$plan$score), max_parents = max_parents[[1]],
    limit = min(max_parents, searched$plan$limit), complete = graph$complete,
    stopped = graph$is_cut, unscored = names[graph$unscored],
    transformed = intersect(names, c(names[graph$transformed], searched$table$by_scores)),
    evidence = list2DF(c(arcs, list(gain = graph$gain, fixed = graph$fixed == 1)))
  ))
  replace(table_network(searched$table, arcs), names(more), more)
}

# The `network` with the hidden causes of the core's `fit`.
with_causes <- function(network, fit, searched) {
  table <- searched$table
  by_node <- function(values) {
    values <- matrix(values, table$p)
    whole <- matrix(0, length(network$nodes), ncol(values), dimnames = list(network$nodes, NULL))
    whole[match(table$names, network$nodes), ] <- values
    whole
  }
  network$hidden <- c(
    rotated_causes(by_node(fit$loadings), by_node(fit$correlations), table$p),
    list(scales = by_node(fit$scales)[, 1], tried = searched$tried,
         log_likelihood = likelihood_under_causes(fit, table))
  )
  network
}

# The causes in the varimax rotation of their `loadings`, those that explain most first. Each has
# the sign that makes its loadings add up to more than 0.
rotated_causes <- function(loadings, correlations, p) {
  q <- ncol(loadings)
  rotation <- if (q < 2) diag(q) else
    stats::varimax(loadings, normalize = FALSE, eps = 1e-10)$rotmat
  rotation <- rotation[, order(-colSums((correlations %*% rotation)^2)), drop = FALSE]
  rotation <- rotation %*% diag(ifelse(colSums(loadings %*% rotation) < 0, -1, 1), q)
  colnames(rotation) <- sprintf("H%d", seq_len(q))
  list(number = q, loadings = loadings %*% rotation,
       explained = colSums((correlations %*% rotation)^2) / p)
}

# The core gives it beyond that of independent columns, and counts the rows less the covariates.
likelihood_under_causes <- function(fit, table) {
  counted <- fit$rows
  scales <- fit$scales[fit$scales > 0] * sqrt(counted / table$n)
  table$n * (fit$log_likelihood / counted - sum(log(scales) + (1 + log(2 * pi)) / 2))
}
