test_that("a refit replays the covariates, the units, the weights and the lags", {
  withr::local_seed(1)
  x <- data.frame(chain(120, 3), z = rnorm(120), unit = gl(30, 4), Freq = rpois(120, 2) + 1)
  cases <- list(list(covariates = ~ poly(z, 2)), list(id = ~unit),
                list(weights = ~Freq, independent = TRUE),
                list(id = ~unit, lags = 1, covariates = ~z), list(covariates = x["z"]))
  for (case in cases) {
    own <- x[c(names(x)[1:3], unlist(lapply(case, all.vars)))]
    network <- do.call(best_network, c(list(own), case))
    refit <- as_network(network, data = x[union(names(own), "z")],
                        independent = isTRUE(case$independent))
    expect_equal(coef(refit), coef(network))
    expect_equal(refit[c("n", "units", "series")], network[c("n", "units", "series")])
  }
  stability <- arc_stability(x[1:4], covariates = ~z, replicates = 10)
  expect_match(as_network(stability, data = x)$data.name, "adjusted for z")
})

test_that("what cannot be replayed is asked for, and NULL does without it", {
  x <- seeded(data.frame(chain(120, 3), z = rnorm(120)))
  adjusted <- best_network(x, covariates = ~z)
  expect_refusal(as_network(adjusted, data = x[1:3]), "covariates", "lacks `z`.*covariates = NULL")
  expect_equal(as_network(adjusted, data = x, covariates = NULL)$data.name, "x")
  in_units <- best_network(x, id = gl(30, 4))
  expect_refusal(as_network(in_units, data = x), "id", "Pass `id` again")
  in_units[c("recipe", "format")] <- NULL
  expect_refusal(as_network(in_units, data = x), "id", "Pass `id` again")
  expect_null(as_network(in_units, data = x, id = NULL)$units)
})

test_that("a given graph takes the searches' scales, lags and covariance matrices", {
  withr::local_seed(1)
  x <- data.frame(exp(chain(300, 3)), g = gl(2, 1, 300))
  network <- best_network(x)
  expect_equal(coef(as_network(network$arcs, data = x, transform = "auto")), coef(network))
  expect_gt(length(network$transformed), 0)
  expect_length(as_network(network, data = x, transform = "none")$transformed, 0)
  expect_equal(as_network(c("Education", "Fertility"), data = cov(swiss), n = 47)$arcs,
               as_network(c("Education", "Fertility"), data = swiss, transform = "none")$arcs)
  series <- data.frame(a = c(arima.sim(list(ar = 0.8), 400)), b = rnorm(400))
  expect_equal(as_network(c("a_lag1", "a"), data = series, lags = 1)$arcs$weight,
               coef(lm(series$a[-1] ~ series$a[-400]))[[2]])
  expect_refusal(as_network(c("a", "a_lag1"), data = series, lags = 1), "arcs", "no parents")
  series$b <- c(arima.sim(list(ar = 0.9), 400))
  expect_message(as_network(c("a", "b"), data = series), class = "bnsparsity_message_dependent")
  expect_refusal(as_network(diag(0, 2), lags = 1), "argument", "pass the rows")
})

test_that("counts are replayed or pointed out, and part of a stability keeps its covariates", {
  counted <- as.data.frame(Titanic)
  expect_equal(nobs(as_network(seeded(best_network(Titanic)), data = counted)), 2201)
  network <- seeded(best_network(counted[1:4], weights = counted$Freq))
  expect_message(as_network(network, data = counted[1:4]), class = "bnsparsity_message_weights")
  x <- seeded(data.frame(exp(chain(600, 3)), z = rnorm(600)))
  stability <- seeded(arc_stability(x, covariates = ~z, replicates = 4, transform = "auto"))
  refit <- as_network(subset(stability, strength > 0.5), data = x)
  expect_match(refit$data.name, "adjusted for z")
  expect_gt(length(refit$transformed), 0)
})
