ratings <- function(x) {
  list2DF(lapply(data.frame(x), function(v) ordered(findInterval(v, c(-1.2, -0.4, 0.4, 1.2)))))
}

test_that("ratings give the network of their normal scores, in every search", {
  x <- seeded(ratings(chain(200, 6, 0.5)))
  scores <- list2DF(lapply(x, function(v) qnorm(rank(v) / 201)))
  network <- best_network(x)
  expect_equal(edge_keys(network$arcs), edge_keys(best_network(scores)$arcs))
  expect_equal(count_arcs(network), 5)
  expect_equal(network[c("transformed", "factors")],
               list(transformed = names(x), factors = names(x)))
  expect_equal(seeded(sparsity_profile(x))$network$transformed, names(x))
  expect_equal(seeded(assess_sparsity(x))$network$transformed, names(x))
  expect_equal(sum(seeded(arc_stability(x, replicates = 30))$strength > 0.5), 10)
})

test_that("a U-shaped effect keeps the indicators, and is found", {
  withr::local_seed(1)
  x <- ratings(chain(300, 4, 0.5))
  y <- (as.integer(x$v2) - 3)^2 / 2 + rnorm(300)
  for (y in list(y, ratings(y - 1)[[1]], replace(y, 1:150, NA))) {
    network <- best_network(cbind(x, y), na.action = na.pass)
    expect_true("v2 y" %in% edge_keys(network$arcs))
    expect_equal(setdiff(names(x), network$transformed), "v2")
  }
})

test_that("factors are still counted under a named score, or beside more plain factors", {
  withr::local_seed(1)
  x <- ratings(chain(200, 3, 0.5))
  plain <- list2DF(lapply(x, factor, ordered = FALSE))
  expect_equal(best_network(x, score = "bic")$score, best_network(plain, score = "bic")$score)
  expect_named(best_network(cbind(x[1], plain[-1]))$score, "dirichlet")
})
