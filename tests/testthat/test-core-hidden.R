x <- seeded(chain_under_causes())
batch <- attr(x, "causes")[, 1]
under <- seeded(best_network(x, hidden = "auto"))

test_that("the chain is found under a cause that makes the plain network dense", {
  expect_gt(nrow(seeded(best_network(x))$arcs), 20)
  expect_equal(under$hidden$number, 1)
  expect_equal(edge_keys(under$arcs), chain_edges())
  expect_false(under$complete)
  tried <- under$hidden$tried
  expect_equal(tried$causes[which.max(tried$score)], 1)
  expect_gt(tried$held_out[[2]], 0)
  expect_gt(abs(cor(predict(under, x, type = "hidden"), batch)), 0.85)
})

test_that("the fit is lavaan's for the same graph and one factor", {
  skip_if_not_installed("lavaan")
  model <- c(paste("H =~", paste(names(x), collapse = " + ")),
             paste(under$arcs$to, "~", under$arcs$from))
  fit <- lavaan::lavaan(paste(model, collapse = "\n"), x, auto.var = TRUE, std.lv = TRUE,
                        meanstructure = TRUE, int.ov.free = TRUE, fixed.x = FALSE)
  expect_equal(c(logLik(under)), c(lavaan::logLik(fit)), tolerance = 1e-6)
  expect_equal(attr(logLik(under), "df"), attr(lavaan::logLik(fit), "df"))
  expect_equal(under$arcs$weight,
               unname(lavaan::coef(fit)[paste0(under$arcs$to, "~", under$arcs$from)]),
               tolerance = 1e-2)
})

test_that("with no arcs the loadings are factanal()'s, in the varimax rotation", {
  y <- seeded(chain_under_causes(q = 2))
  network <- best_network(y, hidden = 2, blacklist = subset(
    expand.grid(from = names(y), to = names(y), stringsAsFactors = FALSE), from != to
  ))
  loadings <- network$hidden$loadings
  expected <- unclass(factanal(y, 2, rotation = "none")$loadings)
  expect_equal(tcrossprod(loadings), tcrossprod(expected), tolerance = 1e-2)
  expect_equal(varimax(loadings, normalize = FALSE)$rotmat, diag(2), tolerance = 1e-3)
  expect_equal(network$hidden$explained, colMeans(loadings^2), tolerance = 1e-3)
})

test_that("with no cause, \"auto\" says so and gives the plain network", {
  withr::local_seed(1)
  hub <- rnorm(400)
  star <- cbind(hub, outer(hub, runif(13, 0.5, 1)) + rnorm(400 * 13))
  colnames(star) <- paste0("v", 1:14)
  for (y in list(chain(400, 14), chain(400, 14, 0), star)) {
    network <- best_network(y, hidden = "auto")
    expect_equal(network$hidden$number, 0)
    expect_equal(network$weights, best_network(y)$weights)
    expect_match(printed(network), "No hidden cause was found")
  }
  expect_null(best_network(star, hidden = 0)$hidden)
})

test_that("skewed columns are not taken for a cause", {
  skip_on_cran()
  withr::local_seed(1)
  numbers <- replicate(5, {
    y <- exp(scale(network_rows(1000, 12, 2)))
    suppressWarnings(best_network(y, hidden = "auto"))$hidden$number
  })
  expect_equal(numbers, rep(0, 5))
})

test_that("nor are the ranks of heavy-tailed columns", {
  skip_on_cran()
  withr::local_seed(1)
  numbers <- replicate(3, {
    y <- simulate_data(random_network(22, 2), 5000, "t2")
    best_network(y, hidden = "auto", transform = "auto")$hidden$number
  })
  expect_equal(numbers, rep(0, 3))
})

test_that("the causes of skewed columns are found by their ranks", {
  withr::local_seed(1)
  numbers <- replicate(5, {
    y <- exp(scale(chain_under_causes()))
    best_network(y, hidden = "auto", transform = "auto")$hidden$number
  })
  expect_equal(numbers, rep(1, 5))
})

test_that("it takes a covariance matrix, covariates, skewed columns, gaps and ordered columns", {
  # The first numbers of seed 1 are the cause itself.
  withr::local_seed(2)
  age <- rnorm(500)
  gaps <- as.data.frame(replace(as.matrix(x), sample(500 * 14, 300), NA))
  coarse <- transform(x, v1 = v1 > 0, v14 = cut(v14, 7, ordered_result = TRUE))
  networks <- list(
    best_network(cov(x), n = 500, hidden = "auto"),
    best_network(x + 2 * age, covariates = cbind(age), hidden = "auto"),
    best_network(exp(x), transform = "auto", hidden = "auto"),
    best_network(gaps, na.action = na.pass, hidden = "auto"),
    best_network(coarse, hidden = "auto")
  )
  for (network in networks) {
    expect_equal(network$hidden$number, 1)
    expect_equal(edge_keys(network$arcs), chain_edges())
    expect_equal(network$hidden$explained, under$hidden$explained, tolerance = 0.1)
  }
})

test_that("it takes more columns than rows", {
  y <- seeded(chain_under_causes(60, 80))
  network <- suppressMessages(seeded(best_network(y, hidden = 1)))
  expect_gt(abs(cor(predict(network, y, type = "hidden"), attr(y, "causes"))), 0.9)
  expect_gt(mean(edge_keys(network$arcs) %in% chain_edges(80)), 0.9)
})

test_that("it obeys limits, lists and tiers", {
  network <- seeded(best_network(x, 1, hidden = 1, whitelist = c("v1", "v9"),
                                 blacklist = rbind(c("v3", "v4"), c("v4", "v3")),
                                 tiers = list("v14")))
  expect_equal(max(table(network$arcs$to)), 1)
  expect_true("v1 v9" %in% paste(network$arcs$from, network$arcs$to))
  expect_false("v3 v4" %in% edge_keys(network$arcs))
  expect_false("v14" %in% network$arcs$to)
})

test_that("the profile and the stability see the chain", {
  profile <- seeded(sparsity_profile(x, hidden = "auto"))
  expect_equal(edge_keys(profile$networks[["1"]]$arcs), chain_edges())
  expect_lt(profile$limits$loss[[1]], 0.05)
  expect_gt(seeded(sparsity_profile(x))$limits$loss[[1]], 0.3)
  expect_match(printed(profile), "under 1 hidden cause")

  stability <- seeded(arc_stability(x, hidden = "auto", replicates = 20))
  expect_equal(edge_keys(as.data.frame(stability)[stability$strength > 0.5, ]), chain_edges())
  expect_equal(attr(stability, "hidden")$number, 1)
  expect_match(printed(stability), "under 1 hidden cause")
})

test_that("the threads change nothing, where the seed does", {
  y <- seeded(chain_under_causes(300))
  run <- function(seed, threads) {
    withr::local_options(bnsparsity.threads = threads)
    withr::with_seed(seed, list(
      best_network(y, hidden = "auto")$hidden, sparsity_profile(y, hidden = 1)$limits,
      arc_stability(y, hidden = 1, replicates = 20)$strength
    ))
  }
  first <- run(1, 1)
  expect_false(any(mapply(identical, first, run(2, 1))))
  expect_identical(run(1, 2), first)
})

test_that("the cause among both kinds of skin is the kind of skin", {
  study <- real_data()
  network <- seeded(best_network(study[-(1:3)], hidden = "auto", transform = "none"))
  expect_equal(network$hidden$number, 1)
  expect_gt(cor(predict(network, study, type = "hidden"), study$skin == "lesion")^2, 0.8)
})
