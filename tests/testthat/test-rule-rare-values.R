test_that("rare or extreme values are named, and the remedy works", {
  withr::local_seed(1)
  x <- data.frame(matrix(rbinom(3600, 1, 0.02), 300), z = rnorm(300))
  before <- .Random.seed
  warning <- expect_warning(best_network(x), "transform = \"auto\"",
                            class = "bnsparsity_warning_rare_values")
  expect_identical(.Random.seed, before)
  expect_true(length(warning$columns) > 6 && !"z" %in% warning$columns)
  expect_warning(sparsity_profile(exp(1.5 * matrix(rnorm(2000), 100))),
                 class = "bnsparsity_warning_rare_values")
  expect_equal(count_arcs(expect_silent(best_network(x, transform = "auto"))), 0)
  expect_silent(best_network(x, transform = "none"))
})

test_that("ordinary tables are quiet", {
  noise <- seeded(matrix(rnorm(1500), 50))
  for (x in list(swiss, mtcars, quakes, state.x77, USArrests, attitude, iris, noise)) {
    expect_silent(best_network(x, 2))
  }
})
