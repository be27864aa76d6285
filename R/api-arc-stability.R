#' Which arcs would survive another sample
#'
#' Learns a network from each of many random halves of the rows, and counts how often each edge
#' appears. It does the job of `bnlearn::boot.strength()`, with far fewer false edges, and takes
#' every table that [best_network()] takes.
#'
#' **A strength is a frequency, and no p-value.** It says how stable an edge is in data like these.
#' An edge that a hidden common cause makes is as stable as a real one, unless `hidden` finds that
#' cause. Half the rows show less than all of them, so a weak edge that is real can have a low
#' strength.
#'
#' The halves are drawn without replacement, since a search takes the bootstrap's repeated rows for
#' evidence. They keep [related rows][bnsparsity-related] together, given `id` or `lags`.
#'
#' Complete factors with no `id` get the score `"dirichlet"`. Other tables get the
#' BIC with `log(p) / 2` more for each arc, and the scales of `transform = "auto"` if a column is
#' skewed or is a factor. Numbers with factors get the second pass of [best_network()], unless the
#' halves' factors hold over five million values in all. The result follows [set.seed()], on any
#' number of threads. [as_network()] fits the stable edges.
#'
#' With `hidden`, the number of causes is chosen once, from all the rows, and each half fits that
#' many. The attribute `"hidden"` describes those of all the rows, as in [best_network()].
#'
#' @inheritParams best_network
#' @param x A data frame or matrix with a row for each observation, or another of the
#'   [accepted forms][bnsparsity-input] that has rows.
#' @param replicates A whole number: how many halves to search.
#' @return A data frame of class `bnsparsity_stability`, with a row for each ordered pair of nodes.
#'   It is also a `bn.strength` with a threshold of 0.5, so `bnlearn::averaged.network()` takes it.
#'   See [stability-methods] for its print and its plot.
#' \item{from, to}{The two nodes.}
#' \item{strength}{The share of the halves that join them, in either direction.}
#' \item{direction}{Among those, the share with the arc from `from` to `to`. A half whose data
#'   cannot tell the direction counts a half each way.}
#' @seealso `vignette("validation")` has the true and the false edges, beside `boot.strength()`'s.
#' @examples
#' set.seed(1)
#' stability <- arc_stability(swiss)
#' stability
#' plot(stability)
#' if (requireNamespace("bnlearn", quietly = TRUE)) {
#'   bnlearn::arcs(bnlearn::averaged.network(stability))
#' }
#' @export
arc_stability <- function(x, ..., replicates = 200, max_parents = Inf, whitelist = NULL,
                          blacklist = NULL, covariates = NULL, weights = NULL,
                          na.action = na.fail, tiers = NULL, hidden = 0,
                          id = NULL, lags = 0, independent = FALSE) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  check_count(replicates, "replicates", most = limits$draws)
  check_limit(max_parents)
  check_relations(id, lags, independent, weights = weights, hidden = hidden)
  wanted <- needs(categories = TRUE, incomplete = TRUE, least_rows = profile_rows)
  table <- read_data(x, wanted, NULL, covariates, na.action, weights, id, lags)
  table <- with_discounts(table)
  lists <- read_arc_lists(whitelist, blacklist, table, tiers)
  check_required(lists, table, max_parents)
  fields <- data_fields(table, label)
  plan_for <- function(searched) stability_plan(searched, max_parents, lists, replicates)
  under <- search_if_asked(table, hidden, NULL, plan_for, rs_hidden_stability_job)
  if (is.null(under$found)) {
    table <- with_ordered_scores(table)
    counts <- run_stability(table, plan_for(table))
    whole <- without_causes(list(nodes = node_names(table)), under)
  } else {
    counts <- found_counts(under$found$halves, table)
    whole <- found_networks(list(under$found$whole), max_parents, under, fields)[[1]]
  }
  stability <- new_stability(counts, replicates, fields)
  arcs <- directed_arcs(read_graph(stability), node_names(table), are_numbers(table))
  warn_of_determined(table, arcs)
  warn_of_related_rows(table, independent, whole)
  warn_of_dependent_residuals(table, arcs)
  effects <- if (is.null(under$found)) stable_effects(arcs, table) else arc_effects(whole)
  structure(stability, effects = effects, hidden = whole[["hidden"]],
            series = table[["series"]])
}

# The `arcs` with their signs and sizes in the whole table, unless too few rows have some family.
stable_effects <- function(arcs, table) {
  network <- table_network(table, arcs)
  network$transformed <- table$by_scores
  arc_effects(fit_networks(list(network), table)[[1]])
}

arc_effects <- function(network) {
  if (length(unfitted_nodes(network)) == 0) {
    list2DF(c(network$arcs[1:2], edge_effects(network)))
  }
}

# `counts` has the number of halves with an arc from each row's node to each column's.
new_stability <- function(counts, replicates, fields) {
  nodes <- rownames(counts)
  from <- rep(seq_along(nodes), each = length(nodes))
  to <- rep(seq_along(nodes), length(nodes))
  pairs <- cbind(from, to)[from != to, ]
  joined <- counts[pairs] + t(counts)[pairs]
  structure(
    list2DF(list(
      from = nodes[pairs[, 1]], to = nodes[pairs[, 2]], strength = joined / replicates,
      direction = counts[pairs] / pmax(joined, 1)
    )),
    nodes = nodes, method = "bootstrap", threshold = 0.5, replicates = replicates,
    data.name = fields$data.name, class = c("bnsparsity_stability", "bn.strength", "data.frame")
  )
}
