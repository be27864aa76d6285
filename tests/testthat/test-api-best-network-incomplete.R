with_holes <- function(x, share) {
  list2DF(lapply(x, function(column) replace(column, runif(length(column)) < share, NA)))
}

test_that("where only one column has gaps, its regression is that of the complete rows", {
  withr::local_seed(1)
  x <- as.data.frame(chain(4000, 3))
  x$v3[x$v2 > 0.5] <- NA
  network <- best_network(x, na.action = na.pass, whitelist = rbind(names(x)[1:2], names(x)[2:3]))
  fit <- lm(v3 ~ v2, x)
  expect_equal(count_arcs(network), 2)
  expect_equal(c(network$intercept[[3]], network$weights[2, 3], network$sd[[3]]),
               unname(c(coef(fit), sigma(fit))), tolerance = 0.005)
})

test_that("a network is found from rows of which hardly any is complete", {
  skip_on_cran()
  withr::local_seed(1)
  x <- as.data.frame(chain(1000, 16))
  x[c(1, 16)] <- as_factors(x)[c(1, 16)]
  x <- with_holes(x, 0.3)
  truth <- edge_keys(cbind(names(x)[-1], names(x)[-16]))
  expect_equal(edge_keys(as.data.frame(best_network(x, na.action = na.pass))), truth)
  result <- assess_sparsity(x, na.action = na.pass)
  expect_equal(edge_keys(as.data.frame(result$network)), truth)
  expect_gt(result$profile$gain[["mean"]], 10 * result$profile$gain[["se"]])
})

test_that("independent columns get no arcs, though some share few rows or none", {
  withr::local_seed(1)
  arcs <- replicate(10, {
    x <- data.frame(matrix(rnorm(3000), 500), f = sample(gl(4, 125)))
    x[2:3] <- with_holes(x[2:3], 0.9)
    x[1:250, 4] <- x[251:500, 5] <- NA
    count_arcs(best_network(x, na.action = na.pass))
  })
  expect_lte(sum(arcs), 1)
})

test_that("the scores that count refuse gaps, and name the way on", {
  x <- seeded(with_holes(as_factors(chain(200, 3)), 0.1))
  expect_named(suppressMessages(best_network(x, na.action = na.pass))$score, "ebic")
  expect_refusal(suppressMessages(best_network(x, score = "dirichlet", na.action = na.pass)),
                 "argument", "na.omit")
  expect_refusal(suppressMessages(best_network(x, na.action = na.fail)), "missing", "na.pass")
})

test_that("gaps in unrelated columns leave an edge between complete ones as it is", {
  withr::local_seed(1)
  for (i in 1:5) {
    whole <- data.frame(chain(400, 2, 0.35), matrix(rnorm(3200), 400))
    network <- best_network(cbind(whole[1:2], with_holes(whole[-(1:2)], 0.8)), na.action = na.pass)
    expect_equal(edge_keys(network$arcs), "v1 v2")
    expect_equal(network$evidence$gain,
                 -200 * log(1 - cor(whole$v1, whole$v2)^2) - log(400) / 2 - 2 * log(10),
                 tolerance = 1e-5)
  }
})

test_that("a level that hardly meets the other columns makes no arc, and hides none", {
  withr::local_seed(1)
  for (shares in list(c(0.45, 0.45, 0.1), c(0.2, 0.2, 0.6), c(0.2, 0, 0.8))) {
    for (answered in c(0, 2, 7)) {
      site <- sample(3, 1000, TRUE, shares)
      x <- data.frame(replicate(3, sample(letters[1:3], 1000, TRUE)), y = rnorm(1000),
                      z = rnorm(1000) + (site == 2))
      x[utils::tail(which(site == 3), sum(site == 3) - answered), ] <- NA
      network <- suppressWarnings(best_network(cbind(x, site = factor(site)), na.action = na.pass),
                                  "bnsparsity_warning_uninformed")
      expect_equal(edge_keys(network$arcs), if (shares[[2]] > 0) "site z" else character())
    }
  }
})

test_that("one gap among close measurements changes next to nothing", {
  withr::local_seed(1)
  for (spread in c(0.03, 1e-4)) {
    x <- chain(200, 3, sqrt(1 - spread^2))
    arcs <- rbind(c("v3", "v2"), c("v2", "v1"))
    holed <- best_network(replace(x, 1, NA), na.action = na.pass, whitelist = arcs)
    expect_equal(count_arcs(holed), 2)
    expect_equal(holed$sd[[1]] / sigma(lm(x[-1, 1] ~ x[-1, 2])), 1, tolerance = 0.005)
  }
})

test_that("a rarely measured column gets its regression, though its gaps follow its parent", {
  withr::local_seed(1)
  x <- rnorm(20000)
  for (seen in list(1:200, sample(20000, 200, prob = plogis(2 * x)))) {
    rows <- data.frame(x, y = replace(x + rnorm(20000), -seen, NA))
    expect_silent(network <- best_network(rows, na.action = na.pass, whitelist = c("x", "y")))
    fit <- summary(lm(y ~ x, rows))$coefficients
    expect_lt(max(abs(c(network$intercept[[2]], network$arcs$weight) - fit[, 1]) / fit[, 2]), 0.1)
  }
})

test_that("the moments are lavaan's, by full-information maximum likelihood", {
  skip_if_not_installed("lavaan")
  x <- seeded(with_holes(as.data.frame(chain(300, 4)), 0.3))
  x <- x[rowSums(!is.na(x)) > 0, ]
  network <- best_network(x, score = "loglik", na.action = na.pass)
  expected <- lavaan::lavCor(x, missing = "fiml")
  expect_equal(cov2cor(network_covariance(network)), unclass(expected), tolerance = 0.005)
})
