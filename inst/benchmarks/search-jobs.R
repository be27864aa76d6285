# The jobs of the search and the assessment, which are added to those of jobs.R.

standard_rows <- function(name) {
  known <- readRDS(file.path(Sys.getenv("BNSPARSITY_DATA"), "networks.rds"))
  truth <- known$gaussian[[name]]
  if (!is.null(truth)) {
    return(simulate_data(as_network(truth$weights, truth$sd), 5000))
  }
  suppressMessages(bnlearn_data(known$discrete[[name]]$rows))
}

# Up to three parents a node, with weights of 0.25 to 1 in size.
random_rows <- function(n, p) {
  weight <- function(count) runif(count, 0.25, 1) * sample(c(-1, 1), count, TRUE)
  simulate_data(random_network(p, 3, weight = weight), n)
}

# Both sides give a graph. The table shows how much higher ours scores.
search_job <- function(title, data, against, baseline, target, needs, score = "bic", ...) {
  extra <- function(x) if (score == "ebic") 2 * log(ncol(x)) else 0
  job <- new_job(
    paste0("best_network(), ", title), data,
    function(x) best_network(x, score = score, ...)$weights,
    against, list(baseline), target, NA, needs, function(x, arcs) network_score(x, arcs, extra(x))
  )
  c(job, scored = TRUE)
}

flop_job <- function(title, data, needs = NULL) {
  search_job(title, data, "FLOP, 20 restarts", function(x) flop_graph(x, 1, 20), 3,
             c("flopsearch", needs))
}

tabu_graph <- function(x) bnlearn::amat(bnlearn::tabu(x))

for_each <- function(prefix, names, job) {
  jobs <- lapply(names, function(name) job(name, function() standard_rows(name)))
  setNames(jobs, paste0(prefix, names))
}

gaussian_names <- c("ecoli70", "magic-niab", "arth150")
factor_names <- c("child", "insurance", "alarm", "hepar2", "win95pts")

comparisons <- c(
  for_each("flop_", gaussian_names, function(name, data) flop_job(name, data, "data")),
  list(
    flop_200 = flop_job("p = 200, n = 2,000", function() random_rows(2000, 200)),
    flop_1000 = search_job(
      "extended BIC, p = 1,000, n = 2,000", function() random_rows(2000, 1000), "FLOP, no restarts",
      function(x) flop_graph(x, 1 + 4 * log(ncol(x)) / log(nrow(x)), 0), 3, "flopsearch", "ebic"
    )
  ),
  for_each("tabu_", c(gaussian_names, factor_names), function(name, data) {
    search_job(name, data, "bnlearn::tabu()", tabu_graph, 1, c("bnlearn", "data"))
  }),
  for_each("assess_", c("arth150", "alarm", "hepar2", "win95pts"), function(name, data) {
    new_job(
      paste0("assess_sparsity(), ", name), data, function(x) assess_sparsity(x)$suggested,
      "bnlearn::tabu()", list(function(x) sum(tabu_graph(x))), 0.2, NA, c("bnlearn", "data")
    )
  }),
  comparisons
)

sized_job <- function(call, kind, n, p) {
  data <- function() {
    x <- random_rows(n, p)
    cut <- switch(kind, numbers = NULL, factors = seq_len(p), mixed = seq(1, p, 2))
    x[cut] <- lapply(x[cut], function(column) factor(column > 0))
    x
  }
  new_job(sized(paste0(call, "(), ", kind), n, p), data, function(x) get(call)(x)$n)
}

sizes <- data.frame(
  call = rep(c("best_network", "sparsity_profile"), c(9, 4)),
  kind = rep(c("numbers", "factors", "mixed", "numbers", "factors"), c(4, 3, 2, 2, 2)),
  n = c(5000, 50000, 5000, 5000, 5000, 50000, 5000, 1000, 10000, 5000, 50000, 5000, 50000),
  p = c(50, 50, 200, 500, 30, 30, 100, 16, 16, 50, 50, 30, 30)
)
growth <- c(setNames(do.call(Map, c(sized_job, sizes)), paste0("search_", seq_len(nrow(sizes)))),
            growth)
