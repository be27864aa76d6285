optimum <- function(n = 1000) {
  temp <- rnorm(n)
  data.frame(temp, growth = -temp^2 + rnorm(n), enzyme = -temp^2 + rnorm(n))
}

product <- function(n = 1000) {
  x <- data.frame(a = rnorm(n), b = rnorm(n))
  x$y <- x$a * x$b + rnorm(n, sd = 0.5)
  cbind(x, z = x$y + rnorm(n))
}

u_edges <- c("enzyme temp", "growth temp")

test_that("a U is found by all three searches, has no sign, and is lost under lines", {
  x <- seeded(optimum())
  edges <- summary(seeded(best_network(x)))
  expect_equal(edge_keys(edges), u_edges)
  expect_equal(as.list(edges[c("sign", "form")]),
               list(sign = c(NA_character_, NA), form = c("curve", "curve")))
  expect_equal(edge_keys(seeded(sparsity_profile(x))$network$arcs), u_edges)
  expect_equal(edge_keys(stable_edges(seeded(arc_stability(x, replicates = 10)), 0.9)), u_edges)
  expect_equal(edge_keys(best_network(x, transform = "none")$arcs), "enzyme growth")
  expect_lt(graph_test("[temp][growth|temp][enzyme]", x)$p.value, 1e-10)
  expect_gt(graph_test("[temp][growth|temp][enzyme|temp]", x)$p.value, 0.01)
})

test_that("one gap, an unrelated factor, a covariate or units barely change it", {
  withr::local_seed(1)
  x <- optimum()
  shifted <- transform(x, z = rnorm(1000))
  shifted[1:3] <- shifted[1:3] + shifted$z %o% c(0, 1, 1)
  networks <- list(
    best_network(replace(x, cbind(1, 2), NA)), best_network(cbind(x, coin = runif(1000) < 0.5)),
    best_network(shifted, covariates = ~z), best_network(x, id = rep(1:200, 5))
  )
  for (network in networks) {
    expect_equal(edge_keys(network$arcs), u_edges)
  }
  expect_match(printed(best_network(with_random_gaps(x, 0.3))), "as a line, since too few rows")
  expect_match(printed(best_network(chain_under_causes(), hidden = 1)), "there are hidden causes")
})

test_that("parents that tell only together are found, and the limit is two", {
  withr::local_seed(1)
  result <- assess_sparsity(product())
  expect_equal(result$suggested, 2)
  expect_equal(edge_keys(result$network$arcs), c("a y", "b y", "y z"))
  expect_match(printed(result), "of the linear dependence.*but an estimated.*bnlearn fits lines")
  coins <- matrix(runif(5000) < 0.5, 1000)
  either <- data.frame(coins, y = xor(xor(coins[, 1], coins[, 2]), runif(1000) < 0.1))
  expect_equal(assess_sparsity(either)$suggested, 2)
})

test_that("skewed noise and pure noise buy no arcs", {
  withr::local_seed(1)
  x <- network_rows(2000, 6, noise = rexp)
  expect_lte(in_degree(best_network(x)), 1)
  for (noise in list(rnorm, rlnorm, rcauchy, function(n) rpois(n, 0.3))) {
    expect_equal(nrow(best_network(matrix(noise(3000), 300))$arcs), 0)
  }
  rare <- data.frame(matrix(rbinom(4000, 1, 0.04), 100), coin = gl(2, 50))
  expect_lte(nrow(suppressMessages(best_network(rare[sample(100), ]))$arcs), 1)
})

test_that("a slope is averaged over the parent that it interacts with", {
  withr::local_seed(1)
  old <- runif(2000) < 0.3
  treated <- runif(2000) < ifelse(old, 0.9, 0.4)
  x <- data.frame(old, treated, y = 4 * old * treated + old + rnorm(2000))
  network <- as_network("[old][treated|old][y|treated:old]", data = x)
  cells <- tapply(x$y, x[1:2], mean)
  effect <- weighted.mean(cells[, 2] - cells[, 1], table(old))
  expect_equal(coef(network)[["y ~ treatedTRUE"]], effect)
  set_to <- function(value) predict(network, node = "y", set = list(treated = value))
  expect_equal(set_to(TRUE) - set_to(FALSE), effect, tolerance = 0.02)
})

test_that("counts, zeros and 0/1 values keep to their values, their shares and their mean", {
  withr::local_seed(1)
  x <- rnorm(2000)
  columns <- list(rnbinom(2000, mu = exp(0.3 + 0.9 * x), size = 2), rbinom(2000, 1, plogis(2 * x)),
                  (runif(2000) < plogis(x - 1)) * rlnorm(2000, 1 + x / 2))
  for (y in columns) {
    network <- as_network("[x][y|x]", data = data.frame(x, y))
    drawn <- simulate(network, 2e4)
    expect_gte(min(drawn$y, predict(network, data.frame(x = -3:3), "y", interval = "prediction")),
               0)
    expect_equal(all(drawn$y == round(drawn$y)), all(y == round(y)))
    expect_equal(mean(drawn$y == 0), mean(y == 0), tolerance = 0.04)
    expect_equal(mean(predict(network, data.frame(x), "y")), mean(y), tolerance = 0.08)
    expect_lt(abs(predict(network, data.frame(y = 0), "x") - mean(drawn$x[drawn$y == 0])), 0.03)
  }
})

test_that("sampled queries agree with a sum over a grid of the network's own density", {
  network <- seeded(as_network("[temp][growth|temp][enzyme|temp]", data = optimum()))
  grid <- seq(-3.5, 3.5, by = 0.1)
  log_density <- function(temp) logLik(network, data.frame(temp, growth = -3, enzyme = -2))
  weights <- exp(vapply(grid, log_density, 0))
  expected <- weighted.mean(grid, weights)
  found <- predict(network, data.frame(growth = -3, enzyme = -2), "temp")
  expect_lt(abs(found - expected), 0.02)
  drawn <- seeded(simulate(network, 2e4, given = list(growth = -3, enzyme = -2)))
  expect_equal(mean(abs(drawn$temp)), weighted.mean(abs(grid), weights), tolerance = 0.01)
})

test_that("a curve in a series is forecast over several steps", {
  withr::local_seed(1)
  a <- c(arima.sim(list(ar = 0.8), 2000)) * 0.6
  x <- data.frame(a, b = c(0, a[-2000]^2) + rnorm(2000, sd = 0.3))
  network <- suppressWarnings(best_network(x, lags = 1))
  found <- predict(network, data.frame(a = 2, b = 0), "b", n.ahead = 2)
  expect_equal(found, c(4, 1.6^2 + 0.36), tolerance = 0.06)
})

test_that("gaps that follow a column do not give it a false shape", {
  withr::local_seed(1)
  x <- as.data.frame(chain(3000, 2, 0.9))
  x$v1[x$v2 > 0.6] <- NA
  expect_lt(abs(mean(simulate(as_network("[v1][v2|v1]", data = x), 1e4)$v1)), 0.06)
})

test_that("a node's curves are drawn, and follow the truth", {
  network <- seeded(as_network("[a][b][y|a:b][z|y]", data = product()))
  expect_true("Mean of y" %in% drawn_text(curves <- plot(network, node = "y")))
  b <- as.double(sub("b = ", "", curves$a$line))
  expect_lt(max(abs(curves$a$fit - curves$a$value * b)), 0.25)
  expect_refusal(plot(network, node = "a"), "argument", "no parents")
  expect_refusal(plot(network, node = "y", layout = "ring"), "argument", "`layout`")
})

test_that("a steep curve does not make a forecast run away, nor a share pass 1", {
  withr::local_seed(3)
  step <- function(last, noise) last * exp(2.2 * (1 - last) + noise)
  x <- data.frame(k = Reduce(step, rnorm(600, sd = 0.2), 0.5, accumulate = TRUE), w = rnorm(601))
  found <- predict(best_network(x, lags = 1), x, "k", n.ahead = 100)
  expect_equal(mean(found[51:100]), mean(x$k), tolerance = 0.1)
  shares <- data.frame(x = x$w, y = plogis(2 * x$w + rnorm(601)))
  expect_lte(max(simulate(as_network("[x][y|x]", data = shares), 5000)$y), 1)
})

test_that("a range of a count holds only its whole values, and one with none is refused", {
  withr::local_seed(1)
  x <- rnorm(500)
  network <- as_network("[x][k|x]", data = data.frame(x, k = rbinom(500, 5, plogis(x))))
  expect_setequal(simulate(network, 200, given = list(k = c(1.2, 3)))$k, 2:3)
  for (ends in list(c(1.2, 1.8), c(6, Inf), c(-Inf, -1))) {
    expect_refusal(simulate(network, given = list(k = ends)), "evidence", "no value in that range")
  }
})

test_that("the interval of an average slope allows for the sample that it is averaged over", {
  withr::local_seed(1)
  misses <- replicate(60, {
    x <- data.frame(x = rnorm(400), g = runif(400) < 0.5)
    x$y <- 2 * x$x * x$g + rnorm(400, sd = 0.5)
    ends <- confint(as_network("[x][g][y|x:g]", data = x), c("y ~ x", "y ~ gTRUE"))
    ends[, 1] > 1:0 | ends[, 2] < 1:0
  })
  apply(misses, 1, expect_level)
})

test_that("the look for a U does not reject a very strong true edge beside a curved covariate", {
  withr::local_seed(1)
  rejects <- replicate(10, {
    z <- rnorm(1000)
    x <- data.frame(exp(chain(1000, 4, 0.999)) + z^2, z)
    graph_test("[v1][v2|v1][v3|v2][v4|v3]", x, "robust", covariates = ~z)$p.value <= 0.05
  })
  expect_level(rejects)
})
