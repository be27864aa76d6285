family <- seeded(simulate_data(random_network(8, 3, shape = "families", weight = 3), 400))

test_that("the bound is the first that stands", {
  result <- indegree_bound(family, method = "asymptotic", divisor = "n")
  p <- sapply(1:3, function(k) max_eigen_test(family, k, "asymptotic", divisor = "n")$p.value)
  expect_equal(result$bound, 3)
  expect_equal(as.data.frame(result)$p.value, p)
  expect_equal(result$tests$refuted, c(TRUE, TRUE, FALSE))
})

test_that("the calibrated tests are those of max_eigen_test()", {
  result <- seeded(indegree_bound(family, method = "calibrated"))
  expect_equal(seeded(indegree_bound(family, divisor = "n-p")), result)
  p <- seeded(sapply(1:3, function(k) max_eigen_test(family, k)$p.value))
  expect_equal(result$tests$p.value, p)
  expect_match(printed(result), "^At 95% confidence, some node has at least 3 parents")
})

test_that("a bound of 1 says that nothing was refuted", {
  for (x in list(swiss, cars)) {
    result <- seeded(indegree_bound(x, method = "calibrated"))
    expect_equal(result$bound, 1)
    expect_match(printed(result),
                 "nothing was refuted. That does not show .* Next: assess_sparsity")
  }
})

test_that("a p-value equal to the level refutes, and too few draws are refused", {
  expect_gt(seeded(indegree_bound(family, 0.9, B = 9))$bound, 1)
  expect_refusal(indegree_bound(family, 0.9999, B = 999), "argument", "at least 9,999")
})

test_that("the direct tests are those of parents_test()", {
  for (method in c("auto", "exact", "local", "robust")) {
    result <- indegree_bound(family, method = sub("auto", "direct", method))
    p <- sapply(seq_len(result$bound), function(k) parents_test(family, k, method)$p.value)
    expect_equal(result$tests$p.value, p)
    expect_equal(p <= 0.05, seq_along(p) < result$bound)
  }
  expect_equal(indegree_bound(family, method = "direct")$bound, 3)
  expect_refusal(indegree_bound(family, method = "direct", divisor = "n"), "argument", "eigenvalue")
})

test_that("past the limit on work, the bound reached is reported", {
  # The first four variables refute two parents, and three parents are too much work.
  x <- diag(600)
  x[1:4, 1:4] <- 0.5 + 0.5 * diag(4)
  result <- indegree_bound(x, method = "local", n = 5000)
  expect_equal(result[c("bound", "untested")], list(bound = 3, untested = 3))
  expect_match(printed(result), "Limits from 3 up were not tested")
})
