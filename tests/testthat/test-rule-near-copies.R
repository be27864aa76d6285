test_that("a near copy hides parents from peeling, and not from the acyclic search", {
  x <- seeded(with_hidden_parents())
  numbers <- x[names(x) != "student"]
  for (method in c("local", "robust")) {
    plain <- parents_test(numbers, 1, method)
    acyclic <- parents_test(numbers, 1, method, acyclic = TRUE)
    expect_gt(plain$p.value, 0.01)
    expect_lt(acyclic$p.value, 1e-4)
    expect_match(acyclic$method, "acyclic")
    expect_equal(indegree_bound(numbers, method = method, acyclic = TRUE)$bound, 2)
  }
  expect_refusal(parents_test(numbers, 1, "exact", acyclic = TRUE), "argument", "already")
  expect_refusal(indegree_bound(numbers, method = "calibrated", acyclic = TRUE), "argument",
                 "\"local\" and \"robust\"")
  result <- seeded(assess_sparsity(x))
  expect_equal(result$verdict, "refuted")
  expect_match(printed(result), "near copies: `limit` with `rating`")
})

test_that("the acyclic search keeps true trees with near copies", {
  skip_on_cran()
  withr::local_seed(1)
  expect_level(replicate(200, {
    x <- chain(100, 5)
    parents_test(cbind(x, x[, 2:4] + rnorm(300, sd = 0.05)), 1, "local", acyclic = TRUE)$p.value
  }) <= 0.05)
})

test_that("a copy on another scale gets a note, and leaves the bootstrap as it was", {
  x <- cbind(mtcars, log_wt = log(mtcars$wt))
  result <- seeded(assess_sparsity(x))
  expect_equal(result$near.copies[c("from", "to", "same.ranks")],
               data.frame(from = "wt", to = "log_wt", same.ranks = TRUE))
  expect_match(printed(result), "another scale: `wt` with `log_wt`")
  bootstrap <- function(result) result$tests$statistic[result$tests$test == "bootstrap"]
  expect_equal(bootstrap(result), bootstrap(seeded(assess_sparsity(mtcars))))
})

test_that("a near copy is resampled where leaving it out would join its neighbours", {
  withr::local_seed(1)
  hub <- rnorm(500)
  columns <- function(spread) {
    x <- cbind(hub + rnorm(500, sd = 0.08), matrix(rnorm(2000, sd = spread), 500) + hub, hub)
    table <- table_of(x, parents_needs("auto"))
    length(resampled_columns(table, apply(table_matrix(table), 2, ranked_scores)))
  }
  expect_equal(c(columns(0.25), columns(2)), c(6, 5))
})

test_that("numbers whose sum is nearly constant get a note", {
  shares <- seeded(proportions(matrix(rexp(1000) * c(1, 1, 1, 1, 0.01), 200, byrow = TRUE), 1))
  x <- seeded(data.frame(share = shares[, 1:4], other = rnorm(200), group = gl(2, 100)))
  result <- seeded(assess_sparsity(x))
  expect_equal(result$near.sum, paste0("share.", 1:4))
  expect_match(printed(result), "nearly add up to a constant")
  expect_null(seeded(assess_sparsity(swiss))$near.sum)
})
