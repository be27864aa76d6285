# The jobs of the search and the assessment, which are added to those of jobs.R.

standard_rows <- function(name) {
  known <- readRDS(file.path(Sys.getenv("BNSPARSITY_DATA"), "networks.rds"))
  truth <- known$gaussian[[name]]
  if (!is.null(truth)) {
    return(simulate_data(as_network(truth$weights, truth$sd), 5000))
  }
  suppressWarnings(suppressMessages(bnlearn_data(known$discrete[[name]]$rows)))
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

# For "mixed" every other column is cut at 0, and for "factors" each is.
table_of <- function(kind, n, p) {
  x <- random_rows(n, p)
  cut <- switch(kind, numbers = NULL, factors = seq_len(p), mixed = seq(1, p, 2))
  x[cut] <- lapply(x[cut], function(column) factor(column > 0))
  x
}

# As in gene expression, ten hidden causes make every pair of columns dependent.
confounded_rows <- function(n, p) {
  matrix(rnorm(n * 10), n) %*% matrix(rnorm(10 * p, sd = 0.5), 10) + rnorm(n * p)
}

tabu_graph <- function(x) bnlearn::amat(bnlearn::tabu(x))

# Up to two parents a node, each of which shifts the log odds of every level.
many_level_rows <- function(n, p) {
  x <- list()
  for (j in seq_len(p)) {
    levels <- round(2 * 30^runif(1))
    parents <- sample.int(j - 1, min(sample(0:2, 1, prob = c(0.1, 0.5, 0.4)), j - 1))
    shift <- function(x) matrix(rnorm(nlevels(x) * levels, sd = 1.5), ncol = levels)[x, ]
    gumbel <- -log(matrix(rexp(n * levels), n))
    x[[paste0("X", j)]] <- factor(max.col(Reduce(`+`, lapply(x[parents], shift), gumbel)))
  }
  list2DF(x)
}

default_job <- function(title, data, needs = "data") {
  job <- new_job(
    paste0("best_network(), default score, ", title), data, function(x) best_network(x)$weights,
    "bnlearn::tabu()", list(tabu_graph), 3, NA, c("bnlearn", needs), dirichlet_score
  )
  c(job, scored = TRUE)
}

for_each <- function(prefix, names, job) {
  jobs <- lapply(names, function(name) job(name, function() standard_rows(name)))
  setNames(jobs, paste0(prefix, names))
}

# Twenty draws on each side, from 500 rows.
stability_job <- function(name, target) {
  bootstrap <- function(x) nrow(bnlearn::boot.strength(x, R = 20, algorithm = "tabu"))
  new_job(
    paste0("arc_stability(), ", name, ", n = 500, 20 draws"),
    function() suppressWarnings(bnlearn_data(standard_rows(name)[1:500, ])),
    function(x) nrow(arc_stability(x, replicates = 20)), "boot.strength() with tabu()",
    list(bootstrap), target, NA, c("bnlearn", "data")
  )
}

# Both sides predict from one graph, which bnlearn can fit since its factors come first.
predict_job <- function(node, kind) {
  data <- function() {
    x <- table_of("mixed", 15000, 20)
    train <- x[1:5000, ]
    network <- best_network(train, tiers = list(names(Filter(is.factor, x))))
    list(network = network, fit = bnlearn::bn.fit(bnlearn::as.bn(network), train),
         rows = x[-(1:5000), ])
  }
  new_job(
    paste0("predict(), ", kind, ", 10,000 complete rows"), data,
    function(x) mean(as.double(predict(x$network, x$rows, node))), "bnlearn's \"bayes-lw\"",
    list(function(x) mean(as.double(predict(x$fit, node, x$rows, method = "bayes-lw")))), 10, NA,
    "bnlearn"
  )
}

# Both sides start from the series, and tabu() gets the same blacklist.
series_job <- function(p, units, length) {
  study <- new.env()
  sys.source(file.path("..", "validation", "series.R"), study)
  new_job(
    sprintf("best_network(lags = 1), p = %d, %d series of %d rows", p, units, length),
    function() study$sparse_autoregression(p, units, length)$rows,
    function(x) sum(suppressWarnings(best_network(x, id = ~unit, lags = 1))$weights),
    "bnlearn::tabu()", list(function(x) sum(study$tabu_with_lags(x))), 1, NA, "bnlearn"
  )
}

mixed_job <- function(n, target) {
  new_job(
    sized("best_network(), mixed", n, 20), function() table_of("mixed", n, 20),
    function(x) sum(best_network(x)$weights), "bnlearn::tabu()",
    list(function(x) sum(tabu_graph(x))), target, NA, "bnlearn"
  )
}

known_job <- function(name, target, against = "bnlearn::tabu()",
                      baseline = function(x) sum(tabu_graph(x)), needs = "bnlearn") {
  rows <- function() {
    known <- readRDS(file.path(Sys.getenv("BNSPARSITY_DATA"), "known-graphs.rds"))
    list2DF(lapply(known[[name]]$rows, as.double))
  }
  new_job(paste0("best_network(), curves, ", name), rows, function(x) nrow(best_network(x)$arcs),
          against, list(baseline), target, NA, c(needs, "data"))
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
  for_each("default_", factor_names, default_job),
  list(default_levels = default_job(sized("2 to 60 levels", 5000, 50),
                                    function() many_level_rows(5000, 50), NULL)),
  for_each("assess_", c("arth150", "alarm", "hepar2", "win95pts"), function(name, data) {
    new_job(
      paste0("assess_sparsity(), ", name), data,
      function(x) assess_sparsity(x)$suggested,
      "bnlearn::tabu()", list(function(x) sum(tabu_graph(x))), 0.2, NA, c("bnlearn", "data")
    )
  }),
  list(
    curves_tunnel = known_job("light_tunnel", 0.25), curves_sachs = known_job("sachs_pooled", NA),
    curves_topic = known_job("sachs_pooled", 30, "TOPIC", topic_arcs, "causalchange"),
    tabu_mixed = mixed_job(5000, 3), tabu_mixed_tall = mixed_job(50000, 3),
    lags_5 = series_job(5, 1, 300), lags_10 = series_job(10, 1, 1000),
    lags_30 = series_job(30, 1, 1000), lags_short_10 = series_job(10, 100, 5),
    lags_short_30 = series_job(30, 100, 5),
    predict_number = predict_job("X10", "a number"), predict_factor = predict_job("X9", "a factor"),
    stability_ecoli70 = stability_job("ecoli70", 20), stability_alarm = stability_job("alarm", 5)
  ),
  comparisons
)

sized_job <- function(call, kind, n, p) {
  new_job(sized(paste0(call, "(), ", kind), n, p), function() table_of(kind, n, p),
          function(x) get(call)(x)$n)
}

assessment_job <- function(title, data, needs = NULL) {
  new_job(paste0("assess_sparsity(), ", title), data, function(x) assess_sparsity(x)$n,
          needs = needs)
}

mlbench_job <- function(name) {
  assessment_job(paste0("mlbench's ", name), function() {
    get(utils::data(list = name, package = "mlbench", envir = environment()))
  }, "mlbench")
}

budgeted <- list(
  budget_confounded = assessment_job(sized("ten hidden causes", 5000, 500),
                                     function() confounded_rows(5000, 500)),
  budget_wide = assessment_job(sized("ten hidden causes", 300, 3000),
                               function() confounded_rows(300, 3000)),
  budget_genes = assessment_job("706 lesion genes, n = 58",
                                function() lesion_genes("gse13355_706_genes.csv"), "data"),
  budget_tall = assessment_job(sized("mixed", 1e5, 50), function() table_of("mixed", 1e5, 50)),
  budget_vehicle = mlbench_job("Vehicle"), budget_soybean = mlbench_job("Soybean"),
  budget_hitters = assessment_job("ISLR's Hitters", function() ISLR::Hitters, "ISLR")
)

curves_job <- function(n) {
  study <- new.env()
  sys.source(file.path("..", "validation", "curves.R"), study)
  new_job(sized("best_network(), additive curves", n, 10),
          function() study$curved_network("additive curves", n)$rows, function(x) best_network(x)$n)
}

ahead_job <- function(steps, method) {
  data <- function() {
    x <- data.frame(replicate(4, c(arima.sim(list(ar = 0.7), 500))))
    list(x = x, network = best_network(x, lags = 1))
  }
  new_job(paste0(method, "(), 4 series, ", format(steps, big.mark = ","), " steps ahead"), data,
          function(x) nrow(get(method)(x$network, newdata = x$x, n.ahead = steps)))
}

cycle_job <- function(count) {
  new_job(paste("The check for a cycle, in a chain of", format(count, big.mark = ",")),
          function() cbind(paste0("n", seq_len(count - 1)), paste0("n", 2:count)),
          function(x) length(bnsparsity:::refuse_cycle(x, "x")))
}

linear_growth <- list(
  curves_3000 = curves_job(3000), curves_30000 = curves_job(30000),
  ahead_1 = ahead_job(1000, "predict"), ahead_2 = ahead_job(10000, "predict"),
  ahead_3 = ahead_job(1000, "simulate"), ahead_4 = ahead_job(10000, "simulate"),
  cycle_1 = cycle_job(2000), cycle_2 = cycle_job(20000)
)

hidden_job <- function(title, data, needs = NULL) {
  new_job(paste0("best_network(hidden = \"auto\"), ", title), data,
          function(x) best_network(x, hidden = "auto")$hidden$number, needs = needs)
}

# As random_rows(), with two hidden causes as further parents of every node.
caused_rows <- function(n, p) {
  study <- new.env()
  sys.source(file.path("..", "validation", "hidden.R"), study)
  study$with_causes(study$sparse_network(p, 3), n, 2)$rows$x
}

under_causes <- list(
  hidden_50 = hidden_job(sized("two causes", 1000, 50), function() caused_rows(1000, 50)),
  hidden_200 = hidden_job(sized("two causes", 1000, 200), function() caused_rows(1000, 200)),
  hidden_genes = hidden_job("706 lesion genes, n = 58",
                            function() lesion_genes("gse13355_706_genes.csv"), "data")
)

# Ten numbers and ten factors of so many `levels`. The factors are "cut" from the numbers of a
# random network, or are "causes" that each shift one number of a random tree.
levelled_rows <- function(kind, levels, n = 5000) {
  if (kind == "cut") {
    x <- random_rows(n, 20)
    cut <- seq(1, 20, 2)
    return(replace(x, cut, lapply(x[cut], function(own) factor(ceiling(rank(own) * levels / n)))))
  }
  x <- replicate(10, factor(sample(levels, n, TRUE)), simplify = FALSE)
  for (j in 1:10) {
    inherited <- if (j > 1) 0.6 * x[[10 + sample(j - 1, 1)]] else 0
    x[[10 + j]] <- rnorm(levels)[x[[j]]] + inherited + rnorm(n)
  }
  list2DF(setNames(x, paste0("X", 1:20)))
}

levels_job <- function(levels, gaps, kind) {
  data <- function() {
    with_gaps <- function(column) replace(column, runif(length(column)) < gaps, NA)
    list2DF(lapply(levelled_rows(kind, levels), with_gaps))
  }
  title <- paste0("best_network(), ten ", if (kind == "cut") "cut numbers" else "causes", " of ",
                  levels, " levels", if (gaps > 0) ", 5% missing")
  new_job(sized(title, 5000, 20), data,
          function(x) suppressWarnings(best_network(x, na.action = na.pass))$n)
}

by_levels <- expand.grid(levels = c(10, 100), gaps = c(0, 0.05), kind = c("cut", "causes"),
                         stringsAsFactors = FALSE)
by_levels <- setNames(do.call(Map, c(levels_job, by_levels)), paste0("levels_", 1:8))

sizes <- data.frame(
  call = rep(c("best_network", "sparsity_profile"), c(10, 6)),
  kind = rep(rep(c("numbers", "factors", "mixed"), 2), c(4, 3, 3, 2, 2, 2)),
  n = c(5000, 50000, 5000, 5000, 5000, 50000, 5000, 5000, 50000, 5000, rep(c(5000, 50000), 3)),
  p = c(50, 50, 200, 500, 30, 30, 100, 30, 30, 100, 50, 50, 30, 30, 30, 30)
)
growth <- c(setNames(do.call(Map, c(sized_job, sizes)), paste0("search_", seq_len(nrow(sizes)))),
            by_levels, under_causes, budgeted, linear_growth, growth)
