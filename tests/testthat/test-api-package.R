numbers <- function(x) {
  force(x)
  results <- list(
    seeded(max_eigen_test(x)), seeded(max_eigen_test(x, 2)), tree_test(x), tree_test(x, "local"),
    max_eigen_test(x, method = "asymptotic", covariance = "empirical"),
    seeded(tree_test(x, "permutation"))
  )
  unlist(lapply(results, `[`, c("statistic", "p.value")))
}

test_that("order, signs, units and origins change nothing, even under one seed", {
  skip_on_cran()
  withr::local_seed(1)
  for (i in 1:15) {
    p <- sample(3:20, 1)
    x <- network_rows(p + sample(5:60, 1), p, sample(3, 1))
    units <- sample(c(-1, 1), p, TRUE) * 10^c(-150, 150, runif(p - 2, -150, 150))
    expect_equal(numbers(t(t(x) * units)[, sample(p)]), numbers(x), tolerance = 1e-8)
    # An offset of 1e8 standard deviations rounds the data to eight digits.
    expect_equal(numbers(scale(x) + 1e8), numbers(x), tolerance = 1e-5)
  }
})

test_that("the paper's version ignores order, but not units", {
  paper <- function(x) max_eigen_test(x, method = "paper", independent = TRUE)$statistic[[1]]
  expect_equal(paper(mtcars[11:1]), paper(mtcars))
  expect_equal(paper(mtcars), -27.6, tolerance = 0.002)
  expect_gt(paper(scale(mtcars)), -2)
})

test_that("eigenvalues sum to p, and exact networks obey their bound", {
  skip_on_cran()
  withr::local_seed(2)
  for (i in 1:40) {
    p <- sample(2:25, 1)
    k <- sample(4, 1)
    network <- random_network(p, k, sd = runif(p, 0.2, 3))
    expect_lte(network_spectrum(network)[[1]], k + 1 + 1e-12)
    table <- as.data.frame(precision_spectrum(simulate_data(network, 5 * p + 10)))
    expect_equal(unname(colSums(table[2:5])), rep(p, 4))
  }
})

test_that("nearly singular, tied and extreme data give a result or a classed error", {
  skip_on_cran()
  withr::local_seed(3)
  spoilers <- list(
    function(x) cbind(x, rowSums(x) + 10^-runif(1, 2, 16) * rnorm(nrow(x))),
    function(x) cbind(x, x[, 1] + 10^-runif(1, 2, 16) * rnorm(nrow(x))),
    function(x) sign(x),
    function(x) replace(x, sample(length(x), 2), 10^runif(2, 1, 308)),
    function(x) t(t(x) * 10^runif(ncol(x), -323, 307)),
    function(x) unclass(contr.helmert(nrow(x)))[, seq_len(min(ncol(x), nrow(x) - 1))]
  )
  tests <- list(
    function(x) max_eigen_test(x, B = 19), function(x) max_eigen_test(x, 2, B = 19),
    function(x) max_eigen_test(x, method = "paper"), function(x) tree_test(x),
    function(x) max_eigen_test(x, method = "asymptotic", covariance = "empirical"),
    function(x) tree_test(x, "permutation", B = 19), function(x) tree_test(x, "local"),
    function(x) tree_test(cov(x), "local", n = nrow(x)),
    function(x) indegree_bound(x, B = 19)$tests, function(x) assess_sparsity(x, B = 19)$tests,
    function(x) assess_sparsity(x, B = 19)$checks,
    function(x) parents_test(x, 2, "exact"), function(x) parents_test(x, 2, "local"),
    function(x) parents_test(x, 2, "robust"), function(x) tree_test(x, "bootstrap", B = 19),
    function(x) list(p.value = 0 * best_network(x, 2)$weights),
    function(x) parents_test(x[, -1], covariates = x[, 1]),
    function(x) network_equality_test(x, x[-1, ], statistic = "correlation", B = 19),
    function(x) network_equality_test(x, 2 * x[rev(seq_len(nrow(x))), ], TRUE, "none", B = 19),
    function(x) list(p.value = 0 * confint(precision_spectrum(x), estimator = "both"))
  )
  p_values <- unlist(lapply(1:240, function(i) {
    x <- spoilers[[i %% 6 + 1]](network_rows(sample(4:16, 1), sample(2:7, 1), 2))
    lapply(tests, function(test) {
      quietly <- function() suppressMessages(suppressWarnings(test(x)))
      tryCatch(quietly()$p.value, bnsparsity_error = function(error) NULL)
    })
  }))
  expect_gt(length(p_values), 1000)
  expect_true(all(p_values >= 0 & p_values <= 1))
})

test_that("results are plain, and survive saveRDS()", {
  results <- list(
    max_eigen_test(swiss), precision_spectrum(swiss), tree_test(swiss), indegree_bound(swiss),
    chow_liu(swiss), assess_sparsity(swiss), network_equality_test(swiss[1:20, ], swiss[21:47, ]),
    parents_test(iris), best_network(swiss, 2), assess_sparsity(iris, covariates = ~Species),
    network_equality_test(. ~ Species, iris, statistic = "correlation"),
    random_network(4), sparsity_power(random_network(4), 10, replicates = 2)
  )
  file <- withr::local_tempfile()
  saveRDS(results, file)
  expect_identical(readRDS(file), results)
  # The formula of the covariates holds no environment of its own, and so no rows.
  is_plain <- function(x) is.atomic(x) || is.call(x) && identical(environment(x), globalenv())
  expect_true(all(rapply(results, is_plain)))
})
