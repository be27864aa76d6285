dense <- seeded(round(10 * network_rows(200, 6, 4)))

test_that("a clean tree is not refuted, and a dense network is", {
  tree <- seeded(assess_sparsity(network_rows(200, 6)))
  expect_equal(c(tree$verdict, tree$algorithm), c("not refuted", "chow.liu"))
  expect_match(printed(tree), "Shown: nothing against a tree")

  result <- seeded(assess_sparsity(dense))
  expect_equal(result$code, paste0(
    "bnlearn::tabu(bnsparsity::bnlearn_data(dense), score = \"ebic-g\", maxp = ", result$suggested,
    ")"
  ))
  expect_equal(
    as.data.frame(result)$p.value[-3],
    c(tree_test(dense, "exact")$p.value, tree_test(dense, "local")$p.value,
      seeded(max_eigen_test(dense))$p.value)
  )
  expect_true("Verdict: refuted" %in% drawn_text(plot(result)))
})

test_that("the rule is the stated one", {
  expect_equal(verdict_of_stages(FALSE), "not refuted")
  expect_equal(verdict_of_stages(c(TRUE, TRUE, TRUE)), "refuted")
  expect_equal(verdict_of_stages(c(TRUE, FALSE)), "inconclusive")
  expect_equal(verdict_of_stages(c(TRUE, TRUE, FALSE)), "inconclusive")
})

test_that("the verdict's p-value is the least level at which its stages all reject", {
  clean <- seeded(assess_sparsity(dense))
  expect_equal(clean$p.value, min(clean$tests$p.value[1:2] / c(0.8, 0.2)))
  for (x in list(swiss, mtcars, iris, USArrests, EuStockMarkets)) {
    result <- seeded(assess_sparsity(x))
    expect_equal(result$p.value <= 0.05, result$verdict == "refuted")
  }
})

test_that("a disagreement is explained", {
  result <- seeded(assess_sparsity(swiss))
  expect_true(result$disagree)
  expect_match(printed(summary(result)), "eigenvalue test disagrees: it has less power")
})

test_that("the checks are their textbook statistics, and steer the tests", {
  withr::local_seed(1)
  x <- matrix(rnorm(400), 100, dimnames = list(NULL, letters[1:4]))
  x[7, "c"] <- 15
  result <- assess_sparsity(x)
  worst <- result$checks[1:2, ]
  series <- lapply(worst$given, function(given) {
    c(scale(if (is.na(given)) x[, "c"] else residuals(lm(x[, "c"] ~ x[, given]))))
  })
  expect_equal(worst$column, c("c", "c"))
  expect_equal(
    worst$statistic, c(mean(series[[1]]^4) / mean(series[[1]]^2)^2 - 3, max(abs(series[[2]])))
  )
  expect_true(all(worst$flagged))

  cause <- rnorm(600)
  curved <- cbind(cause, a = 2 * sign(cause) + rnorm(600), b = 2 * sign(cause) + rnorm(600))
  result <- assess_sparsity(curved)
  expect_true(result$checks$flagged[result$checks$check == "curvature"])
  expect_equal(result$tests$test[result$tests$decisive], c("exact", "local", "robust"))
  expect_equal(result[c("verdict", "bound", "linear.bound", "algorithm")], list(
    verdict = "inconclusive", bound = 1, linear.bound = 2, algorithm = "tabu"
  ))
  expect_match(printed(result), "linear network needs at least 2.*do not rule out.*checks found")
})

test_that("wide data and covariance matrices get what applies", {
  skip_on_cran()
  wide <- assess_sparsity(seeded(network_rows(100, 150, 4)))
  expect_equal(c(wide$tests$test, wide$verdict), c("residuals", "local", "flips", "refuted"))
  summarised <- assess_sparsity(cov(dense), n = 200)
  expect_match(printed(summarised), "cannot be checked.*observations as `rows`")
})

test_that("false alarms stay at the level", {
  skip_on_cran()
  withr::local_seed(1)
  alarms <- function(...) {
    arguments <- list(...)
    replicate(300, assess_sparsity(do.call(network_rows, arguments), B = 99)$verdict == "refuted")
  }
  expect_level(alarms(300, 5))
  expect_level(alarms(30, 20, 1, rcauchy))
})

test_that("changing variance and few values are found", {
  withr::local_seed(1)
  x <- rnorm(400)
  uneven <- assess_sparsity(cbind(x, y = x + rnorm(400) * (1 + 0.6 * sign(x))))
  expect_true("changing variance" %in% flagged(uneven))
  expect_true("few distinct values" %in% flagged(assess_sparsity(mtcars)))
})

test_that("dependent rows are discounted by the stated factor", {
  skip_on_cran()
  withr::local_seed(1)
  series <- function(rho, n = 200) apply(chain(n, 6, 0.6), 2, stats::filter, rho, "recursive")
  results <- replicate(100, assess_sparsity(series(0.8), B = 99), simplify = FALSE)
  verdicts <- sapply(results, `[[`, "verdict")
  expect_level(verdicts == "refuted")
  expect_equal(assess_sparsity(series(0.8, 20000))$discount, 1.64 / 0.36, tolerance = 0.15)
  expect_match(printed(results[[match("inconclusive", verdicts)]]), "If not, a tree.*`id`.*`lags`")
})

test_that("repeated rows are removed, unless chance explains them", {
  withr::local_seed(1)
  x <- network_rows(60, 6)
  result <- assess_sparsity(x[sample(rep(1:60, 8)), ])
  expect_equal(c(result$verdict, flagged(result)), c("inconclusive", "repeated rows"))
  expect_equal(result$tests$p.value[[3]], exact_tree_test(x)$p.value)
  expect_match(printed(result), "420 rows repeat.*`independent = TRUE`")
  expect_length(flagged(assess_sparsity(as.data.frame(network_rows(2000, 6) > 0))), 0)
})

test_that("the bounds are those of indegree_bound(), and are printed first", {
  x <- seeded(simulate_data(random_network(5, 4, shape = "families", weight = 1), 500))
  result <- seeded(assess_sparsity(x))
  expect_equal(result$bound, indegree_bound(x, method = "exact")$bound)
  expect_equal(result$linear.bound, result$bound)
  expect_match(printed(result), "^Verdict: .* Shown: .* 4 parents. Suggested: maxp = 4.* A tree: ")
  expect_identical(assess_sparsity(iris)$linear.bound, NA_integer_)
})

test_that("real tables are refuted, on one screen", {
  skip_on_cran()
  expect_refuted <- function(x) {
    result <- seeded(assess_sparsity(x))
    expect_equal(result$verdict, "refuted")
    lines <- utils::capture.output(print(result))
    expect_lte(match("Next:", lines), 12)
    expect_lte(length(lines), 18 + length(result$hidden.code))
  }
  expect_refuted(swiss)
  expect_refuted(mtcars)
  skip_if_not_installed("lavaan")
  expect_refuted(lavaan::HolzingerSwineford1939[paste0("x", 1:9)])
  expect_refuted(real_halves()$lesion)
  skip_if_not_installed("psych")
  expect_refuted(na.omit(psych::bfi[1:25]))
})
