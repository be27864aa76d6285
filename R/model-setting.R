# Setting a node from outside, which cuts the arcs from its parents.

# The network in which the `nodes` have no families, and so are taken as given.
with_nodes_set <- function(network, nodes) {
  network$families[nodes] <- NULL
  network
}

# Warns where an answer about the `outcomes` rests on a direction that the data do not tell. The
# effect of a node is the same in all equivalent graphs if its own edges all have directions.
warn_of_open_directions <- function(network, set, outcomes) {
  arcs <- as.data.frame(network)
  is_open <- arcs$directed %in% FALSE
  possible <- list(from = c(arcs$from, arcs$to[is_open]), to = c(arcs$to, arcs$from[is_open]))
  # In a series, a present value is the next step's earlier one.
  series <- network[["series"]]
  possible <- Map(c, possible, list(rep(series$lagged, series$lags %||% 0), earlier_nodes(series)))
  possible <- lapply(possible, `[`, !possible$from %in% names(set))
  matters <- function(other) any(outcomes %in% reached_from(possible, other))
  is_doubtful <- function(i) {
    ends <- c(arcs$from[[i]], arcs$to[[i]])
    sum(ends %in% names(set)) == 1 && matters(setdiff(ends, names(set)))
  }
  doubtful <- arcs[Filter(is_doubtful, which(is_open)), ]
  if (nrow(doubtful) > 0) {
    edges <- do.call(paste, c(lapply(doubtful[1:2], encodeString, quote = "`"), sep = " -> "))
    warn("direction", "The answer takes ", enumerate(edges, most = 4), " as fitted, but the data ",
         "do not tell which way ", plural(length(edges), "that edge runs", "those edges run"),
         ". If you know, say so with `tiers` or `whitelist`, and learn the network again.",
         columns = unique(c(doubtful$from, doubtful$to)))
  }
}

# Says if the nodes that rows hold, which are `known`, include effects of those that are `set`.
inform_of_known_effects <- function(network, set, known) {
  effects <- setdiff(intersect(reached_from(network_arcs(network), names(set)), known), names(set))
  if (length(effects) > 0) {
    inform("set", "`newdata` holds ", quote_names(effects, most = 6), ", which `set` would ",
           "change. Those values are taken as seen after the setting. For its whole effect, leave ",
           "them out.", columns = effects)
  }
}
