# Setting a node from outside, which cuts the arcs from its parents.

# The network in which the `nodes` have no families, and so are taken as given.
with_nodes_set <- function(network, nodes) {
  network$families[nodes] <- NULL
  network
}

# The `arcs` with those that make a series' present values the next step's earlier ones.
with_steps <- function(arcs, series) {
  Map(c, arcs[c("from", "to")], list(rep(series$lagged, series$lags %||% 0), earlier_nodes(series)))
}

# Refuses a what-if about the `node`, or about all nodes, that the data have not decided.
check_what_if <- function(network, set, node = NULL) {
  if (length(set) == 0) {
    return(invisible())
  }
  outcomes <- node %||% setdiff(network$nodes,
                                c(network$constant, given_nodes(network[["series"]])))
  refuse_open_directions(network, names(set), outcomes)
  unreached <- lapply(stats::setNames(nm = names(set)), unreached_nodes, network, outcomes)
  unreached <- Filter(length, lapply(unreached, setdiff, names(set)))
  if (length(unreached) == 0) {
    return(invisible())
  }
  start <- names(unreached)[[1]]
  is_reversed <- !is.null(node) && leads_to(network_arcs(network), node, start)
  text <- paste0("The search found no path from ", quote_names(start), " to ",
                 quote_names(unreached[[1]], most = 6), ", so the network would give it no effect ",
                 "there. That is no evidence of no effect, since ",
                 if (is_reversed) "it found one the other way, and may have turned it round. " else
                   "a search leaves out weak arcs. ")
  if (is.null(node)) {
    inform("unreached", text, "To estimate one, require its arc with `whitelist`.",
           columns = unique(unlist(unreached)))
  } else {
    abort("unreached", text, "To estimate the effect, learn the network with `whitelist = ",
          code_line(c(start, node)), "`. If you know that there is none, say so ",
          "with `tiers`, or fit `as_network(network$arcs, data = )`.",
          columns = c(names(unreached), node))
  }
}

# The effect of the nodes that are `set` is the same in all equivalent graphs, unless one has an
# undirected edge to a node that may lead to the `outcomes`.
refuse_open_directions <- function(network, set, outcomes) {
  arcs <- as.data.frame(network)
  is_open <- arcs$directed %in% FALSE
  possible <- list(from = c(arcs$from, arcs$to[is_open]), to = c(arcs$to, arcs$from[is_open]))
  possible <- with_steps(possible, network[["series"]])
  possible <- lapply(possible, `[`, !possible$from %in% set)
  is_doubtful <- function(i) {
    ends <- c(arcs$from[[i]], arcs$to[[i]])
    sum(ends %in% set) == 1 && any(outcomes %in% reached_from(possible, setdiff(ends, set)))
  }
  doubtful <- arcs[Filter(is_doubtful, which(is_open)), ]
  if (nrow(doubtful) > 0) {
    edges <- do.call(paste, c(lapply(doubtful[1:2], encodeString, quote = "`"), sep = " -- "))
    abort("direction", "The answer depends on which way ", enumerate(edges, most = 4), " ",
          plural(length(edges), "runs", "run"), ", and the data do not tell. If you know, say so ",
          "with `tiers` and learn the network again, or give your own arcs to `as_network()`.",
          columns = unique(c(doubtful$from, doubtful$to)))
  }
}

# Those `outcomes` to which a learned network has no path from the `start`, although its search
# allowed one.
unreached_nodes <- function(start, network, outcomes) {
  if (is.null(network[["score"]])) {
    return(character())
  }
  series <- network[["series"]]
  unreached <- setdiff(outcomes, reached_from(with_steps(network_arcs(network), series), start))
  is_allowed <- matrix(TRUE, length(network$nodes), length(network$nodes))
  is_allowed[arc_places(network, network[["blacklist"]])] <- FALSE
  # No path can run against the required arcs.
  required <- network[["whitelist"]]
  causes <- reached_from(list(from = required$to, to = required$from), start)
  is_allowed[, network$nodes %in% causes] <- FALSE
  allowed <- list(from = network$nodes[row(is_allowed)[is_allowed]],
                  to = network$nodes[col(is_allowed)[is_allowed]])
  intersect(unreached, reached_from(with_steps(allowed, series), start))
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
