test_that("in the first pass, no graph has a higher sum of Wilks's gains, less their penalties", {
  withr::local_seed(1)
  x <- as.data.frame(network_rows(400, 5, 3))
  x[c(2, 4)] <- as_factors(x, c(-0.5, 0.5))[c(2, 4)]
  blocks <- lapply(x, function(column) model.matrix(~column)[, -1, drop = FALSE])
  volume <- function(node, parents) {
    errors <- lm.fit(do.call(cbind, c(list(rep(1, 400)), blocks[parents])), blocks[[node]])
    log(det(crossprod(errors$residuals)))
  }
  widths <- sapply(blocks, ncol)
  table <- table_of(x, needs(categories = TRUE))
  score <- function(k, blacklist = NULL) {
    plan <- search_plan(table, read_arc_lists(NULL, blacklist, table), k, "ebic", "none",
                        passes = 1)
    run_search(table, plan)$found$score
  }
  empty <- score(1, expand.grid(names(x), names(x)))
  for (k in 1:3) {
    best <- best_over_graphs(5, k, function(j, parents) {
      200 * (volume(j, NULL) - volume(j, parents)) -
        widths[[j]] * sum(widths[parents]) * log(400) / 2 - 2 * log(5) * length(parents)
    })
    expect_equal(score(k) - empty, best, tolerance = 1e-6)
  }
})

test_that("a treatment and a number are the two parents of their outcome", {
  withr::local_seed(1)
  for (levels in c(2, 3, 5)) {
    is_right <- replicate(20, {
      d <- data.frame(x = rnorm(500), arm = factor(sample(levels, 500, TRUE)))
      d$y <- d$x + as.integer(d$arm) + rnorm(500)
      arcs <- best_network(d)$weights
      sum(arcs) == 2 && sum(arcs[, "y"]) == 2
    })
    expect_gte(mean(is_right), 0.85)
  }
  teeth <- as.data.frame(best_network(ToothGrowth))
  expect_equal(paste(teeth$from, teeth$to), c("supp len", "dose len"))
})

test_that("bnlearn's mixed example is recovered", {
  network <- best_network(bnlearn_table("clgaussian.test"))
  truth <- bnlearn::model2network("[A][B][C][H][D|A:H][F|B:C][E|B:D][G|A:D:E:F]")
  expect_equal(edge_keys(as.data.frame(network)), edge_keys(truth$arcs))
})

test_that("columns that are mostly zeros, and rare levels, make few arcs", {
  skip_on_cran()
  withr::local_seed(1)
  kinds <- list(
    zeros = function() (runif(1000) < 0.05) * rexp(1000),
    binary = function() as.double(runif(1000) < 0.03),
    rare = function() factor(sample(4, 1000, TRUE, c(600, 394, 3, 3)))
  )
  for (draw in kinds) {
    arcs <- replicate(15, {
      x <- c(replicate(5, draw(), FALSE), replicate(2, factor(sample(3, 1000, TRUE)), FALSE))
      count_arcs(best_network(data.frame(setNames(x, letters[1:7]), z = rnorm(1000))))
    })
    expect_lte(mean(arcs), 0.3)
  }
})

test_that("an arc that gains nothing is left out", {
  balanced <- expand.grid(a = gl(2, 1), b = gl(3, 1), y = 1:20)
  for (score in c("bic", "loglik")) {
    expect_equal(count_arcs(best_network(balanced, score = score)), 0)
  }
  small_cells <- seeded(data.frame(y = rnorm(60), a = sample(gl(30, 2)), b = sample(gl(12, 5))))
  expect_equal(count_arcs(suppressMessages(best_network(small_cells, score = "bic"))), 0)
})

test_that("a covariate of many small groups is adjusted for beside a factor", {
  withr::local_seed(1)
  subject <- gl(80, 3)
  x <- data.frame(replicate(5, 2 * rnorm(80)[subject] + rnorm(240)) + 3 * rnorm(80)[subject])
  x$noise <- sample(gl(2, 120))
  expect_gt(count_arcs(best_network(x, independent = TRUE)), 3)
  expect_equal(count_arcs(best_network(x, covariates = subject)), 0)
})

test_that("a skewed number is taken as its normal scores, which its weights are then for", {
  withr::local_seed(1)
  z <- chain(1000, 4)
  x <- data.frame(z[, 1:2], exp(2 * z[, 3:4]))
  network <- best_network(x)
  expect_equal(network$transformed, c("v3", "v4"))
  expect_equal(edge_keys(as.data.frame(network)), c("v1 v2", "v2 v3", "v3 v4"))
  expect_match(printed(network), "normal scores.*`v3` and `v4`")
  scored <- x
  scored[3:4] <- lapply(x[3:4], function(column) qnorm(rank(column) / 1001))
  plain <- best_network(scored, whitelist = as.data.frame(network)[1:2])
  expect_equal(network[c("weights", "sd")], plain[c("weights", "sd")], tolerance = 2e-3)
  expect_length(best_network(x, transform = "none")$transformed, 0)
  assessment <- assess_sparsity(x)
  expect_equal(assessment$network$transformed, c("v3", "v4"))
  expect_match(printed(assessment), "searched by rank")
  expect_refusal(best_network(cov(x), n = 1000, transform = "auto"), "rows_needed")
})

test_that("a factor with no two levels of five rows is named", {
  x <- data.frame(swiss, rare = seq_len(47) <= 2)
  expect_message(network <- best_network(x), "`rare`", class = "bnsparsity_message_unscored")
  expect_equal(network$unscored, "rare")
})

test_that("a numeric cause of three factors gives just those edges", {
  skip_on_cran()
  withr::local_seed(1)
  found <- replicate(40, edge_keys(as.data.frame(best_network(caused_by_age(1000)))), FALSE)
  expect_gte(mean(vapply(found, setequal, NA, c("a age", "age b", "age c"))), 0.85)
  adjusted <- best_network(caused_by_age(1000), covariates = ~age)
  expect_equal(nrow(as.data.frame(adjusted)), 0)
})

test_that("a network with factors prints, plots and converts, and Gaussian functions refuse it", {
  x <- seeded(caused_by_age(500))
  network <- best_network(x, whitelist = c("age", "a"))
  expect_match(printed(network), "age -> a.*pass `tiers`")
  expect_true(all(names(x) %in% drawn_text(plot(network))))
  expect_named(as.data.frame(network), c("from", "to", "weight", "directed"))
  for (use in list(network_covariance, network_spectrum, function(x) simulate_data(x, 5),
                   function(x) add_random_edges(x, 1), function(x) sparsity_power(x, 9))) {
    expect_refusal(use(network), "type", "simulate", c("a", "b", "c"))
  }
  skip_if_not_installed("igraph")
  expect_equal(max(igraph::distances(igraph::as.igraph(network))), 2)
  skip_if_not_installed("bnlearn")
  expect_warning(graph <- bnlearn::as.bn(network), class = "bnsparsity_warning_unfittable")
  expect_error(bnlearn::bn.fit(graph, x))
  tiers <- bnlearn::tiers2blacklist(list(c("a", "b", "c"), "age"))
  expect_s3_class(bnlearn::bn.fit(bnlearn::as.bn(best_network(x, blacklist = tiers)), x), "bn.fit")
})

test_that("the order of levels, of columns and of rows changes no exhaustive search", {
  skip_on_cran()
  withr::local_seed(1)
  class_of <- function(x) {
    network <- suppressMessages(best_network(x, na.action = na.pass))
    arcs <- as.data.frame(network)
    list(edge_keys(arcs), sort(paste(arcs$from, arcs$to)[arcs$directed]))
  }
  for (i in 1:24) {
    n <- c(36, 84, 300)[[1 + i %% 3]]
    x <- as.data.frame(network_rows(n, 5, 2))
    cut_at <- function(v, ends) factor(findInterval(rank(v), ends + 0.5))
    # Two levels tie for the commonest, beside one that is rare.
    x$v1 <- cut_at(x$v1, c(n / 2 - 2, n - 4))
    x$v2 <- cut_at(x$v2, n * 1:3 / 4)
    if (i %% 4 == 0) x[3:5] <- lapply(x[3:5], cut_at, n * c(0.2, 0.7))
    if (i %% 4 == 1) x$v4 <- exp(x$v4 / sd(x$v4))
    if (i %% 4 == 2) x$v5[sample(n, n / 6)] <- NA
    shuffled <- x[sample(n), sample(5)]
    relevel <- function(v) if (is.factor(v)) factor(v, sample(levels(v))) else v
    shuffled[] <- lapply(shuffled, relevel)
    expect_equal(class_of(shuffled), class_of(x))
  }
})

test_that("factors that share a strong numeric cause are not joined, in any search", {
  withr::local_seed(1)
  age <- rnorm(3000)
  has <- function(slope) factor(runif(3000) < plogis(slope * age))
  x <- data.frame(age, a = has(3), b = has(-3), c = has(4))
  truth <- c("a age", "age b", "age c")
  expect_equal(edge_keys(best_network(x)$arcs), truth)
  expect_equal(edge_keys(best_network(replace(x, cbind(1:9, 2), NA), na.action = na.pass)$arcs),
               truth)
  expect_equal(edge_keys(sparsity_profile(x)$network$arcs), truth)
  expect_equal(edge_keys(stable_edges(arc_stability(x, replicates = 10), 0.5)), truth)
})

test_that("after a second pass, a factor's arc gains what its logit does", {
  withr::local_seed(1)
  x <- data.frame(a = rnorm(2000), b = rnorm(2000))
  x$y <- factor(runif(2000) < plogis(x$a - x$b))
  lost <- drop1(glm(y ~ a + b, binomial, x), test = "LRT")$LRT[-1]
  expect_equal(best_network(x)$evidence$gain, lost / 2 - log(2000) / 2 - 2 * log(3),
               tolerance = 1e-3)
})

test_that("a skewed cause of three factors keeps its own scale, and they get no false edge", {
  skip_on_cran()
  withr::local_seed(1)
  for (i in 1:5) {
    dose <- rgamma(4000, 1)
    answer <- function(odds) factor(runif(4000) < plogis(odds))
    x <- data.frame(dose, a = answer(3 * dose - 2), b = answer(3 - 4 * dose),
                    c = answer(4 * dose - 4))
    network <- best_network(x)
    expect_length(network$transformed, 0)
    expect_setequal(edge_keys(network$arcs), c("a dose", "b dose", "c dose"))
    x$dose <- exp(dose)
    expect_equal(best_network(x)$transformed, "dose")
  }
})

test_that("a log-normal chain gets no false arc, in the search or in the scales for bnlearn", {
  withr::local_seed(1)
  is_right <- function() {
    x <- exp(chain(500, 6))
    network <- best_network(x)
    frame <- suppressMessages(bnlearn_data(x))
    expect_equal(names(attr(frame, "recipe")$scales), network$transformed)
    identical(edge_keys(network$arcs), chain_edges(6))
  }
  expect_gte(sum(replicate(20, is_right())), 18)
})
