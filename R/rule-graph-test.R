# The test of a given graph: which columns it reads, which tests run, and what they show of each
# pair.

# The arguments that the user has `asked` graph_test() with, checked against the `graph`. Some were
# not `given`, and are those that the graph records.
graph_test_arguments <- function(graph, asked, given) {
  data <- asked$data
  refuse_repeated_nodes(graph$nodes, colnames(data))
  if (is.table(data) && length(dim(data)) == 2 && all(graph$nodes %in% names(dimnames(data)))) {
    abort("type", "`data` is a two-way table. Pass `as.data.frame()` of it, with `weights = ~ ",
          "Freq`.")
  }
  asked <- arguments_for_graph(asked, given, asked$graph, graph)
  formulas <- Filter(function(own) inherits(own, "formula"), asked)
  refuse_adjusted_nodes(graph$nodes,
                        c(unlist(lapply(formulas, all.vars)), colnames(asked$covariates)))
  if (inherits(data, c("data.frame", "matrix"))) {
    refuse_absent_nodes(graph$nodes, column_names(asked$data), unmeasured_remedy)
  }
  asked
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
  if (length(nodes) > limits$tested_nodes) {
    abort("limit", "`graph` has ", counted(length(nodes), "node"), ", and a test takes at most ",
          big_number(limits$tested_nodes), ". Test the part of it that matters.")
  }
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
  refuse_new_colliders(graph, arcs)
  causes <- utils::tail(make.unique(c(nodes, rep("cause", nrow(graph$shared)))), nrow(graph$shared))
  arcs <- list(from = c(arcs$from, causes, causes),
               to = c(arcs$to, graph$shared$from, graph$shared$to))
  graph_claims(c(nodes, causes), arcs, table$p)
}

# The fields of an htest, with the `pairs`, from a `test` that the user has named.
named_graph_fields <- function(test, found, hypothesis, level) {
  if (test == "exact") {
    if (!hypothesis$is_measured || found$table$incomplete) {
      abort("argument", "The exact test needs complete rows, every node measured, and no `<->` ",
            "edge. Leave out `method`.", remedy = general_call())
    }
    pairs <- count_pairs(hypothesis$implied)
    check_worth(found$table, deviance_discount(found$table, pairs, level))
  }
  run <- function(test) test_graph(test, found$table, hypothesis$implied, level)
  result <- run(test)
  result$pairs <- result[["pairs"]] %||% run("local")$pairs
  c(result, list(p.values = stats::setNames(result$p.value, test)))
}

# The same from the plan of tests.
planned_graph_fields <- function(found, hypothesis, level) {
  judged <- judge(found, hypothesis, level, B = NULL)
  fields <- judged_fields(judged)
  first <- judged$first
  if (length(first) == 0) {
    abort("missing", "The gaps follow other columns, and the graph cannot be fitted to fill them. ",
          "Merge rare levels, or leave out the columns with the fewest values.")
  }
  fields[c("statistic", "parameter")] <- (first$exact %||% first[[1]])[c("statistic", "parameter")]
  fields$pairs <- (first$local %||% first$robust)$pairs
  fields$pairs$rows <- claim_rows(found$table, hypothesis$implied$claims)
  fields$if.independent <- judge_as_independent(found, hypothesis, judged, level, B = NULL)$p.value
  fields$reason <- reason_for_robust(found)
  fields$doubt <- judged$results$robust[["doubt"]]
  if (!is.null(fields$doubt)) {
    fields$verdict <- "inconclusive"
  }
  fields
}

# The `result` of the robust test on a table that was `filled` from a graph. Fills from a linear
# family take up what it misfits, and that can join its parents. So a pair with gaps shows nothing
# above such a family. If that ends the rejection at the `level`, the result has the `doubt`.
without_unfilled_pairs <- function(result, filled, hypothesis, level) {
  parents <- null_graph(filled, hypothesis, by_ranks = TRUE)$parents
  misfitted <- misfitted_children(filled$fills[[1]], parents)
  upwards <- list(from = rep(seq_along(parents), lengths(parents)), to = unlist(parents))
  above <- filled$names[reached_from(upwards, unlist(parents[misfitted]))]
  pairs <- result$pairs
  pairs$p.value[pairs$to %in% above & pairs$rows < filled$n] <- 1
  rest <- pairs_result(pairs)
  if (rest$p.value > level) {
    strongest <- strongest_first(result$pairs)[1, ]
    rest$doubt <- paste0(
      quote_names(c(strongest$from, strongest$to)), " look dependent, but the gaps follow other ",
      "columns and could cause that. They cannot be filled, since a linear model does not fit ",
      quote_names(filled$names[misfitted], most = 2)
    )
  }
  rest
}

# The places of the numbers that have several `parents`, and are not linear and normal in a `fill`.
misfitted_children <- function(fill, parents) {
  columns <- unname(labelled_columns(fill))
  is_number <- !vapply(columns, is.factor, NA)
  is_misfitted <- function(child) {
    own <- parents[[child]]
    levels <- lapply(columns[own[!is_number[own]]], design_columns, "")
    terms <- do.call(cbind, c(list(covariate_basis(fill)), levels))
    numbers <- columns[c(child, own[is_number[own]])]
    !look_plain(numbers, lapply(seq_len(ncol(terms)), function(j) terms[, j]),
                list(seq_along(numbers)))
  }
  Filter(is_misfitted, which(is_number & lengths(parents) > 1))
}

count_pairs <- function(implied) {
  sum(lengths(lapply(implied$claims, `[[`, "others")))
}

# The result of one `test` of all that a graph has `implied`. All but the exact one have `pairs`.
test_graph <- function(test, table, implied, level) {
  if (test != "exact") {
    return(pairs_result(tested_pairs(test, table, implied$claims)))
  }
  pairs <- count_pairs(implied)
  found <- graph_deviance(table, implied, deviance_discount(table, pairs, level))
  list(statistic = c(deviance = found$statistic), parameter = c(df = pairs),
       p.value = max(exp(found$log_p_value), .Machine$double.xmin))
}

pairs_result <- function(pairs) {
  pairs$p.adjusted <- stats::p.adjust(pairs$p.value, "holm")
  list(statistic = c(size = c(strongest_first(pairs)$size, 0)[[1]]),
       parameter = c(pairs = nrow(pairs)), p.value = min(pairs$p.adjusted, 1), pairs = pairs)
}

strongest_first <- function(pairs) {
  data.frame(pairs[order(pairs$p.value, -pairs$size), ], row.names = NULL)
}

# A data frame with a row for each pair of the `claims`.
tested_pairs <- function(test, table, claims) {
  each <- function(field) lapply(claims, `[[`, field)
  counts <- lengths(each("others"))
  found <- measure_claims(test, table, claims)
  plain <- if (!is_discounted_table(table)) found else
    measure_claims(test, with_discounts(table, NULL), claims)
  rows <- claim_rows(table, claims)
  df <- pmax(rows - rep(lengths(each("given")), counts) - length(table$covariates$columns) - 2, 1)
  # Other evidence is minus the logarithm of a p-value.
  t <- stats::qt(-plain$evidence - log(2), df, lower.tail = FALSE, log.p = TRUE)
  given <- vapply(each("given"), function(own) paste(table$names[own], collapse = ", "), "")
  data.frame(
    from = table$names[unlist(each("others"))], to = rep(table$names[unlist(each("node"))], counts),
    given = rep(given, counts),
    size = if (test != "robust" && has_sample(table)) plain$evidence else 1 / sqrt(1 + df / t^2),
    rows = rows, p.value = pmax(found$p_values, .Machine$double.xmin)
  )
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
why_weak_pairs <- function(found, pairs) {
  table <- found$table
  is_wide <- function(names) tested_levels(table)[match(names, table$names)] >= many_levels
  for (i in which(is_wide(pairs$from) | is_wide(pairs$to))) {
    reason <- why_thin_levels(table, pairs$rows[[i]] / mean_discount(table),
                              c(pairs$from[[i]], pairs$to[[i]]))
    if (!is.null(reason)) {
      return(reason)
    }
  }
  NULL
}
