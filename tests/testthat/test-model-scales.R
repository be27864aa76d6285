power_law <- function(n) {
  x <- exp(rnorm(n))
  data.frame(x, y = x^1.5 * exp(rnorm(n, sd = 0.2)), site = gl(2, 1, n))
}

test_that("beyond the fitted rows a ranked node has a wide interval, and a warning", {
  withr::local_seed(1)
  ends <- replicate(20, {
    rows <- power_law(300)
    network <- as_network(c("x", "y"), data = rows[rows$x < 25, ], transform = "auto")
    expect_warning(found <- predict(network, data.frame(x = 50), "y", interval = "prediction"),
                   "`x` has values far outside", class = "bnsparsity_warning_extrapolation")
    found[1, ]
  })
  expect_gte(mean(ends["lwr", ] < 50^1.5 & 50^1.5 < ends["upr", ]), 0.9)
  expect_true(all(ends["upr", ] > 2 * ends["lwr", ]))
  network <- best_network(power_law(300))
  expect_silent(predict(network, data.frame(x = 3, y = 1e6), "y"))
  expect_warning(predict(best_network(cars), data.frame(speed = 100)), "`speed`")
})

test_that("a scale and its inverse agree in the tails, and keep to the bounds of the values", {
  withr::local_seed(1)
  scores <- seq(-4, 4, by = 0.25)
  for (values in list(rnorm(200), rlnorm(200), runif(200), -rexp(200), 100 + rt(200, 3))) {
    scale <- new_scale(values)
    back <- from_scores(scale, scores)
    is_kept <- back > min(values) * least_ratio | min(values) <= 0
    expect_equal(to_scores(scale, back)[is_kept], scores[is_kept])
    expect_true(all(diff(back) > 0) && all(back > 0) == all(values > 0))
    step <- 1e-7 * abs(back[is_kept])
    slopes <- (to_scores(scale, back[is_kept] + step) - scores[is_kept]) / step
    expect_equal(scale_slopes(scale, back[is_kept]), slopes, tolerance = 1e-3)
  }
  expect_equal(min(from_scores(new_scale(rpois(200, 3)), scores)), 0)
  expect_equal(range(from_scores(new_scale(sample(5, 200, TRUE)), scores)), c(1, 5))
})
