test_that("fitted values and residuals are those of each node's own regression", {
  x <- transform(mtcars[c("mpg", "wt", "hp")], am = factor(mtcars$am))
  network <- as_network(rbind(c("wt", "mpg"), c("wt", "am")), data = x, covariates = ~ I(hp),
                        transform = "none")
  fit <- lm(mpg ~ wt + hp, x)
  expect_equal(fitted(network, x)$mpg, unname(fitted(fit)))
  expect_equal(residuals(network, x)$mpg, unname(residuals(fit)))
  expect_equal(dimnames(residuals(network, x)), list(rownames(x), c("mpg", "wt")))
  expect_equal(fitted(network, x)$am, predict(network, x[c("wt", "hp")], "am"))
  x$wt[[2]] <- NA
  expect_equal(colSums(is.na(fitted(network, x))), c(mpg = 1, wt = 0, am = 1))
  expect_equal(nobs(network), 32)
  expect_refusal(fitted(network), "argument", "keeps no rows")
  expect_refusal(residuals(best_network(Titanic), as.data.frame(Titanic)), "type", "factor")
  expect_refusal(nobs(random_network(3)), "unfitted", "no rows")
})

test_that("they work for ranked numbers, series and hidden causes", {
  withr::local_seed(1)
  x <- exp(as.data.frame(chain(300, 2)))
  network <- as_network(c("v1", "v2"), data = x, transform = "auto")
  expect_equal(fitted(network, x)$v2, predict(network, x, "v2"), tolerance = 0.01)
  series <- data.frame(a = c(arima.sim(list(ar = 0.8), 200)), b = rnorm(200))
  expect_equal(residuals(as_network(c("a_lag1", "a"), data = series, lags = 1), series)$a,
               c(NA, unname(residuals(lm(series$a[-1] ~ series$a[-200])))))
  x <- data.frame(matrix(rnorm(5000), 500) + 2 * rnorm(500))
  expect_lt(max(sapply(residuals(best_network(x, hidden = 1), x), sd)), 1.1)
})
