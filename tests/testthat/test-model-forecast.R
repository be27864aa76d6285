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

test_that("a covariate that cycles is carried on, and any other must be given", {
  x <- seeded(cbind(driven_series(), season = gl(4, 1, 400), price = rnorm(400)))
  x$a <- x$a + 5 * (x$season == 1)
  network <- seeded(best_network(x[-4], lags = 1, covariates = ~season))
  fit <- lm(a ~ before + season, data.frame(x[-1, ], before = x$a[-400]))
  expected <- unname(predict(fit, data.frame(before = x$a[[400]], season = "1")))
  expect_equal(predict(network, rbind(x, list(NA, NA, "1", NA)))$a, expected)
  expect_equal(predict(network, x)$a, expected)
  priced <- seeded(best_network(x, lags = 1, covariates = ~ season + price))
  expect_refusal(predict(priced, x), "missing", "Each step needs", "price")
})

test_that("the year and the month go on into the next year", {
  x <- data.frame(year = rep(1949:1960, each = 12), month = gl(12, 1, 144, month.abb),
                  passengers = log(c(AirPassengers)))
  network <- suppressMessages(suppressWarnings(seeded(best_network(x, lags = 1))))
  found <- predict(network, x[141:143, ], n.ahead = 3)
  expect_equal(found$year, c(1960, 1961, 1961))
  expect_equal(as.character(found$month), c("Dec", "Jan", "Feb"))
  expect_equal(predict(network, rbind(x[143, ], list(1960, "Dec", NA))), found[1, ])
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
  expect_refusal(simulate(network), "lags", "newdata")
  expect_refusal(predict(best_network(x, independent = TRUE), x, n.ahead = 2), "lags")
  expect_refusal(simulate_data(network, 10), "lags", "predict")
})

test_that("a year beside a seasonal covariate is known, and a daily month is pointed out", {
  x <- seeded(data.frame(year = rep(1990:2019, each = 12), month = 1:12, driven_series(360)))
  network <- seeded(best_network(x, lags = 1, covariates = ~ factor(month)))
  expect_equal(predict(network, x)[1:2], data.frame(year = 2020, month = 1))
  daily <- suppressWarnings(best_network(airquality, lags = 1, na.action = na.pass))
  expect_warning(predict(daily, airquality), "part of a date", class = "bnsparsity_warning_time")
})

test_that("a skipped step needs its covariates only if a forecast passes through it", {
  x <- seeded(cbind(driven_series(), day = 1:400, price = rnorm(400)))
  network <- seeded(best_network(x, lags = 1, time = ~day, covariates = ~price))
  x[400, c("a", "b")] <- NA
  expect_equal(predict(network, x[-300, ]), predict(network, x))
  expect_refusal(predict(network, x[-399, ]), "missing", "after row 398", "price")
})

test_that("a forecast remembers across any number of empty rows", {
  x <- seeded(data.frame(a = cumsum(rnorm(3000)), b = rnorm(3000)))
  network <- suppressWarnings(as_network(cbind("a_lag1", "a"), data = x, lags = 1))
  gappy <- data.frame(a = c(x$a[[3000]], rep(NA, 300)), b = c(0, rep(NA, 299), 0))
  expect_equal(predict(network, gappy, n.ahead = 1)$a,
               predict(network, x, "a", n.ahead = 301)[[301]])
})

test_that("a long forecast is that of the recursion, with its intervals", {
  x <- seeded(data.frame(a = c(arima.sim(list(ar = 0.97), 500)), b = rnorm(500)))
  x$b <- x$b + x$a
  network <- as_network("[a_lag1][b_lag1][a|a_lag1][b|a]", data = x, lags = 1, transform = "none")
  terms <- coef(network)
  slope <- terms[["a ~ a_lag1"]]
  level <- terms[["a ~ (Intercept)"]] / (1 - slope)
  found <- predict(network, x, "a", n.ahead = 300, interval = "prediction")
  expect_equal(unname(found[, "fit"]), level + slope^(1:300) * (x$a[[500]] - level))
  widths <- (found[, "upr"] - found[, "fit"]) / sqrt(cumsum(slope^(2 * 0:299)))
  expect_equal(unname(widths[-1]), rep(widths[[2]], 299))
})

test_that("a long forecast of a factor settles at its shares", {
  withr::local_seed(1)
  x <- data.frame(on = cumsum(runif(2000) < 0.2) %% 3 == 0, z = runif(2000) < 0.5)
  found <- predict(best_network(x, lags = 1), x, "on", type = "prob", n.ahead = 300)
  expect_lt(max(abs(found[257:300, "TRUE"] - found[256, "TRUE"])), 0.015)
})
