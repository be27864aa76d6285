family <- seeded(simulate_data(random_network(6, 3, shape = "families", weight = 1), 500))

expect_figures <- function(x, k, deviance, exact_p, r, local_p) {
  exact <- parents_test(x, k, "exact", independent = TRUE)
  local <- parents_test(x, k, "local", independent = TRUE)
  statistics <- unname(c(exact$statistic, local$statistic))
  testthat::expect_equal(statistics, c(deviance, r), tolerance = 1e-5)
  testthat::expect_equal(signif(c(exact$p.value, local$p.value), 3), c(exact_p, local_p))
}

test_that("figures computed independently are reproduced", {
  expect_figures(swiss, 2, 11.3231, 0.122, 0.289869, 0.321)
  expect_figures(mtcars, 2, 51.483, 0.288, 0.31362, 1)
  lesion <- real_halves()$lesion
  expect_figures(lesion, 2, 285.601, 0.0218, 0.26366, 1)
  expect_equal(parents_test(lesion, 3, "exact", independent = TRUE)$statistic[[1]], 193.325,
               tolerance = 1e-5)
})

test_that("bnlearn's Gaussian network needs four parents, and F's family shows it", {
  data <- bnlearn_table("gaussian.test")
  result <- parents_test(data, 3, "local")
  expect_equal(result$statistic[[1]], 0.1076585, tolerance = 1e-6)
  expect_setequal(result$witness, c("A", "D", "E", "F", "G"))
  expect_equal(indegree_bound(data, method = "direct")$bound, 4)
})

test_that("both statistics equal brute force", {
  skip_on_cran()
  withr::local_seed(1)
  for (k in c(1, 2, 2, 3)) {
    x <- network_rows(30, 5 + (k == 2), 4)
    p <- ncol(x)
    best <- function(k) best_over_graphs(p, k, function(j, parents) node_likelihood(x, j, parents))
    expect_equal(parents_test(x, k, "exact")$statistic[[1]], 2 * (best(p) - best(k)))
    local <- parents_test(x, k, "local")
    r <- peeled(p, k, partial_correlation(x))
    expect_equal(local$statistic[[1]], r)
    tail <- pt(r * sqrt((28 - k) / (1 - r^2)), 28 - k, lower.tail = FALSE)
    expect_equal(local$p.value, min(1, 2 * choose(p - k, 2) * tail))
  }
})

test_that("with one constraint, the exact p-value is that of the weakest partial correlation", {
  x <- seeded(network_rows(20, 4, 3))
  t_tests <- sapply(1:4, function(j) coef(summary(lm(x[, j] ~ x[, -j])))[-1, 4])
  expect_equal(parents_test(x, 2, "exact")$p.value, max(t_tests))
})

test_that("one parent is the tree test, and p - 1 is no constraint", {
  fields <- c("statistic", "parameter", "p.value")
  expect_identical(parents_test(swiss, 1, "exact")[fields], tree_test(swiss, "exact")[fields])
  for (method in c("auto", "exact", "local", "robust")) {
    expect_equal(parents_test(family, 5, method)$p.value, 1)
    expect_equal(parents_test(family, 600, method)$p.value, 1)
  }
})

test_that("order, signs, units and the form of the data change nothing", {
  withr::local_seed(2)
  for (p in c(7, 16, 27)) {
    x <- network_rows(150, p, 3)
    other <- t(t(x) * sample(c(-1, 1), p, TRUE) * 10^runif(p, -99, 99))[, sample(p)]
    for (method in c("exact", "local")) {
      numbers <- function(...) parents_test(..., 2, method)[c("statistic", "p.value")]
      expected <- numbers(x)
      expect_equal(numbers(other), expected)
      expect_equal(numbers(cov(x), n = 150), expected)
    }
  }
})

test_that("a witness refutes the limit, and none of its members can be dropped", {
  withr::local_seed(3)
  for (i in 1:4) {
    x <- network_rows(400, 8, 5)
    result <- parents_test(x, 2, "local")
    refutes <- function(set) {
      r <- least_need(set, 8, 2, partial_correlation(x))
      30 * pt(r * sqrt(396 / (1 - r^2)), 396, lower.tail = FALSE) <= 0.05
    }
    set <- match(result$witness, colnames(x))
    expect_equal(length(set) > 0 && refutes(set), result$p.value <= 0.05)
    expect_false(any(vapply(seq_along(set), function(i) refutes(set[-i]), NA)))
  }
  result <- parents_test(family, 2, "local")
  expect_setequal(result$witness, paste0("X", 1:4))
  expect_match(printed(result), "Witness: One of .* must come last")
})

test_that("auto runs what the size allows, and says what ran", {
  withr::local_seed(4)
  expect_match(parents_test(family, 2)$method, "(exact and flips)", fixed = TRUE)
  expect_message(wide <- parents_test(network_rows(25, 30), 2), "t\\(x\\)")
  expect_match(wide$method, "(local)", fixed = TRUE)
  x <- network_rows(300, 26, 4)
  both <- parents_test(x, 2)
  exact <- parents_test(x, 2, "exact")
  expect_match(both$method, "(local, exact and flips)", fixed = TRUE)
  expect_equal(both$p.values[1:2],
               c(local = parents_test(x, 2, "local")$p.value, exact = exact$p.value))
  expect_equal(log(both$p.value), log(max(2 * min(both$p.values[1:2]), both$p.values[[3]])))
  expect_false(exact$complete)
  expect_match(printed(exact), "lower bound")
  # Any network's deviance is an upper bound: here, that of the last five nodes' true order.
  first <- best_network(x[, 1:21], 2, "loglik")$score[[1]]
  rest <- sum(sapply(22:26, function(j) {
    max(sapply(sets_of(seq_len(j - 1), 2), node_likelihood, x = x, node = j))
  }))
  saturated <- sum(sapply(1:26, function(j) node_likelihood(x, j, seq_len(j - 1))))
  expect_lte(exact$statistic[[1]], 2 * (saturated - first - rest))
})

test_that("the level holds, and the power is high", {
  skip_on_cran()
  withr::local_seed(5)
  rejects <- function(bound, method) {
    replicate(200, parents_test(network_rows(100, 8, bound), 2, method)$p.value <= 0.05)
  }
  expect_level(rejects(2, "exact"))
  expect_level(rejects(2, "local"))
  expect_gt(mean(rejects(7, "exact")), 0.5)
})

test_that("too much work is refused at once, with what would fit", {
  x <- seeded(matrix(rnorm(6000), 10))
  expect_refusal(parents_test(x, 3, "local"), "limit", "up to 2 or up to 589 variables")
  expect_refusal(parents_test(family[1:4, ], 2, "local"), "too_few_rows", "at least 5")
  expect_refusal(parents_test(family[1:6, ], 2, "exact"), "too_few_rows", "no `method`")
  expect_refusal(parents_test(family, 0), "argument", "max_parents")
  expect_refusal(parents_test(cov(family), 2, "robust", n = 500), "rows_needed")
})

test_that("a column that follows from others in wide data is no evidence", {
  x <- seeded(matrix(rnorm(120), 10))
  x[, 3] <- x[, 1] + x[, 2]
  expect_gt(suppressMessages(parents_test(x, 2, "local"))$p.value, 0.05)
})

test_that("the local test runs on 706 genes", {
  skip_on_cran()
  result <- suppressMessages(parents_test(real_halves("gse13355_706_genes.csv")$lesion, 2, "local"))
  expect_true(result$statistic > 0 && result$statistic < 1)
})
