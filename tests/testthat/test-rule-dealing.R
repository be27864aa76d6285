p_value <- function(...) network_equality_test(..., B = 99)$p.value

test_that("the default ignores units of measurement and finds one more arc", {
  withr::local_seed(1)
  x <- chain(300, 6)
  y <- chain(300, 6)
  expect_equal(seeded(p_value(x, y %*% diag(1:6) + 0 * y)), seeded(p_value(x, y)))
  y[, 6] <- y[, 6] + 0.35 * y[, 1]
  expect_lte(p_value(x, y), 0.02)
  expect_match(network_equality_test(x, y, adjust = "center", B = 9)$method, "equal networks")
  long <- data.frame(rbind(x, y), group = gl(2, 300))
  expect_match(network_equality_test(. ~ group, long, adjust = "none", B = 9)$method, "networks")
})

test_that("series and units are permuted whole", {
  skip_on_cran()
  withr::local_seed(1)
  series <- function() apply(chain(600, 6), 2, stats::filter, 0.9, "recursive")
  p_values <- replicate(25, {
    panel <- data.frame(panel_rows(40, 6), group = gl(2, 120))[sample(240), ]
    c(p_value(series(), series()), p_value(series(), series(), paired = TRUE),
      p_value(. ~ group, panel, id = ~unit), p_value(series(), series(), independent = TRUE))
  })
  expect_level(p_values[1:3, ] <= 0.05)
  expect_gt(mean(p_values[4, ] <= 0.05), 0.8)
  expect_match(network_equality_test(series(), series(), B = 9)$data.name, "blocks of [0-9]+")
})

test_that("units keep their power, in every form of the call", {
  withr::local_seed(1)
  x <- panel_rows(40, 3, r = 0.8)
  y <- transform(panel_rows(40, 3, r = 0), unit = unit + 40)
  long <- data.frame(rbind(x, y), group = gl(2, 120))
  p_values <- c(
    seeded(p_value(x, y, id = ~unit)), seeded(p_value(x[-1], y[-1], id = list(x$unit, x$unit))),
    seeded(p_value(long[1:6], long$group, id = ~unit)), seeded(p_value(long, . ~ group, id = ~unit))
  )
  expect_equal(p_values, rep(0.01, 4))
})

test_that("blocks that cannot be dealt out are refused", {
  withr::local_seed(1)
  walk <- function() apply(chain(40, 4), 2, cumsum)
  expect_refusal(p_value(walk(), walk()), "too_few_rows", "Take differences")
  panel <- data.frame(panel_rows(6, 10), group = gl(2, 30), across = gl(2, 1, 60))
  expect_refusal(p_value(v1 + v2 ~ group, panel, id = ~unit), "too_few_rows", "only 10 ways")
  expect_refusal(p_value(v1 + v2 ~ across, panel, id = ~unit), "id", "several groups")
})
