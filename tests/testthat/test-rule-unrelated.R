drifting <- function(n = 300) apply(chain(n, 6), 2, stats::filter, 0.9, "recursive")

named_tests <- list(
  function(...) max_eigen_test(..., B = 99),
  function(...) max_eigen_test(..., method = "asymptotic", covariance = "empirical"),
  function(...) tree_test(..., method = "exact"),
  function(...) tree_test(..., method = "local"),
  function(...) tree_test(..., method = "permutation", B = 99),
  function(...) tree_test(..., method = "residuals", B = 99),
  function(...) parents_test(..., method = "robust"),
  function(...) graph_test(cbind(paste0("v", 1:5), paste0("v", 2:6)), ..., method = "exact")
)

test_that("a test that is named allows for a series and for units", {
  skip_on_cran()
  withr::local_seed(1)
  rejects <- function(...) vapply(named_tests, function(test) test(...)$p.value <= 0.05, NA)
  expect_level(replicate(10, rejects(drifting(600))))
  expect_level(replicate(10, rejects(panel_rows(60, p = 6)[sample(480), ], id = ~unit)))
  expect_gt(mean(replicate(5, rejects(drifting(600), independent = TRUE))), 0.5)
})

test_that("the result says how its rows were counted", {
  x <- seeded(drifting())
  result <- tree_test(x, "exact")
  expect_gt(result$discount, 5)
  expect_match(result$data.name, "counting [0-9.]+ related rows as one")
  expect_equal(exact_tree_test(x)[c("data.name", "discount")], list(data.name = "x", discount = 1))
  x <- seeded(chain(60, 5))
  twice <- tree_test(x[rep(1:60, 2), ], "exact")
  expect_match(twice$data.name, "without 60 repeated rows")
  expect_equal(twice$p.value, exact_tree_test(x)$p.value)
})

test_that("the eigenvalue test of related rows is that of their covariances in fewer rows", {
  x <- seeded(drifting())
  result <- max_eigen_test(x, method = "paper")
  fewer <- max_eigen_test(cov(x), method = "paper", n = result$parameter[[1]] + 6)
  expect_lt(result$parameter, 300 / 5)
  expect_equal(result[c("statistic", "p.value")], fewer[c("statistic", "p.value")])
})

test_that("rows that are worth too few are refused", {
  x <- seeded(panel_rows(6, 20, p = 12, share = 0.95))
  for (test in named_tests[c(1, 3, 5)]) {
    expect_refusal(test(x, id = ~unit), "too_few_rows", "worth about [0-9]+ independent")
  }
  expect_refusal(tree_test(x, id = ~unit, independent = TRUE), "argument", "cannot be combined")
})
