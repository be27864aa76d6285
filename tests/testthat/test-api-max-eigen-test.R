test_that("every variance model agrees with the paper's Kronecker formulas", {
  skip_on_cran()
  for_each_model(function(x, paper, ...) {
    result <- max_eigen_test(x, max_parents = 2, conf.level = 0.9, ...)
    se <- (1 - paper$rho) * sqrt(paper$vcov[1, 1])
    t <- (paper$both[1] - 3) / se
    df <- nrow(x) - ncol(x)
    expected <- list(
      sample.eigenvalue = paper$lambda[1], shrinkage = paper$rho, bias = paper$bias[1],
      estimate = paper$both[1], stderr = se, statistic = t, parameter = df, null.value = 3,
      p.value = pt(t, df, lower.tail = FALSE), conf.int = c(paper$both[1] - qt(0.9, df) * se, Inf)
    )
    expect_equal(result[names(expected)], expected, tolerance = 1e-8, ignore_attr = TRUE)
  })
})

expect_reference <- function(x, method, values) {
  fields <- c("sample.eigenvalue", "shrinkage", "bias", "estimate", "stderr", "statistic")
  found <- unlist(max_eigen_test(x, method = method, independent = TRUE)[c(fields, "p.value")])
  testthat::expect_lt(max(abs(found / values - 1)), 1e-6)
}

test_that("swiss gives the reference values", {
  expect_reference(swiss, "asymptotic", c(
    2.481204, 0.1240772, 0.08980764, 2.218756, 0.2204980, 0.9921004, 0.1634839
  ))
  expect_reference(swiss, "paper", c(
    2.481204, 0.3852086, 0.1676073, 1.807588, 0.1017995, -1.890105, 0.9670863
  ))
})

test_that("the real psoriasis data give the reference values", {
  skin <- real_halves()
  expect_reference(skin$nonlesion, "asymptotic", c(
    3.657695, 0.3494723, 1.079368, 2.026745, 0.3985455, 0.06710762, 0.4734337
  ))
  expect_reference(skin$nonlesion, "paper", c(
    3.657695, 0.4373381, 1.009400, 1.927433, 0.3098467, -0.2342023, 0.5919226
  ))
  expect_reference(skin$lesion, "asymptotic", c(
    3.825189, 0.3373014, 0.7658130, 2.364745, 0.4554639, 0.8008215, 0.2142444
  ))
  expect_reference(skin$lesion, "paper", c(
    3.825189, 0.4245989, 0.7159651, 2.213650, 0.3611754, 0.5915397, 0.2789277
  ))
  withr::local_options(bnsparsity.threads = 2)
  for (half in skin) {
    expect_gt(seeded(max_eigen_test(half))$p.value, 0.05)
  }
})

test_that("the standard error is the eigenvalue's spread, and the printed one is not", {
  withr::local_seed(1)
  root <- chol(cov(swiss))
  draws <- replicate(2000, {
    eigen(cov2cor(solve(rWishart(1, 4999, crossprod(root))[, , 1])), TRUE, TRUE)$values[1]
  })
  error <- function(method) {
    with(max_eigen_test(cov(swiss), n = 5000, method = method), stderr / (1 - shrinkage))
  }
  expect_equal(error("asymptotic") / sd(draws), 1, tolerance = 0.05)
  expect_lt(error("paper") / sd(draws), 0.8)
})

test_that("the t tail is R's at any degrees of freedom", {
  for (n in c(7, 50, 1e4, 9e5, 2e6, 1e10)) {
    result <- max_eigen_test(cov2cor(solve(diag(3) * (0.5 - 2 / sqrt(n + 20)) + 0.5)),
                             n = n, method = "asymptotic")
    expected <- pt(result$statistic[[1]], n - 3, lower.tail = FALSE)
    expect_equal(result$p.value / expected, 1, tolerance = 1e-7)
  }
})

test_that("the calibrated p-value is the larger of its two parts", {
  result <- seeded(max_eigen_test(mtcars))
  expect_identical(class(result), "htest")
  expect_equal(result$p.value, max(result$p.value.t, result$p.value.simulated))
  expect_equal(result$p.value.t, max_eigen_test(mtcars, method = "asymptotic")$p.value)
  expect_equal(result$p.value.simulated, 20 / result$draws)
  expect_null(result$conf.int)

  dense <- seeded(max_eigen_test(solve(diag(6) + 2), n = 300, B = 99))
  expect_equal(c(dense$p.value, dense$draws), c(0.01, 99))
})

test_that("the simulated p-value is the tail of data drawn from the Chow-Liu tree", {
  skip_on_cran()
  withr::local_seed(2)
  x <- network_rows(25, 7)
  r <- cor(x)
  edges <- as.data.frame(chow_liu(x))
  precision <- diag(7) - diag(as.vector(table(factor(c(edges$from, edges$to), colnames(x)))))
  dimnames(precision) <- dimnames(r)
  for (pair in Map(c, edges$from, edges$to)) {
    precision[pair, pair] <- precision[pair, pair] + solve(r[pair, pair])
  }
  top <- function(x) eigen(cov2cor(solve(cov(x))), TRUE, TRUE)$values[1]
  root <- chol(solve(precision))
  expected <- mean(replicate(4000, top(matrix(rnorm(175), 25) %*% root)) >= top(x))
  draws <- replicate(300, max_eigen_test(x)$draws)
  expect_lt(abs(20 / mean(draws) - expected), 0.03)
})

test_that("the default holds its level where the t reference fails", {
  skip_on_cran()
  withr::local_seed(1)
  pairs <- function(n, p) matrix(rnorm(n * p), n) %*% (diag(p / 2) %x% rbind(c(1, 10), 0:1))
  forests <- list(
    function() network_rows(30, 20), function() network_rows(75, 50),
    function() network_rows(150, 100), function() t(apply(matrix(rnorm(12500), 250), 1, cumsum)),
    function() pairs(250, 50)
  )
  for (forest in forests) {
    p <- replicate(200, unlist(max_eigen_test(forest(), B = 99)[c("p.value", "p.value.t")]))
    expect_level(p["p.value", ] <= 0.05)
    expect_gt(mean(p["p.value.t", ] <= 0.05), 0.08)
  }
})

test_that("the default holds its level for two parents", {
  skip_on_cran()
  withr::local_seed(1)
  mixing <- diag(8) %x% rbind(c(1, 0, 10), c(0, 1, 10), c(0, 0, 1))
  p <- replicate(1000, max_eigen_test(matrix(rnorm(2880), 120) %*% mixing, 2, B = 99)$p.value)
  expect_level(p <= 0.05)
})

test_that("ties warn, and the identity has a p-value of 1", {
  tied <- diag(2) %x% rbind(c(1, 0.5), c(0.5, 1))
  expect_warning(result <- max_eigen_test(tied, n = 50), class = "bnsparsity_warning_ties")
  expect_true(is.finite(result$statistic))
  for (method in c("calibrated", "asymptotic", "paper")) {
    result <- suppressWarnings(max_eigen_test(diag(4), n = 50, method = method))
    expect_equal(c(result$shrinkage, result$p.value), c(1, 1))
  }
})

test_that("bad arguments are refused by name", {
  bad <- list(
    max_parents = list(0, 1.5, NA, "1", 1:2, Inf), method = list("exact", NA_character_, 1, ""),
    covariance = list("robust"), divisor = list("p", 1), B = list(0, 1e7 + 1, TRUE, NULL),
    conf.level = list(0, 1, 95), na.action = list(na.action, "drop", NULL), n = list(1, 2.5, "9")
  )
  for (name in names(bad)) {
    for (value in bad[[name]]) {
      arguments <- c(list(swiss), stats::setNames(list(value), name))
      expect_refusal(do.call(max_eigen_test, arguments), "argument", paste0("`", name, "`"))
    }
  }
  expect_refusal(max_eigen_test(swiss, method = "paper", covariance = "empirical"), "argument")
  expect_refusal(max_eigen_test(cov(swiss), n = 47, covariance = "empirical"), "rows_needed")
  expect_refusal(max_eigen_test(t(t(swiss) * 10^c(-150, 0, 0, 0, 0, 150)), method = "p"), "units")
})

test_that("broom gives one row", {
  skip_if_not_installed("broom")
  results <- list(
    max_eigen_test(swiss), max_eigen_test(swiss, method = "paper"), tree_test(swiss),
    tree_test(swiss, "local", level = 0.1), network_equality_test(swiss[1:20, ], swiss[21:47, ])
  )
  for (result in results) {
    expect_equal(unname(broom::tidy(result)$p.value), result$p.value)
  }
})
