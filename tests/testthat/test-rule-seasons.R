# A chain that is driven by five columns of that `noise`.
driven_chain <- function(noise) {
  x <- replicate(5, noise())
  for (j in 2:5) {
    x[, j] <- x[, j] + 0.8 * x[, j - 1]
  }
  x
}

test_that("the autocorrelations are those of acf()", {
  x <- seeded(matrix(rnorm(150), 50))
  expect_equal(autocorrelations(x)[, 2], c(acf(x[, 2], 49, plot = FALSE)$acf)[-1])
})

test_that("seasons and interleaved series refute no true tree", {
  skip_on_cran()
  withr::local_seed(1)
  series <- function(n, ar) c(stats::arima.sim(list(ar = ar), n))
  noises <- list(
    function() rep(rnorm(12), 20) + rnorm(240), function() series(360, c(numeric(11), 0.85)),
    function() series(300, c(0, 0.85)), function() series(300, c(0.4, 0, 0, 0.85, -0.34)),
    function() c(t(replicate(3, series(100, 0.9)))), function() c(rnorm(300), series(600, 0.95))
  )
  p_values <- vapply(rep(noises, 8), function(noise) {
    x <- driven_chain(noise)
    c(tree_test(x, B = 199)$p.value, tree_test(x, "exact")$p.value)
  }, c(0, 0))
  apply(p_values <= 0.05, 1, expect_level)
})

test_that("independent rows and a repeating design have no seasons", {
  withr::local_seed(1)
  discount <- function(x) tree_test(x, "exact")$discount
  expect_level(replicate(60, discount(driven_chain(function() rnorm(200)))) > 1, 0.02)
  dose <- rep(1:4, 50)
  expect_equal(discount(cbind(dose, 2 * dose + matrix(rnorm(800), 200))), 1)
})
