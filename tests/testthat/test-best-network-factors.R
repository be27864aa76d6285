table_likelihood <- function(x, node, parents) {
  counts <- table(x[[node]], do.call(paste, c(list(character(nrow(x))), x[parents])))
  sum(counts * log(proportions(counts, 2)), na.rm = TRUE)
}

test_that("no graph of factors scores higher", {
  withr::local_seed(1)
  for (k in 1:3) {
    x <- as_factors(network_rows(300, 5, 3), c(-0.5, 0.7))
    best <- best_over_graphs(5, k, function(j, parents) {
      table_likelihood(x, j, parents) - log(300) * 3^length(parents)
    })
    network <- best_network(x, k, "bic")
    expect_true(network$complete)
    expect_equal(network$score[["bic"]], best)
  }
})

test_that("the scores of factors are bnlearn's", {
  skip_if_not_installed("bnlearn")
  withr::local_seed(1)
  tables <- list(
    bnlearn_table("asia"), bnlearn_table("learning.test")[1:400, ],
    droplevels(bnlearn_table("alarm")[1:1500, ]), as_factors(network_rows(90, 6, 4), -1:1)
  )
  for (x in tables) {
    for (score in c("qnml", "bic", "ebic", "loglik")) {
      network <- best_network(x, 4, score, restarts = 2)
      expect_equal(network$score[[score]], bnlearn::score(bnlearn::as.bn(network), x, score))
    }
    expect_named(best_network(x, 1)$score, "qnml")
  }
})

test_that("a numeric child is a regression in each level, and a rare level is pooled", {
  withr::local_seed(1)
  g <- factor(c(rep(c("a", "b"), 100), "rare"))
  u <- rnorm(201)
  x <- data.frame(g, u, y = ifelse(g == "a", 2, -2) * u + rnorm(201))
  network <- best_network(x, score = "loglik", whitelist = cbind(c("g", "u"), "y"),
                          blacklist = rbind(c("g", "u"), c("u", "g")))
  pooled <- residuals(lm(y ~ u, x))
  own <- sapply(c("a", "b"), function(level) {
    e <- residuals(lm(y ~ u, x[g == level, ]))
    sum(dnorm(e, 0, sqrt((sum(e^2) + mean(pooled^2)) / 101), log = TRUE))
  })
  rare <- dnorm(pooled[[201]], 0, sqrt(mean(pooled^2)), log = TRUE)
  roots <- table_likelihood(x, 1, NULL) + node_likelihood(x[-1], 1, NULL)
  expect_equal(network$score[[1]], roots + sum(own) + rare)
})

test_that("a factor given a number is a linear discriminant", {
  x <- iris[c("Sepal.Length", "Species")]
  z <- c(scale(x[[1]])) * sqrt(150 / 149)
  means <- tapply(z, x$Species, mean)
  spread <- sqrt((sum((z - means[x$Species])^2) + 1) / 148)
  chances <- proportions(sapply(means, dnorm, x = z, sd = spread), 1)
  expected <- sum(log(chances[cbind(1:150, x$Species)])) + node_likelihood(x[1], 1, NULL)
  network <- best_network(x, score = "bic", whitelist = names(x))
  expect_equal(network$score[[1]], expected - 6 * log(150) / 2)
})

test_that("a numeric cause of three factors gives just those edges", {
  withr::local_seed(1)
  found <- replicate(40, edge_keys(as.data.frame(best_network(caused_by_age(1000)))), FALSE)
  expect_gte(mean(vapply(found, setequal, NA, c("a age", "age b", "age c"))), 0.85)
  adjusted <- best_network(caused_by_age(1000), covariates = ~age)
  expect_equal(nrow(as.data.frame(adjusted)), 0)
})

test_that("a network with factors prints, plots and converts, and Gaussian functions refuse it", {
  x <- seeded(caused_by_age(500))
  network <- best_network(x)
  expect_match(printed(network), "bn.fit\\(\\) refuses an arc.*tiers2blacklist")
  expect_true(all(names(x) %in% drawn_text(plot(network))))
  expect_named(as.data.frame(network), c("from", "to", "weight"))
  for (use in list(network_covariance, network_spectrum, function(x) simulate_data(x, 5),
                   function(x) add_random_edges(x, 1), function(x) sparsity_power(x, 9))) {
    expect_refusal(use(network), "type", "bnlearn::bn.fit", c("a", "b", "c"))
  }
  skip_if_not_installed("igraph")
  expect_equal(max(igraph::distances(igraph::as.igraph(network))), 2)
  skip_if_not_installed("bnlearn")
  expect_warning(graph <- bnlearn::as.bn(network), class = "bnsparsity_warning_unfittable")
  expect_error(bnlearn::bn.fit(graph, x))
  tiers <- bnlearn::tiers2blacklist(list(c("a", "b", "c"), "age"))
  expect_s3_class(bnlearn::bn.fit(bnlearn::as.bn(best_network(x, blacklist = tiers)), x), "bn.fit")
})
