# What is timed. Each job has its data, our call, and the calls to compare it with.

network_data <- function(n, p, max_parents = 2, ...) {
  as.matrix(simulate_data(random_network(p, max_parents, ...), n))
}

new_job <- function(title, data, ours, against = NA, baselines = list(), target = NA,
                    tolerance = 1e-8) {
  list(
    title = title, data = data, ours = ours, against = against, baselines = baselines,
    target = target, tolerance = tolerance
  )
}

sized <- function(name, n, p) {
  sprintf("%s, p = %s, n = %s", name, prettyNum(p, ","), format(n, big.mark = ",", scientific = 9))
}

asymptotic_job <- function(n, p, ...) {
  ours <- function(x) max_eigen_test(x, method = "asymptotic")$statistic
  new_job(sized("asymptotic", n, p), function() network_data(n, p), ours, ...)
}

local_job <- function(n, p, ...) {
  ours <- function(x) tree_test(x, "local")$statistic
  new_job(sized("local", n, p), function() network_data(n, p), ours, ...)
}

# Large families make the test reject, so that it makes all 999 draws.
calibrated_job <- function(p) {
  new_job(
    sized("calibrated, 999 draws", 3 * p, p),
    function() network_data(3 * p, p, 19, shape = "families", weight = 1),
    function(x) max_eigen_test(x)$p.value.simulated,
    "an R loop", list(function(x) calibration_p(x, 999)), 8
  )
}

# The permutations differ between the two sides, so their means agree only to sampling error.
equality_job <- new_job(
  sized("equality, paired, B = 9,999", 30, 22),
  function() list(network_data(30, 22, 1), network_data(30, 22, 1)),
  function(x) {
    result <- network_equality_test(x[[1]], x[[2]], paired = TRUE, B = 9999)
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
  "bnlearn::chow.liu()", list(function(x) edge_keys(bnlearn::chow.liu(x)$arcs)), 10
)

closed_form <- list(dense_t, top_pair_t)

# cov() gives no statistic, so the agreement is checked outside the timing.
long_job <- asymptotic_job(1e6, 100, "cov(x) alone", list(function(x) is.null(cov(x))), 3)
long_job$reference <- dense_t

comparisons <- list(
  literal = asymptotic_job(60, 20, "Kronecker formulas, literal", list(literal_kronecker_t), 200),
  kronecker = asymptotic_job(60, 20, "Kronecker formulas, tuned", list(kronecker_t), 200),
  closed_20 = asymptotic_job(60, 20, "the closed form in R", closed_form, 2),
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
  asymptotic_base = asymptotic_job(1e4, 100),
  asymptotic_rows = asymptotic_job(1e5, 100),
  asymptotic_million = asymptotic_job(1e6, 100),
  asymptotic_columns = asymptotic_job(1e4, 1000),
  asymptotic_5000 = asymptotic_job(15000, 5000),
  local_base = local_job(100, 500),
  local_rows = local_job(1000, 500),
  local_5000 = local_job(100, 5000)
)
