# `x` drives `y`, which drives `z`, each a step later.
relay <- function(n) {
  x <- matrix(rnorm(n * 3), n, dimnames = list(NULL, c("x", "y", "z")))
  step <- rbind(c(0.6, 0.6, 0), c(0, 0.3, 0.6), c(0, 0, 0.3))
  for (t in 2:n) x[t, ] <- x[t, ] + x[t - 1, ] %*% step
  as.data.frame(x)
}
rows <- seeded(relay(1500))
network <- seeded(best_network(rows, lags = 1))
step <- t(network$weights[4:6, 1:3])

# Each row's forecast `means` and `sds`, and the `likelihood` of all but the first, which is whole.
kalman <- function(x) {
  x <- as.matrix(x)
  found <- list(means = x * NA, sds = x * NA, likelihood = 0)
  state <- x[1, ]
  spread <- diag(0, 3)
  for (t in 2:nrow(x)) {
    state <- c(network$intercept[1:3] + step %*% state)
    spread <- step %*% spread %*% t(step) + diag(network$sd[1:3]^2)
    found$means[t, ] <- state
    found$sds[t, ] <- sqrt(diag(spread))
    for (j in which(!is.na(x[t, ]))) {
      found$likelihood <- found$likelihood + dnorm(x[[t, j]], state[[j]], sqrt(spread[j, j]), TRUE)
      state <- state + spread[, j] / spread[j, j] * (x[t, j] - state[[j]])
      spread <- spread - tcrossprod(spread[, j]) / spread[j, j]
    }
  }
  found
}

test_that("forecasts through gaps, and the likelihood, are those of a Kalman filter", {
  x <- seeded(rbind(rows[1, ], with_random_gaps(rows[2:60, ], 0.5)))
  x$y[20:45] <- NA
  expected <- kalman(x)
  for (node in names(x)) {
    found <- suppressMessages(predict(network, x, node, interval = "prediction"))[-1, ]
    expect_equal(found[, "fit"], expected$means[-1, node], ignore_attr = TRUE, tolerance = 1e-8)
    expect_equal((found[, "upr"] - found[, "fit"]) / qnorm(0.975), expected$sds[-1, node],
                 ignore_attr = TRUE, tolerance = 0.005)
  }
  expect_equal(own_density(network, x), expected$likelihood, tolerance = 1e-8)
})

test_that("an autoregression of order two is forecast as predict.Arima() does it", {
  x <- seeded(data.frame(a = c(arima.sim(list(ar = c(1.5, -0.7)), 2000)), b = rnorm(2000)))
  fitted <- as_network(cbind(c("a_lag1", "a_lag2"), "a"), data = x, lags = 2)
  terms <- coef(fitted)[paste("a ~", c("a_lag1", "a_lag2", "(Intercept)"))]
  recent <- c(7, 8, 9, 10, NA, 6, NA)
  peer <- arima(recent, c(2, 0, 0), transform.pars = FALSE, method = "ML",
                fixed = c(terms[1:2], terms[[3]] / (1 - sum(terms[1:2]))))
  expected <- predict(peer, n.ahead = 5)
  found <- predict(fitted, data.frame(a = recent, b = 0), "a", n.ahead = 5, interval = "prediction")
  expect_equal(found[, "fit"], c(expected$pred), ignore_attr = TRUE, tolerance = 1e-8)
  expect_equal((found[, "upr"] - found[, "fit"]) / qnorm(0.975) / fitted$sd[[1]],
               c(expected$se) / sqrt(peer$sigma2), ignore_attr = TRUE, tolerance = 0.005)
})

test_that("continuations have the forecasts' means and spreads, unit by unit", {
  withr::local_seed(1)
  start <- data.frame(x = 4, y = 0, z = 0)
  expected <- kalman(rbind(start, NA, NA, NA))
  expect_equal(as.matrix(predict(network, start, n.ahead = 3)), expected$means[-1, ],
               ignore_attr = TRUE)
  drawn <- simulate(network, 20000, newdata = start, n.ahead = 3)
  expect_equal(c(tapply(drawn$z, drawn$step, mean)), expected$means[-1, "z"], ignore_attr = TRUE,
               tolerance = 0.03)
  expect_equal(c(tapply(drawn$z, drawn$step, sd)), expected$sds[-1, "z"], ignore_attr = TRUE,
               tolerance = 0.02)
  in_units <- best_network(cbind(rows, unit = rep(1:10, each = 150)), id = ~unit, lags = 1)
  starts <- data.frame(unit = c("b", "b", "a"), x = c(5, NA, -5), y = c(0, 3, 0), z = 0)
  drawn <- simulate(in_units, 2000, newdata = starts, n.ahead = 2)
  expect_equal(aggregate(y ~ step + factor(unit, c("b", "a")), drawn, mean)$y,
               predict(in_units, starts, n.ahead = 2)$y, tolerance = 0.05)
})

test_that("a node that is set stays so, and one that is merely there is pointed out", {
  start <- data.frame(x = 0, y = 0, z = 0)
  found <- predict(network, start, n.ahead = 3, set = list(y = 5))
  held <- function(state, i) replace(c(network$intercept[1:3] + step %*% state), 2, 5)
  expected <- do.call(rbind, Reduce(held, 1:3, numeric(3), accumulate = TRUE)[-1])
  expect_equal(as.matrix(found), expected, ignore_attr = TRUE)
  drawn <- seeded(simulate(network, 5000, newdata = start, n.ahead = 3, set = list(y = 5)))
  expect_equal(colMeans(drawn[drawn$step == 3, -(1:2)]), expected[3, ], ignore_attr = TRUE,
               tolerance = 0.03)
  expect_message(predict(network, rbind(start, c(4, NA, NA)), "y"), "ignores `x`")
})

test_that("a factor goes on as a Markov chain, even with a level that only its last row has", {
  state <- seeded(c("dry", "wet")[1 + cumsum(runif(600) < 0.15) %% 2])
  x <- data.frame(state = c(state, "snow"), noise = seeded(rnorm(601)))
  chain <- as_network(cbind("state_lag1", c("state", "noise")), data = x, lags = 1)
  after <- function(state, n.ahead) {
    predict(chain, data.frame(state, noise = 0), "state", "prob", n.ahead = n.ahead)[n.ahead, ]
  }
  first <- after("wet", 1)
  expect_equal(after("wet", 2), first[["dry"]] * after("dry", 1) + first[["wet"]] * first,
               tolerance = 0.01)
})

test_that("what is fixed within a unit can be set after a gap, and is estimated if it is unknown", {
  x <- seeded(data.frame(unit = rep(1:50, each = 10), dose = rep(rnorm(50), each = 10),
                         y = rnorm(500)))
  x$y <- x$y + 2 * x$dose
  fitted <- suppressWarnings(as_network(cbind(c("dose", "y_lag1"), "y"), data = x, id = ~unit,
                                        lags = 1))
  new <- data.frame(unit = 1, dose = 0, y = c(1, NA, NA))
  new <- rbind(new, list(1, 0, 9))
  after <- function(dose) predict(fitted, new, "y", set = list(dose = dose))[[4]]
  expect_equal(after(1) - after(0), coef(fitted)[["y ~ dose"]])
  expect_false(anyNA(predict(fitted, data.frame(unit = 1, dose = NA, y = 1))))
})
