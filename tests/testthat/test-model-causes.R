x <- seeded(chain_under_causes(q = 2))
network <- seeded(best_network(x, hidden = 2))
new <- seeded(x[1:20, ] + rnorm(20 * 14))

total <- solve(diag(14) - network$weights)
effects <- network$hidden$loadings * network$hidden$scales
sigma <- t(total) %*% (diag(network$sd^2) + tcrossprod(effects)) %*% total
centred <- sweep(as.matrix(new), 2, colMeans(x))

test_that("the covariance and the spectrum allow for the causes", {
  expect_equal(network_covariance(network), sigma)
  expect_equal(sigma, cov(x), tolerance = 0.1)
  expect_equal(network_spectrum(network), eigen(cov2cor(solve(sigma)))$values)
})

test_that("scores and predictions are the normal distribution's conditional means", {
  scores <- centred %*% solve(sigma, t(total) %*% effects)
  expect_equal(predict(network, new, type = "hidden"), scores, ignore_attr = TRUE)
  expected <- mean(x$v1) + centred[, -1] %*% solve(sigma[-1, -1], sigma[-1, 1])
  expect_equal(predict(network, new, "v1"), c(expected), ignore_attr = TRUE)

  new[c("v2", "v3")] <- NA_real_
  scores <- centred[, -(2:3)] %*% solve(sigma[-(2:3), -(2:3)], (t(total) %*% effects)[-(2:3), ])
  expect_equal(predict(network, new, type = "hidden"), scores, ignore_attr = TRUE)
})

test_that("the log-likelihood has the causes integrated out", {
  densities <- -(mahalanobis(centred, rep(0, 14), sigma) + log(det(2 * pi * sigma))) / 2
  expect_equal(c(logLik(network, new)), sum(densities))
  expect_equal(c(logLik(network)), c(logLik(network, x)), tolerance = 1e-4)
})

test_that("simulated rows have the covariance that the causes give", {
  withr::local_seed(1)
  for (rows in list(simulate(network, 20000), simulate_data(network, 20000))) {
    expect_named(rows, names(x))
    expect_equal(cov(rows), sigma, tolerance = 0.05)
  }
})

test_that("what cannot be had under causes, or without them, is refused", {
  expect_refusal(confint(network), "unfitted", "hidden causes")
  expect_refusal(predict(network, x, "v1", type = "hidden"), "argument", "no `node`")
  expect_refusal(predict(best_network(x), x, type = "hidden"), "argument", "has hidden causes")
})
