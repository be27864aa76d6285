# Whitelists and blacklists, in bnlearn's forms and with its meanings.

# A list of the `whitelist` and the `blacklist`, as matrices of positions among the table's columns.
read_arc_lists <- function(whitelist, blacklist, table, tiers = NULL) {
  whitelist <- unique(read_arcs(whitelist, "whitelist", table))
  blacklist <- read_arcs(blacklist, "blacklist", table)
  blacklist <- rbind(blacklist, tier_blacklist(tiers, table), series_blacklist(table, whitelist))
  refuse_constant_ends(whitelist, table, "whitelist")
  refuse_cycle(whitelist, "whitelist")
  positions <- function(arcs) {
    arcs <- matrix(as.double(match(arcs, table$names)), ncol = 2)
    arcs[stats::complete.cases(arcs), , drop = FALSE]
  }
  list(whitelist = positions(whitelist), blacklist = positions(blacklist))
}

refuse_constant_ends <- function(ends, table, name) {
  constant <- intersect(ends, names(table$constants))
  if (length(constant) > 0) {
    abort(
      "arcs", "In `", name, "`: ", columns_phrase(constant, "is", "are"), " constant, and can ",
      "have no arc. Remove those arcs.",
      columns = constant
    )
  }
}

# Every arc into an earlier tier. The nodes that a series gives come first, unless they are named.
tier_blacklist <- function(tiers, table) {
  if (length(tiers) == 0) {
    return(NULL)
  }
  if (!is.list(tiers) || !all(vapply(tiers, is.character, NA))) {
    bad_argument("tiers", "a list of vectors of names, such as `list(\"age\", \".\", \"outcome\")`",
                 tiers)
  }
  named <- unlist(tiers)
  refuse_unknown_nodes(setdiff(named, "."), "tiers", table)
  if (anyDuplicated(named)) {
    twice <- unique(named[duplicated(named)])
    abort("arcs", "`tiers` names ", quote_names(twice), " more than once. Give each one tier.",
          columns = twice)
  }
  tier <- c(rep(seq_along(tiers), lengths(tiers)), length(tiers) + 1)
  places <- match(table$names, named, nomatch = match(".", c(named, ".")))
  tier <- replace(tier[places], table$names %in% setdiff(given_nodes(table$series), named), 0)
  matrix(table$names[which(outer(tier, tier, `>`), arr.ind = TRUE)], ncol = 2)
}

# A character matrix with the columns from and to.
read_arcs <- function(arcs, name, table) {
  arcs <- as_arc_matrix(arcs)
  if (!is.matrix(arcs) || ncol(arcs) != 2 || !(is.character(arcs) || nrow(arcs) == 0)) {
    bad_argument(name, "a matrix or data frame of names, with the columns from and to", arcs)
  }
  refuse_unknown_nodes(arcs, name, table)
  arcs
}

refuse_unknown_nodes <- function(names, name, table) {
  unknown <- setdiff(names, node_names(table))
  if (length(unknown) > 0) {
    abort(
      "arcs", "`", name, "` names ", quote_names(unknown), ", which ",
      plural(length(unknown), "is no node", "are no nodes"), ". The nodes are ",
      quote_names(node_names(table)), ".",
      columns = unknown
    )
  }
}

# Names win over position. Any other form is left as it is.
as_arc_matrix <- function(arcs) {
  if (identical(colnames(arcs), c("to", "from"))) {
    arcs <- arcs[, 2:1, drop = FALSE]
  } else if (is.null(dim(arcs)) && identical(names(arcs), c("to", "from"))) {
    arcs <- rev(arcs)
  }
  if (is.data.frame(arcs) && length(arcs) == 2) {
    cbind(as.character(arcs[[1]]), as.character(arcs[[2]]))
  } else if (is.null(dim(arcs)) && length(arcs) %in% c(0, 2)) {
    matrix(if (length(arcs) == 0) character() else arcs, ncol = 2)
  } else {
    arcs
  }
}

# The `arcs` that come after a cycle, or are on one. The others are peeled off from the roots.
after_cycles <- function(arcs) {
  nodes <- unique(c(arcs))
  from <- match(arcs[, 1], nodes)
  children <- split(match(arcs[, 2], nodes), factor(from, seq_along(nodes)))
  waiting <- tabulate(unlist(children), length(nodes))
  queue <- which(waiting == 0)
  done <- 0
  while (done < length(queue)) {
    done <- done + 1
    for (child in children[[queue[[done]]]]) {
      waiting[[child]] <- waiting[[child]] - 1
      if (waiting[[child]] == 0) {
        queue[[length(queue) + 1]] <- child
      }
    }
  }
  arcs[!from %in% queue, , drop = FALSE]
}

refuse_cycle <- function(arcs, name) {
  if (nrow(arcs) > 0) {
    arcs <- after_cycles(arcs)
  }
  if (nrow(arcs) > 0) {
    arcs <- after_cycles(arcs[, 2:1, drop = FALSE])[, 2:1, drop = FALSE]
    nodes <- unique(arcs[, 1])
    abort(
      "cycle", "`", name, "` has a cycle through ", quote_names(nodes), ". Remove one of its ",
      "arcs, and give each arc in one direction only.",
      columns = nodes
    )
  }
}

required_parents <- function(lists, table) {
  tabulate(lists$whitelist[, 2], table$p)
}

check_required <- function(lists, table, max_parents) {
  over <- table$names[required_parents(lists, table) > max_parents]
  if (length(over) > 0) {
    abort(
      "arcs", "`whitelist` gives ", quote_names(over), " more than ",
      counted(max_parents, "parent"), ". Raise `max_parents`, or require fewer arcs.",
      columns = over
    )
  }
}
