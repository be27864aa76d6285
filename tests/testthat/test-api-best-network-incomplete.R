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
  expect_refusal(suppressMessages(best_network(x)), "missing", "na.pass")
})
