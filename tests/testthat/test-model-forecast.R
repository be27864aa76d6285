# `a` follows its own past, and `b` the present `a`.
driven_series <- function(n = 400) {
  a <- c(arima.sim(list(ar = 0.8), n))
  data.frame(a, b = 2 + a + rnorm(n))
}

test_that("a forecast is lm()'s from the row before, and ignores the row's own values", {
  x <- seeded(driven_series())
  network <- seeded(best_network(x, lags = 1))
  own <- lm(now ~ before, data.frame(now = x$a[-1], before = x$a[-400]))
  expect_equal(predict(network, x, "a")[-1], unname(fitted(own)))
  expect_equal(predict(network, x[1:5, ], "a", interval = "prediction")[-1, ],
               predict(own, data.frame(before = x$a[1:4]), interval = "prediction"),
               tolerance = 0.01, ignore_attr = TRUE)
  a <- unname(predict(own, data.frame(before = x$a[[400]])))
  expected <- data.frame(a, b = unname(predict(lm(b ~ a, x[-1, ]), data.frame(a))))
  expect_equal(predict(network, x), expected)
  expect_equal(predict(network, x[400, ]), expected)
  expect_equal(predict(network, rbind(x, NA)), expected)
  expect_equal(predict(network, rbind(x, NA), "b")[[401]], expected$b)
})

test_that("each unit gets its own next step, and a factor its likeliest level", {
  skip_on_cran()
  withr::local_seed(1)
  x <- data.frame(unit = rep(letters[1:8], each = 50), driven_series(), z = rep(1:8 / 7, each = 50),
                  state = cumsum(runif(400) < 0.1) %% 2 == 1)
  network <- best_network(x, id = ~unit, lags = 1)
  found <- predict(network, x)
  last <- seq(50, 400, 50)
  expect_equal(found[c("unit", "z", "state")], x[last, c("unit", "z", "state")], ignore_attr = TRUE)
  expect_message(third <- predict(network, x[101:150, -1]), "one unit's")
  expect_equal(found$a[[3]], third$a, tolerance = 0.01)
  expect_equal(predict(network, x, "a")[[51]], predict(network, x[51, ], "a"), tolerance = 0.05)
})

test_that("what is known in advance must be given for the next step", {
  x <- seeded(cbind(driven_series(), season = gl(4, 1, 400)))
  x$a <- x$a + 5 * (x$season == 1)
  network <- seeded(best_network(x, lags = 1, covariates = ~season))
  expect_refusal(predict(network, x), "missing", "End each series", "season")
  fit <- lm(a ~ before + season, data.frame(x[-1, ], before = x$a[-400]))
  expect_equal(predict(network, rbind(x, list(NA, NA, "1")))$a,
               unname(predict(fit, data.frame(before = x$a[[400]], season = "1"))))
})

test_that("the likelihood is that of the present given the past", {
  x <- seeded(driven_series())
  network <- seeded(best_network(x, lags = 1))
  parts <- list(lm(x$a[-1] ~ x$a[-400]), lm(b ~ a, x[-1, ]))
  expect_equal(AIC(network), sum(vapply(parts, AIC, 0)), tolerance = 1e-4)
  expect_equal(logLik(network, x), logLik(network))
})

test_that("what a dynamic network cannot give is refused", {
  x <- seeded(driven_series())
  network <- seeded(best_network(x, lags = 1))
  expect_refusal(predict(network, x["b"]), "columns", "earlier rows", "a")
  expect_refusal(predict(network, x, "a_lag1"), "argument", "`node`")
  expect_refusal(predict(network, x[0, ]), "too_few_rows")
  expect_refusal(logLik(network, x[1, ]), "too_few_rows", "longer")
  expect_refusal(simulate(network), "lags", "predict")
  expect_refusal(simulate_data(network, 10), "lags", "predict")
})
