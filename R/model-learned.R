# Makes fitted networks of the graphs that a search has found.

# A network for each of the core's `graphs`, which were found under these `limits`. `searched` is
# from run_search(), and `fields` are a result's `data.name`, `n` and `dropped`.
found_networks <- function(searched, fields, limits, graphs = list(searched$found)) {
  has_causes <- !is.null(graphs[[1]][["loadings"]])
  if (has_causes) {
    causes <- graphs
    graphs <- lapply(causes, function(fit) replace(fit$graph, "score", fit$score))
  }
  networks <- fit_networks(
    Map(found_network, graphs, limits, list(searched), list(fields)), searched$table,
    searched$plan$for_logits, if (has_causes) lapply(causes, `[[`, "fits"),
    graphs[[1]], is_plain = searched$plan$is_plain, waits = is.finite(searched$plan$for_logits)
  )
  if (has_causes) Map(with_causes, networks, causes, list(searched)) else networks
}

# The `network` under no limit, the `networks` under each, and the `profile` if they have prices.
# If not, `is_cut` says whether that is because the plan's allowance ran out. `is_by_lines` says
# that the allowance left the folds no second pass.
found_profile <- function(searched, fields) {
  found <- searched$found
  all <- found_networks(searched, fields, c(found$limits, Inf), c(found$graphs, list(found$free)))
  learned <- list(networks = stats::setNames(utils::head(all, -1), found$limits),
                  network = all[[length(all)]], is_by_lines = found$is_by_lines)
  if (length(found$gain) == 0) {
    return(c(learned, list(is_cut = found$is_cut)))
  }
  profile <- c(
    list(estimate = in_degree(learned$network), limits = priced_limits(found, learned$networks)),
    learned,
    list(gain = c(mean = found$gain[[1]], se = found$gain[[2]]), score = searched$plan$score,
         folds = max(searched$plan$folds) + 1),
    fields
  )
  c(learned, list(profile = new_result(profile, "bnsparsity_profile")))
}

priced_limits <- function(found, networks) {
  is_clear <- found$gain[[1]] > 2 * found$gain[[2]]
  list2DF(list(
    max_parents = as.integer(found$limits),
    arcs = vapply(unname(networks), function(network) nrow(network$arcs), 0L),
    score = vapply(found$graphs, `[[`, 0, "score"), loss = found$loss, se = found$se,
    kept = if (is_clear) 1 - found$loss / found$gain[[1]] else rep(NA_real_, length(found$loss))
  ))
}

# What an arc of one parameter costs under each score that has a price, in multiples of the
# logarithms of the `rows` and of the `nodes`.
arc_prices <- list(ebic = c(rows = 0.5, nodes = 2), bic = c(rows = 0.5, nodes = 0))

# One network, with all that the search says of it but with no parameters.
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
  more$hidden <- no_causes(searched)
  lists <- Filter(length, searched$plan[c("whitelist", "blacklist")])
  more[names(lists)] <- lapply(lists, function(places) {
    list2DF(list(from = names[places[, 1]], to = names[places[, 2]]))
  })
  more$price <- arc_prices[[searched$plan$score]]
  more$lines <- why_lines(searched)
  more$is.bent <- isTRUE(graph[["is_bent"]])
  replace(table_network(searched$table, arcs), names(more), more)
}

# Why a search that was asked for curves has taken every parent as a line, or NULL.
why_lines <- function(searched) {
  if (isTRUE(searched[["number"]] > 0) && !searched$plan$is_plain) "there are hidden causes" else
    searched$plan[["lines"]]
}

# The record of a look for hidden causes that found none, or NULL if there was no look.
no_causes <- function(searched) {
  if (!is.null(searched[["tried"]])) {
    nodes <- node_names(searched$table)
    list(number = 0L, loadings = matrix(0, length(nodes), 0, dimnames = list(nodes, NULL)),
         explained = numeric(), tried = searched$tried)
  }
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
