test_that("one gap barely moves a test of the tree, and fills follow the seed", {
  x <- seeded(network_rows(200, 6, 2))
  gappy <- replace(x, 7, NA)
  for (method in c("exact", "local")) {
    filled <- seeded(tree_test(gappy, method, na.action = na.pass))
    expect_equal(filled$statistic, tree_test(x, method)$statistic, tolerance = 0.05)
    expect_identical(filled, seeded(tree_test(gappy, method, na.action = na.pass)))
    expect_match(filled$method, "gaps filled")
  }
  expect_equal(seeded(parents_test(gappy, 1, "exact", na.action = na.pass))$p.value,
               seeded(tree_test(gappy, "exact", na.action = na.pass))$p.value)
})

test_that("filled trees stand where the gaps follow a sum, and complete rows do not", {
  skip_on_cran()
  withr::local_seed(1)
  p_values <- replicate(60, {
    x <- chain(600, 6)
    x[x[, 1] + x[, 6] > 0, 2:5][runif(4 * sum(x[, 1] + x[, 6] > 0)) < 0.5] <- NA
    c(tree_test(x, "exact", na.action = na.pass)$p.value,
      suppressMessages(tree_test(x, "exact", na.action = na.omit))$p.value)
  })
  expect_level(p_values[1, ] <= 0.05)
  expect_gt(mean(p_values[2, ] <= 0.05), 0.3)
})

test_that("a hub with many gaps, and covariates, do not refute a filled tree", {
  skip_on_cran()
  withr::local_seed(1)
  group <- gl(3, 100)
  expect_level(replicate(60, {
    hub <- rnorm(300)
    children <- matrix(rnorm(1500, sd = 0.5), 300) + hub + matrix(rnorm(15, sd = 3), 3)[group, ]
    x <- cbind(replace(hub, sample(300, 180), NA), children)
    tree_test(x, "exact", covariates = group, na.action = na.pass)$p.value <= 0.05
  }))
})

test_that("the bootstrap keeps curved trees with gaps", {
  skip_on_cran()
  withr::local_seed(1)
  p_values <- replicate(40, {
    x <- with_random_gaps(curved_chain(100, 8), 0.15)
    tree_test(x, "bootstrap", B = 199, na.action = na.pass)$p.value
  })
  expect_level(p_values <= 0.025)
})

test_that("the residuals' test keeps wide trees, and finds second parents", {
  skip_on_cran()
  withr::local_seed(1)
  rejects <- function(x, ...) {
    suppressMessages(tree_test(x, "residuals", B = 99, ...))$p.value <= 0.05
  }
  expect_level(replicate(40, rejects(chain(30, 90))))
  expect_level(replicate(40, rejects(curved_chain(40, 80))))
  expect_true(rejects(network_rows(50, 150, 3)))
  expect_true(rejects(with_random_gaps(network_rows(50, 150, 3), 0.05), na.action = na.pass))
})

test_that("what these tests cannot take is refused", {
  x <- seeded(chain(60, 4))
  expect_refusal(tree_test(replace(x, 1:45, NA), "exact", na.action = na.pass), "missing",
                 "a third", "v1")
  expect_refusal(tree_test(cov(x), "residuals", n = 60), "rows_needed")
  expect_refusal(tree_test(x[1:9, ], "residuals"), "too_few_rows", "at least 10")
  wide <- seeded(chain(20, 30))
  expect_refusal(tree_test(wide, "exact"), "too_few_rows", "no `method`")
  expect_match(suppressMessages(tree_test(wide))$method, "residuals and local")
})
