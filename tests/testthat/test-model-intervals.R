test_that("a truncated interval covers a mean that was seen only because it was large", {
  withr::local_seed(1)
  for (mean in c(0.5, 2, 5)) {
    z <- rnorm(1e5, mean)
    ends <- vapply(head(z[abs(z) > 3], 300), truncated_interval, c(0, 0), 3, c(0.025, 0.975))
    expect_level(ends[1, ] > mean | ends[2, ] < mean)
  }
})

test_that("a weak slope that the search chose gets a wider interval, and a required one does not", {
  x <- seeded(as.data.frame(chain(300, 2, 0.2)))
  usual <- confint(lm(v2 ~ v1, x))["v1", ]
  network <- best_network(x, tiers = list("v1"))
  chosen <- confint(network, "v2 ~ v1")[1, ]
  expect_lt(chosen[[1]], usual[[1]] - 0.02)
  expect_equal(confint(as_network(network, data = x), "v2 ~ v1")[1, ], chosen)
  expect_equal(confint(best_network(x, whitelist = c("v1", "v2")), "v2 ~ v1")[1, ], usual)
  expect_equal(confint(as_network(network$arcs, data = x), "v2 ~ v1")[1, ], usual)
})

test_that("intervals from units and from series hold their level", {
  withr::local_seed(1)
  misses <- function(network, truth) {
    ends <- confint(network, "v2")
    ends[, 1] > truth | ends[, 2] < truth
  }
  found <- suppressMessages(replicate(60, c(
    misses(as_network("[v1][v2|v1]", data = panel_rows(p = 2), id = ~unit), c(0, 0.7)),
    misses(as_network("[v1][v2|v1]", data = setNames(series_rows(p = 2, ar = 0.8), c("v1", "v2"))),
           0)
  )))
  apply(found, 1, expect_level)
})

test_that("a slope that varies among units gets the error of the units' own slopes", {
  withr::local_seed(1)
  x <- data.frame(unit = rep(1:40, each = 10), day = 1:10)
  x$y <- rnorm(40)[x$unit] + rnorm(40, 1, 0.5)[x$unit] * x$day + rnorm(400)
  slopes <- vapply(split(x, x$unit), function(own) coef(lm(y ~ day, own))[[2]], 0)
  found <- confint(as_network("[day][y|day]", data = x, id = ~unit, transform = "none"), "y ~ day")
  expect_equal(diff(found[1, ])[[1]], diff(t.test(slopes)$conf.int), tolerance = 0.03)
})
