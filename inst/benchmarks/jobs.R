# What is timed. Each job has its data, our call, and the calls to compare it with.

network_data <- function(n, p, max_parents = 2, ...) {
  as.matrix(simulate_data(random_network(p, max_parents, ...), n))
}

# `target` is the least ratio that a change must keep. Both sides' results, or their `summary`,
# must agree to `tolerance`, unless that is NA. A job is skipped without what it `needs`.
new_job <- function(title, data, ours, against = NA, baselines = list(), target = NA,
                    tolerance = 1e-8, needs = character(), summary = function(x, value) value) {
  list(
    title = title, data = data, ours = ours, against = against, baselines = baselines,
    target = target, tolerance = tolerance, needs = needs, summary = summary
  )
}

lesion_genes <- function(file) {
  data <- read.csv(file.path(Sys.getenv("BNSPARSITY_DATA"), file))
  as.matrix(data[data$skin == "lesion", -(1:3)])
}

sized <- function(name, n, p) {
  sprintf("%s, p = %s, n = %s", name, prettyNum(p, ","), format(n, big.mark = ",", scientific = 9))
}

asymptotic_job <- function(n, p, ...) {
  ours <- function(x) max_eigen_test(x, method = "asymptotic")$statistic
  new_job(sized("max_eigen_test(), asymptotic", n, p), function() network_data(n, p), ours, ...)
}

local_job <- function(n, p, ...) {
  ours <- function(x) tree_test(x, "local")$statistic
  new_job(sized("tree_test(), local", n, p), function() network_data(n, p), ours, ...)
}

# Large families make the test reject, so that it makes all 999 draws.
calibrated_job <- function(p) {
  new_job(
    sized("max_eigen_test(), 999 draws", 3 * p, p),
    function() network_data(3 * p, p, 19, shape = "families", weight = 1),
    function(x) max_eigen_test(x)$p.value.simulated,
    "an R loop", list(function(x) calibration_p(x, 999)), 8
  )
}

# The permutations differ between the two sides, so their means agree only to sampling error.
equality_job <- new_job(
  sized("Equal trees, paired, B = 9,999", 30, 22),
  function() list(network_data(30, 22, 1), network_data(30, 22, 1)),
  function(x) {
    result <- network_equality_test(x[[1]], x[[2]], paired = TRUE, B = 9999, statistic = "tree")
    c(result$statistic, mean(result$permutations))
  },
  "an R loop", list(function(x) equality_summary(x[[1]], x[[2]], 9999)), 50, c(1e-8, 0.02)
)

edge_keys <- function(edges) {
  unique(sort(paste(pmin(edges[, 1], edges[, 2]), pmax(edges[, 1], edges[, 2]))))
}

chow_liu_job <- new_job(
  sized("chow_liu()", 1000, 500), function() as.data.frame(network_data(1000, 500)),
  function(x) edge_keys(chow_liu(x)$edges),
  "bnlearn::chow.liu()", list(function(x) edge_keys(bnlearn::chow.liu(x)$arcs)), 10,
  needs = "bnlearn"
)

correlation_job <- function(n, p, B) {
  new_job(
    sized(paste("Equal correlations, paired, B =", prettyNum(B, ",")), n, p),
    function() {
      network <- random_network(p)
      replicate(2, as.matrix(simulate_data(network, n)), simplify = FALSE)
    },
    function(x) {
      result <- network_equality_test(x[[1]], x[[2]], TRUE, B = B, statistic = "correlation")
      c(unlist(result$components[2, -1]), mean(result$pairs$p.adjusted))
    },
    "an R loop", list(function(x) correlation_summary(x[[1]], x[[2]], B)), 20, c(1e-8, 0.3, 0.02)
  )
}

best_network_job <- new_job(
  "best_network(), 16 lesion genes, k = 3",
  function() lesion_genes("gse13355_cytokines.csv")[, 1:16],
  function(x) best_network(x, 3, "bic")$weights,
  "causal-learn's exact search", list(function(x) causal_learn_graph(x, 3)), 300,
  needs = c("data", "causallearn"), summary = graph_bic
)

direct_job <- function(title, data, scores, target) {
  tabu <- function(score) function(x) nrow(bnlearn::tabu(x, score = score)$arcs)
  new_job(
    title, data, function(x) indegree_bound(x, method = "direct")$bound,
    "bnlearn::tabu()", lapply(scores, tabu), target, NA, needs = "bnlearn"
  )
}

# The networks have up to three parents a node.
parents_job <- function(method, k, n, p, ..., data = function() network_data(n, p, 3)) {
  ours <- function(x) parents_test(x, k, method)$p.value
  new_job(sized(paste0("parents_test(), ", method, ", k = ", k), n, p), data, ours, ...)
}

factor_job <- function(n) {
  job <- parents_job("robust", 2, n, 10, data = function() data.frame(network_data(n, 10, 3) > 0))
  job$title <- sub("robust", "robust, factors", job$title)
  job
}

genes_job <- parents_job("local", 2, 58, 706, needs = "data", data = function() {
  lesion_genes("gse13355_706_genes.csv")
})
genes_job$title <- "parents_test(), local, k = 2, 706 lesion genes, n = 58"

closed_form <- list(dense_t, top_pair_t)

# cov() gives no statistic, so the agreement is checked outside the timing.
long_job <- asymptotic_job(1e6, 100, "cov(x) alone", list(function(x) is.null(cov(x))), 3)
long_job$reference <- dense_t

comparisons <- list(
  best_network = best_network_job,
  direct = direct_job(
    sized("indegree_bound(), direct", 1000, 100),
    function() as.data.frame(network_data(1000, 100, 3)), c("bic-g", "ebic-g"), 1
  ),
  alarm = direct_job("indegree_bound(alarm), direct", function() bnlearn::alarm, "bic", 0.5),
  peeling = parents_job(
    "local", 2, 3000, 1000, "max_eigen_test()", list(function(x) max_eigen_test(x)$p.value), 1, NA
  ),
  correlation_22 = correlation_job(30, 22, 9999),
  correlation_200 = correlation_job(30, 200, 999),
  correlation_rows = correlation_job(60, 200, 999),
  literal = asymptotic_job(60, 20, "the paper's Kronecker formulas", list(literal_kronecker_t)),
  closed_100 = asymptotic_job(300, 100, "the closed form in R", closed_form, 2),
  closed_1000 = asymptotic_job(3000, 1000, "the closed form in R", closed_form, 2),
  calibrated_20 = calibrated_job(20),
  calibrated_100 = calibrated_job(100),
  equality = equality_job,
  local = local_job(100, 500, "vectorised R", list(local_evidence), 20),
  chow_liu = chow_liu_job,
  long = long_job
)

growth <- list(
  parents_job("exact", 3, 500, 16), parents_job("exact", 3, 500, 20),
  parents_job("exact", 3, 500, 25), parents_job("exact", 5, 500, 25),
  parents_job("exact", 2, 1000, 100), parents_job("exact", 3, 1000, 100),
  parents_job("exact", 4, 1000, 100), parents_job("local", 2, 1000, 100),
  parents_job("local", 3, 1000, 100), parents_job("local", 4, 1000, 100),
  parents_job("local", 2, 1000, 300), parents_job("local", 3, 1000, 300), genes_job,
  parents_job("robust", 1, 1e4, 10), parents_job("robust", 1, 1e5, 10),
  parents_job("robust", 1, 1e6, 10),
  parents_job("robust", 2, 1e4, 10), parents_job("robust", 2, 1e5, 10),
  factor_job(1e4), factor_job(1e5), factor_job(1e6),
  correlation_job(58, 706, 999), correlation_job(58, 706, 9999),
  asymptotic_job(1e4, 100), asymptotic_job(1e6, 100), asymptotic_job(1e4, 1000),
  asymptotic_job(15000, 5000), local_job(100, 500), local_job(100, 5000)
)
names(growth) <- paste0("growth_", seq_along(growth))
