#' Which arcs would survive another sample
#'
#' Learns a network from each of many random halves of the rows, and counts how often each edge
#' appears. It does the job of `bnlearn::boot.strength()`, with far fewer false edges, and takes
#' every table that [best_network()] takes.
#'
#' **An edge's strength is a frequency, and not a p-value.** It says how often the edge would be
#' found again in data like these. An edge that is due to a hidden common cause is as stable as a
#' real one, unless `hidden` finds that cause. And half the rows show less than all of them, so a
#' weak edge that is real can have a low strength. [as_network()] fits a network of the stable
#' edges.
#'
#' @section How the halves are searched:
#' The halves are drawn without replacement, because a search mistakes the repeated rows of a
#' bootstrap sample for evidence. With `id` or `lags`, [related rows][bnsparsity-related] stay in
#' the same half. The result follows [set.seed()], on any number of threads.
#'
#' A table of factors with no missing values gets the score `"dirichlet"` by default. Any other
#' table gets the BIC, with a further penalty of `log(p) / 2` for each arc. A table of numbers and
#' factors gets the [second pass][bnsparsity-scores] of the search, unless the factors hold over
#' five million values in all the halves together.
#'
#' With `hidden`, the number of causes is chosen once, from all the rows, and each half fits that
#' many. The result's attribute `"hidden"` [describes the causes][bnsparsity-hidden] that were
#' fitted to all the rows.
#'
#' @inheritParams best_network
#' @param x A data frame or matrix with a row for each observation, or another of the
#'   [accepted forms][bnsparsity-input] that has rows.
#' @param score,transform,restarts A string, a string and a whole number, as in [best_network()]:
#'   how each half is searched. `NULL` gives the defaults below, and 2 restarts.
#' @param replicates A whole number: how many halves to search.
#' @return A data frame of class `bnsparsity_stability`, with a row for each ordered pair of nodes.
#'   It is also a `bn.strength` with a threshold of 0.5, so `bnlearn::averaged.network()` takes it.
#'   See [stability-methods] for its print and its plot.
#' \item{from, to}{The two nodes.}
#' \item{strength}{The share of the halves that join them, in either direction.}
#' \item{direction}{Among the halves that join them, the share with the arc from `from` to `to`. A
#'   half whose data cannot tell the direction counts as 0.5 for each direction.}
#' @seealso `vignette("validation")` has the true and the false edges, beside `boot.strength()`'s.
#' @examples
#' # The print lists the edges that over half of the halves have. With 47 rows, few are directed.
#' set.seed(1)
#' stability <- arc_stability(swiss)
#' stability
#' plot(stability)
#'
#' # bnlearn finds the same edges in it.
#' if (requireNamespace("bnlearn", quietly = TRUE)) {
#'   bnlearn::arcs(bnlearn::averaged.network(stability))
#' }
#' @export
arc_stability <- function(x, ..., replicates = 200, max_parents = Inf, whitelist = NULL,
                          blacklist = NULL, covariates = NULL, weights = NULL,
                          na.action = na.pass, tiers = NULL, hidden = 0, id = NULL, lags = 0,
                          time = NULL, independent = FALSE, score = NULL, transform = NULL,
                          restarts = NULL) {
  check_dots_empty(...)
  check_count(replicates, "replicates", most = limits$draws)
  check_limit(max_parents)
  asked <- own_arguments()
  whole <- read_data(asked, search_needs(asked, least_rows = profile_rows))
  problem <- new_problem(asked, whole, data_label(substitute(x)))
  searched <- search_problem(problem, function(table) {
    stability_plan(table, problem$lists, max_parents, replicates, score, transform, restarts)
  })
  table <- searched$table
  found <- searched$found
  stability <- new_stability(found[["halves"]] %||% found, table, replicates, searched$fields)
  arcs <- directed_arcs(read_graph(stability), node_names(table), are_numbers(problem$table))
  whole <- if (is.null(found[["whole"]])) stable_network(arcs, searched) else
    found_networks(searched, searched$fields, max_parents, list(found$whole))[[1]]
  warn_of_learned(problem, whole, arcs)
  is_fitted <- length(unfitted_nodes(whole)) == 0
  effects <- if (is_fitted) list2DF(c(whole$arcs[1:2], edge_effects(whole)))
  structure(stability, effects = effects, hidden = whole[["hidden"]], series = table$series,
            lines = why_lines(searched),
            recipe = c(table_recipe(table)[-1], list(transform = transform)))
}

# The `arcs`, fitted to all the rows for their signs and sizes.
stable_network <- function(arcs, searched) {
  network <- table_network(searched$table, arcs)
  network$transformed <- searched$table$by_scores
  network$hidden <- no_causes(searched)
  fit_networks(list(network), searched$table, is_plain = searched$plan$is_plain)[[1]]
}

# From the core's count of the `halves` that have each arc among the table's columns.
new_stability <- function(halves, table, replicates, fields) {
  warn_of_unsettled(halves$unsettled > 0, paste(" in", counted(halves$unsettled, "half", "halves")))
  nodes <- node_names(table)
  places <- match(table$names, nodes)
  counts <- replace(diag(0, length(nodes)), cbind(places[halves$from], places[halves$to]),
                    halves$count)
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
    data.name = fields$data.name, left.out = fields$left.out, format = current_format,
    class = c("bnsparsity_stability", "bn.strength", "data.frame")
  )
}
