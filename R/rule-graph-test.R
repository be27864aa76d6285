# The test of a given graph: which columns it reads, which tests run, and what they show of each
# pair.

graph_needs <- function(method) {
  needs(categories = method %in% c("auto", "robust"), general = TRUE, gaussian = method != "robust",
        incomplete = TRUE, least_rows = if (method != "exact") 4)
}

# The table of the `graph`'s measured nodes. `asked` has the arguments of graph_test(), of which the
# user has `given` some. Its sample lasts until the `caller` ends.
read_graph_data <- function(graph, asked, given, caller = parent.frame()) {
  force(caller)
  data <- asked$data
  refuse_repeated_nodes(graph$nodes, colnames(data))
  if (is.table(data) && length(dim(data)) == 2 && all(graph$nodes %in% names(dimnames(data)))) {
    abort("type", "`data` is a two-way table. Pass `as.data.frame()` of it, with `weights = ~ ",
          "Freq`.")
  }
  is_rows <- is.null(asked$n) && inherits(data, c("data.frame", "matrix"))
  data <- if (is_rows) read_new_rows(data, "data") else data
  replayed <- replayed_arguments(asked$graph, data, given)
  asked[names(replayed)] <- replayed
  check_relations(asked$id, 0, asked$independent, asked$n, asked$weights)
  formulas <- Filter(function(own) inherits(own, "formula"), asked)
  refuse_adjusted_nodes(graph$nodes,
                        c(unlist(lapply(formulas, all.vars)), colnames(asked$covariates)))
  if (is_rows) {
    refuse_absent_nodes(graph$nodes, names(data), unmeasured_remedy)
    data <- graph_columns(graph, data, formulas)
  } else if (all(!is.null(asked$n), graph$nodes %in% colnames(data), nrow(data) == ncol(data))) {
    kept <- colnames(data) %in% graph$nodes
    data <- data[kept, kept, drop = FALSE]
  }
  table <- read_data(data, graph_needs(asked$method), n = asked$n, covariates = asked$covariates,
                     na.action = asked$na.action, weights = asked$weights, id = asked$id,
                     name = "data", caller = caller)
  refuse_absent_nodes(graph$nodes, node_names(table), unmeasured_remedy)
  own <- keep_columns(table, which(table$names %in% graph$nodes))
  if (has_sample(table) && !has_sample(own)) {
    own <- with_sample(own, caller = caller)
  }
  with_discounts(own)
}

unmeasured_remedy <- "Check the spelling, or name what was not measured in `unmeasured`."

refuse_repeated_nodes <- function(nodes, names) {
  repeated <- intersect(nodes, names[duplicated(names)])
  if (length(repeated) > 0) {
    abort("columns", "`data` has several columns named ", quote_names(repeated), ". Keep the one ",
          "that the graph means.", columns = repeated)
  }
}

# `used` names the columns that have other uses.
refuse_adjusted_nodes <- function(nodes, used) {
  both <- intersect(nodes, used)
  if (length(both) > 0) {
    abort("argument", quote_names(both), " is a node of the graph, and so cannot also be in ",
          "`covariates`, `id` or `weights`. Leave it out of one of them.", columns = both)
  }
}

# The graph to test, whose `nodes` are the measured ones. `x` is what it was read from.
graph_to_test <- function(x, unmeasured) {
  if (!is.null(result_part(x, "series")) || isTRUE(result_part(x, "hidden")$number > 0)) {
    abort("argument", "A network with `lags` or with hidden causes cannot be tested. For a ",
          "series, test its arcs on the columns of `bnlearn_data(lags = )`, with the earlier ",
          "values joined to each other.")
  }
  graph <- read_graph(x, "graph")
  nodes <- graph_nodes(graph)
  if (!is.null(unmeasured) && (!is.character(unmeasured) || !all(unmeasured %in% nodes))) {
    bad_argument("unmeasured", paste("some of", quote_values(nodes)), unmeasured)
  }
  refuse_cycle(as.matrix(graph$arcs), "graph")
  graph$unmeasured <- as.character(union(graph$unmeasured, unmeasured))
  graph$nodes <- setdiff(nodes, graph$unmeasured)
  if (length(graph$nodes) < 2) {
    abort("too_few_columns", "`graph` has ", counted(length(graph$nodes), "measured node"),
          ", and a test needs two.")
  }
  graph
}

# What the `graph` implies of the `table`'s columns, as from graph_claims(). Each `<->` edge is an
# unmeasured parent of its two ends.
implied_by <- function(graph, table) {
  nodes <- c(table$names, graph$unmeasured)
  # A column that was left out as constant is as good as given in every test.
  parts <- c("arcs", "edges", "shared")
  graph[parts] <- lapply(graph[parts], function(own) own[own$from %in% nodes & own$to %in% nodes, ])
  arcs <- directed_arcs(graph, sort(nodes, method = "radix"))
  colliders <- new_colliders(graph, arcs)
  if (length(colliders) > 0) {
    warn("arcs", "The edges with no direction cannot be given directions without a new collider, ",
         "as at ", quote_names(colliders, most = 4), ". One such graph is tested, and another may ",
         "give another result. Direct those edges yourself.", columns = colliders)
  }
  causes <- utils::tail(make.unique(c(nodes, rep("cause", nrow(graph$shared)))), nrow(graph$shared))
  arcs <- list(from = c(arcs$from, causes, causes),
               to = c(arcs$to, graph$shared$from, graph$shared$to))
  graph_claims(c(nodes, causes), arcs, table$p)
}

# The `tests` to run on the `table`, the discounts (`serial`) for them, and any `reason` for the
# robust test. Only "auto" checks the data, and its table may then have lost repeated rows.
choose_graph_tests <- function(table, method, is_measured, independent, caller = parent.frame()) {
  if (method == "exact" && any(!is_measured, table$incomplete)) {
    abort("argument", "The exact test needs complete rows, every node measured, and no `<->` ",
          "edge. Use `method = \"local\"` or \"auto\".")
  }
  if (method != "auto") {
    return(list(tests = method, table = table, serial = units_serial(table)))
  }
  found <- diagnose(table, independent || isTRUE(table$counted), caller)
  faults <- found$checks[found$checks$flagged & !found$checks$check %in% row_checks, ]
  reason <- if (!is_numeric_table(table)) {
    not_numeric_text(table)
  } else if (nrow(faults) > 0) {
    paste("the checks found", enumerate(describe_findings(faults)))
  }
  is_exact <- is_measured && can_be_exact(found$table, mean_discount(found$serial))
  list(tests = if (!is.null(reason)) "robust" else c(if (is_exact) "exact", "local"),
       table = found$table, serial = found$serial, reason = reason)
}

# A data frame with a row for each pair of the `claims`, the strongest first.
tested_pairs <- function(test, table, claims, serial) {
  each <- function(field) lapply(claims, `[[`, field)
  counts <- lengths(each("others"))
  found <- measure_claims(test, table, claims, serial$pairs %||% numeric())
  plain <- if (is.null(serial)) found else measure_claims(test, table, claims)
  rows <- claim_rows(table, claims)
  df <- pmax(rows - rep(lengths(each("given")), counts) - length(table$covariates$columns) - 2, 1)
  # Other evidence is minus the logarithm of a p-value.
  t <- stats::qt(-plain$evidence - log(2), df, lower.tail = FALSE, log.p = TRUE)
  given <- vapply(each("given"), function(own) paste(table$names[own], collapse = ", "), "")
  p_values <- pmax(found$p_values, .Machine$double.xmin)
  pairs <- data.frame(
    from = table$names[unlist(each("others"))], to = rep(table$names[unlist(each("node"))], counts),
    given = rep(given, counts),
    size = if (test != "robust" && has_sample(table)) plain$evidence else 1 / sqrt(1 + df / t^2),
    rows = rows, p.value = p_values, p.adjusted = stats::p.adjust(p_values, "holm")
  )
  data.frame(pairs[order(pairs$p.value, -pairs$size), ], row.names = NULL)
}

# For each pair: the rows that have it and all that it is given.
claim_rows <- function(table, claims) {
  has <- if (table$incomplete) !is.na(table_matrix(table))
  of_claim <- function(claim) {
    if (is.null(has)) {
      return(rep(table$n, length(claim$others)))
    }
    is_whole <- rowSums(!has[, c(claim$node, claim$given), drop = FALSE]) == 0
    colSums(has[is_whole, claim$others, drop = FALSE])
  }
  as.double(unlist(lapply(claims, of_claim)))
}

# Why the robust test had little power on one of the `pairs`, or NULL.
why_weak_pairs <- function(chosen, pairs) {
  table <- chosen$table
  is_wide <- function(names) tested_levels(table)[match(names, table$names)] >= many_levels
  for (i in which(is_wide(pairs$from) | is_wide(pairs$to))) {
    reason <- why_thin_levels(table, pairs$rows[[i]] / mean_discount(chosen$serial),
                              c(pairs$from[[i]], pairs$to[[i]]))
    if (!is.null(reason)) {
      return(reason)
    }
  }
  NULL
}

# Where the graph passes only once faults in the rows are allowed for: its p-value without that.
p_if_independent <- function(table, chosen, implied, is_measured, result, level) {
  is_series <- !is.null(chosen$serial) && !is_discounted_table(table)
  if ((is_series || chosen$table$rows < table$rows) && result$p.value > level) {
    trusting <- choose_graph_tests(table, "auto", is_measured, independent = TRUE)
    run_graph_test(trusting, implied, level)$p.value
  }
}

# The fields of the htest that depend on the `chosen` tests. Two tests share the level.
run_graph_test <- function(chosen, implied, level) {
  table <- chosen$table
  tests <- chosen$tests
  of_pairs <- if (identical(tests, "robust")) "robust" else "local"
  pairs <- tested_pairs(of_pairs, table, implied$claims, chosen$serial)
  p_values <- stats::setNames(min(pairs$p.adjusted, 1), of_pairs)
  result <- list(statistic = c(size = c(pairs$size, 0)[[1]]), parameter = c(pairs = nrow(pairs)))
  if ("exact" %in% tests) {
    discount <- deviance_discount(chosen$serial, nrow(pairs), level / length(tests))
    found <- graph_deviance(table, implied, discount)
    p_values[["exact"]] <- max(exp(found$log_p_value), .Machine$double.xmin)
    result <- list(statistic = c(deviance = found$statistic), parameter = c(df = nrow(pairs)))
  }
  c(result, list(p.value = min(length(tests) * p_values[tests], 1), p.values = p_values[tests],
                 pairs = pairs))
}
