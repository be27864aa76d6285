# The jobs of predict() on rows with gaps, and of graph_test(), which are added to those of jobs.R.

half_empty <- function(x) {
  x[matrix(runif(prod(dim(x))) < 0.5, nrow(x))] <- NA
  x
}

# The true graph of a standard network, fitted to 4,000 rows, and 1,000 other rows that are half
# empty. The target is the node with the most children. Each of the `tables` has its own level vary
# fastest.
standard_question <- function(name) {
  known <- readRDS(file.path(Sys.getenv("BNSPARSITY_DATA"), "networks.rds"))$discrete[[name]]
  x <- Filter(function(column) length(unique(column[1:4000])) > 1, known$rows)
  arcs <- known$arcs[known$arcs$from %in% names(x) & known$arcs$to %in% names(x), ]
  network <- suppressWarnings(suppressMessages(as_network(arcs, data = x[1:4000, ])))
  models <- network$recipe$nodes
  target <- names(which.max(table(arcs$from)))
  rows <- list2DF(Map(function(column, model) factor(column[-(1:4000)], levels(model)), x, models))
  table_of_node <- function(node) {
    members <- lapply(models[c(node, arcs$from[arcs$to == node])], levels)
    cases <- expand.grid(c(members[-1], list(.none = 1)))
    found <- suppressMessages(predict(network, cases, node, "prob"))
    array(t(found), lengths(members), members)
  }
  list(network = network, target = target, rows = half_empty(rows[names(rows) != target]),
       tables = lapply(setNames(nm = names(x)), table_of_node))
}

agrum_answers <- function(x) {
  describe <- function(table) {
    list(node = jsonlite::unbox(names(dimnames(table))[[1]]), levels = jsonlite::unbox(nrow(table)),
         parents = names(dimnames(table))[-1], table = c(table))
  }
  file <- tempfile(fileext = ".json")
  jsonlite::write_json(digits = NA, path = file, list(
    families = unname(lapply(x$tables, describe)), target = jsonlite::unbox(x$target),
    rows = list2DF(lapply(x$rows, function(column) as.integer(column) - 1L)),
    threads = jsonlite::unbox(getOption("bnsparsity.threads"))
  ))
  values <- scan(text = python(c("agrum.py", file), stdout = TRUE), quiet = TRUE)
  structure(values[-1], seconds = values[[1]])
}

# By likelihood weighting, with its default number of draws.
cpquery_answers <- function(x) {
  fit <- bnlearn::custom.fit(bnlearn::as.bn(x$network), x$tables)
  event <- call("==", as.name(x$target), dimnames(x$tables[[x$target]])[[1]][[1]])
  of_row <- function(i) {
    seen <- lapply(Filter(Negate(is.na), as.list(x$rows[i, ])), as.character)
    do.call(bnlearn::cpquery, list(fit, event, seen, method = "lw"))
  }
  vapply(seq_len(nrow(x$rows)), of_row, 0)
}

# The table shows the largest difference between the two sides' probabilities.
query_job <- function(name, against, baseline, target, tolerance, needs) {
  job <- new_job(
    paste0("predict(), 1,000 half-empty rows of ", name), function() standard_question(name),
    function(x) predict(x$network, x$rows, x$target, "prob")[, 1], against, list(baseline), target,
    tolerance, c(needs, "data"), function(x, value) as.vector(value)
  )
  c(job, compared = TRUE)
}

queried <- c("alarm", "hepar2", "win95pts")
comparisons <- c(
  comparisons,
  for_each("query_agrum_", queried, function(name, data) {
    query_job(name, "pyAgrum's LazyPropagation", agrum_answers, 10, 1e-8, "pyagrum")
  }),
  for_each("query_lw_", queried, function(name, data) {
    query_job(name, "bnlearn::cpquery()", cpquery_answers, 10, NA, "bnlearn")
  })
)

# The true graph is fitted to 2,000 rows. The new ones are half empty, and come in so many `copies`.
gappy_job <- function(kind, n, p, node = NULL, copies = 1) {
  data <- function() {
    weight <- function(count) runif(count, 0.25, 0.7) * sample(c(-1, 1), count, TRUE)
    truth <- random_network(p, 3, weight = weight)
    x <- simulate_data(truth, 2000 + n)
    cut <- if (kind == "mixed") seq(1, p, 2)
    x[cut] <- lapply(x[cut], function(column) factor(column > 0))
    list(network = as_network(truth$arcs[1:2], data = x[1:2000, ]),
         rows = half_empty(x[-(1:2000), ])[rep(seq_len(n), copies), ])
  }
  what <- if (is.null(node)) "all gaps" else "one node"
  title <- sized(paste0("predict(), ", what, " of half-empty rows, ", kind), n, p)
  new_job(paste0(title, if (copies > 1) paste0(", each ", copies, " times")), data,
          function(x) NROW(suppressWarnings(predict(x$network, x$rows, node))))
}

growth <- c(growth, list(
  query_fill_numbers = gappy_job("numbers", 100, 300),
  query_fill_mixed = gappy_job("mixed", 1000, 20),
  query_node_mixed = gappy_job("mixed", 1000, 20, "X1"),
  query_node_copies = gappy_job("mixed", 1000, 20, "X1", copies = 20),
  query_node_wide = gappy_job("mixed", 500, 600, "X1")
))

# Each side gives the number of its tests. dagitty's lists every minimal separating set of each pair
# by default, and ours one set a pair.
alarm_graph <- function() {
  known <- readRDS(file.path(Sys.getenv("BNSPARSITY_DATA"), "networks.rds"))$discrete$alarm
  lines <- paste(known$arcs$from, "->", known$arcs$to, collapse = "; ")
  list(rows = known$rows, graph = dagitty::dagitty(paste("dag {", lines, "}")))
}

comparisons$graph_alarm <- new_job(
  "graph_test(), alarm, 620 tests", alarm_graph,
  function(x) nrow(graph_test(x$graph, x$rows)$pairs),
  "dagitty's localTests(), 1,560 tests",
  list(function(x) nrow(dagitty::localTests(x$graph, x$rows, type = "cis.chisq"))), 20, NA,
  c("dagitty", "data")
)
