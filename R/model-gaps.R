# Finishes a network's fit to rows with gaps: its tables and logits, and its likelihood.

# The work for all the networks of one table, in nanoseconds. The assessment's is `brief`.
gap_work <- c(brief = 6e9, full = 1.2e11)

# The likelihood takes this share of that work, since it is seldom asked for.
likelihood_share <- 0.005

# To fill gaps, a node takes up to this many further parents.
most_added_parents <- 3

# A fit whose rounds leave more noise than this share of its standard errors is unfinished.
most_noise <- 0.5

# The `members` of the families that fill the gaps. A graph that leaves out an arc between two
# parents of a factor would fill one without regard to the other, and so confound their terms. So
# such parents are joined, if either has gaps.
filling_members <- function(network, members, table, recipe) {
  has_gaps <- seq_len(table$p) %in% columns_where(table, anyNA)
  turns <- match(table$names, network$nodes[causal_order(network)])
  added <- vector("list", table$p)
  for (own in members[vapply(recipe$nodes, is.factor, NA)]) {
    parents <- own[-1]
    for (j in parents) {
      earlier <- parents[turns[parents] < turns[[j]] & (has_gaps[parents] | has_gaps[[j]])]
      added[j] <- list(union(added[[j]], setdiff(earlier, members[[j]])))
    }
  }
  join <- function(own, more) c(own[[1]], sort(c(own[-1], utils::head(more, most_added_parents))))
  Map(join, members, added)
}

# The `network`, whose `fillers` fill the gaps of the `rows` of the `table`. One with factors that
# `waits` is finished only when it is used, and then has all the work of an assessment to itself.
with_gaps_fitted <- function(network, fillers, rows, table, work, waits) {
  waits <- waits && has_factors(network)
  rows$given <- as_numbered(labelled_columns(table), network$recipe)
  network$recipe$gaps <- list(fillers = fillers, rows = rows,
                              work = if (waits) gap_work[["brief"]] else work)
  if (waits) network else with_gaps_finished(network)
}

# The `network`, whose factors' families may be from complete rows so far. Its recipe then has the
# `gaps`: the `rows`, the `fillers` that fill them, and the `work` that this may take. The rows are
# dropped once they are fitted.
with_gaps_finished <- function(network) {
  gaps <- network$recipe[["gaps"]]
  if (is.null(gaps)) {
    return(network)
  }
  network$recipe$gaps <- NULL
  rows <- gaps$rows
  has_gaps <- function(family) {
    !is_linear(family) && !is_shaped(family) &&
      anyNA(rows$columns[c(family$node, family$parents)], recursive = TRUE)
  }
  touched <- names(Filter(has_gaps, network$families))
  can_fill <- is_ready(list(families = c(gaps$fillers, network$families)))
  if (length(touched) > 0) {
    network <- if (can_fill) with_pooled_fits(network, gaps$fillers, touched, rows, gaps$work) else
      unfinished(network, touched)
  }
  if (is_ready(network) && !is_dynamic(network)) {
    work <- likelihood_share * gaps$work / sum(!stats::complete.cases(rows$columns))
    network$recipe$likelihood <- with_own_seed(rows_likelihood(network, rows, work))
  }
  network
}

is_ready <- function(network) {
  length(c(unfitted_nodes(network), deferred_nodes(network))) == 0
}

unfinished <- function(network, nodes) {
  network$recipe$unfinished <- nodes
  network
}

# The core fits the families of the `nodes`, by the stochastic EM algorithm.
with_pooled_fits <- function(network, fillers, nodes, rows, work) {
  recipe <- network$recipe
  model <- core_model(network, fillers)
  values <- slot_values(model, rows)
  # The rows are sorted, so that their order changes no random draw.
  sorted <- do.call(order, c(lapply(seq_len(nrow(values)), function(slot) values[slot, ]),
                             method = "radix"))
  wanted <- lapply(network$families[nodes], family_slots, model, recipe)
  found <- core_augment(model, values[, sorted, drop = FALSE], model$slots[nodes], wanted, work)
  if (length(found) == 0) {
    return(unfinished(network, nodes))
  }
  filled <- rows_of(rows, sorted)
  filled$columns <- slot_columns(model, matrix(found$values, nrow(values)), recipe)
  for (i in which(lengths(found$fits) > 0)) {
    parents <- network$families[[nodes[[i]]]]$parents
    own <- rows_of(filled, which(!is.na(filled$columns[[nodes[[i]]]])), c(nodes[[i]], parents))
    family <- fit_factor(nodes[[i]], parents, own, recipe)$family
    network$families[[nodes[[i]]]] <-
      replace(family_pooled(family, found$fits[[i]], own, recipe), "is_pooled", TRUE)
  }
  if (found$noise > most_noise) unfinished(network, nodes) else network
}

warn_of_unfinished <- function(network) {
  nodes <- network$recipe[["unfinished"]]
  if (length(nodes) > 0) {
    warn("convergence", "The EM algorithm did not finish for ", quote_names(nodes, most = 6),
         ", so those fits may be biased by the gaps. It has more time in `as_network(network, ",
         "data = )`. Otherwise leave out the columns with the fewest values, or merge rare levels.",
         columns = nodes)
  }
}
