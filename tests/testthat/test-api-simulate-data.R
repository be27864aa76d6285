pair <- function(weight, ...) {
  as_network(rbind(c(0, weight), 0), ...)
}

test_that("the noise has each model's law", {
  laws <- list(gaussian = pnorm, t2 = function(q) pt(q, 2), cauchy = pcauchy)
  for (model in names(laws)) {
    x <- seeded(simulate_data(pair(2, sd = c(1, 3)), 5000, model))
    expect_gt(ks.test((x$V2 - 2 * x$V1) / 3, laws[[model]])$p.value, 0.001)
  }
})

test_that("glm() recovers the GLM nodes", {
  for (family in c("bernoulli", "poisson")) {
    x <- seeded(simulate_data(pair(0.8, family = c("gaussian", family)), 20000, "glm"))
    fit <- glm(V2 ~ V1, if (family == "poisson") poisson else binomial, x)
    expect_lt(max(abs(coef(fit) - c(0, 0.8)) / sqrt(diag(vcov(fit)))), 4)
  }
})

test_that("the curves are the paper's", {
  curves <- list(abs = abs, sign = sign, sigmoid = function(x) -2 * plogis(x) + 1)
  for (curve in names(curves)) {
    x <- seeded(simulate_data(pair(2, sd = c(1, 1e-12), curve = curve), 50, "nonlinear"))
    expect_equal(x$V2, 2 * curves[[curve]](x$V1))
  }
})

test_that("failed draws are counted in the open", {
  rare <- pair(1, family = "bernoulli")
  withr::local_seed(1)
  counts <- suppressWarnings(replicate(300, attr(simulate_data(rare, 2, "glm"), "failed_draws")))
  # Two rows vary in both columns with probability 1/2 * 1/2, so three draws fail on average.
  expect_lt(abs(mean(counts) - 3), 0.8)
  expect_warning(
    for (i in 1:50) if (attr(simulate_data(rare, 2, "glm"), "failed_draws") > 0) break,
    "constant: ", class = "bnsparsity_warning_redrawn"
  )
  explosive <- pair(100, family = c("gaussian", "poisson"))
  expect_refusal(simulate_data(explosive, 100, "glm"), "overflow", "100 draws", "V2")
})

test_that("the scaled model standardises each linear predictor, and does not overflow", {
  withr::local_seed(1)
  weights <- matrix(0, 3, 3)
  weights[1, 2:3] <- c(500, -40)
  network <- as_network(weights, family = c("gaussian", "poisson", "bernoulli"))
  x <- simulate_data(network, 2e4, "scaled_glm", attempts = 1)
  z <- c(scale(x[[1]]))
  expect_equal(unname(coef(glm(x[[2]] ~ z, family = poisson))), c(0, 1), tolerance = 0.03)
  expect_equal(unname(coef(glm(x[[3]] ~ z, family = binomial))), c(0, -1), tolerance = 0.06)
  expect_refusal(simulate_data(network, 100, "gl", attempts = 1), "overflow")
  power <- sparsity_power(network, 50, "exact", model = "scaled_glm", replicates = 20)
  expect_equal(power$failed, 0)
})
