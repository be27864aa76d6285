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

test_that("a number of 0s and 1s that is predicted outside them is pointed out once", {
  network <- as_network(c("wt", "am"), data = mtcars[c("wt", "am")])
  for (node in list("am", NULL)) {
    warnings <- capture_warnings(predict(network, mtcars["wt"], node))
    expect_match(warnings, "`am` was only 0 or 1.*factor\\(\\)")
    expect_length(warnings, 1)
  }
  expect_silent(predict(network, data.frame(wt = 3), "am"))
})

test_that("a ranked number with many zeros is predicted with a warning", {
  x <- seeded(exp(as.data.frame(chain(500, 2))))
  x$v2 <- pmax(x$v2 - 1, 0)
  network <- as_network(replace(as_network(c("v1", "v2"), data = x), "transformed", list(names(x))),
                        data = x)
  expect_warning(predict(network, x, "v2"), "`v2` has over a", class = "bnsparsity_warning_ties")
  expect_silent(predict(network, x, "v1"))
})
