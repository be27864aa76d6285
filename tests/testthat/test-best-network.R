penalties <- function(x) {
  c(loglik = 0, bic = log(nrow(x)) / 2, ebic = log(nrow(x)) / 2 + 2 * log(ncol(x)))
}

# The score of the graph with this adjacency matrix, leaving out what all graphs share.
graph_score <- function(x, arcs, penalty) {
  sum(sapply(seq_len(ncol(x)), function(j) node_likelihood(x, j, which(arcs[, j] != 0)))) -
    penalty * sum(arcs != 0)
}

test_that("no graph scores higher", {
  withr::local_seed(1)
  for (k in 1:3) {
    x <- network_rows(25, 5, 3)
    for (score in names(penalties(x))) {
      penalty <- penalties(x)[[score]]
      best <- best_over_graphs(5, k, function(j, parents) {
        node_likelihood(x, j, parents) - penalty * length(parents)
      })
      network <- best_network(x, k, score)
      expect_equal(graph_score(x, network$weights, penalty), best)
      expect_equal(network$score[[score]], best - 5 * log(25) * (score != "loglik"))
      expect_lte(max(colSums(network$weights != 0)), k)
    }
  }
})

test_that("the weights are those of lm(), and the network works like any other", {
  network <- best_network(mtcars, 2, "bic")
  for (j in seq_along(mtcars)) {
    parents <- network$weights[, j] != 0
    fit <- lm(mtcars[[j]] ~ cbind(1, as.matrix(mtcars[parents])) - 1)
    expect_equal(unname(c(network$intercept[[j]], network$weights[parents, j])), unname(coef(fit)))
    expect_equal(network$sd[[j]], sigma(fit))
  }
  expect_equal(best_network(cov(mtcars), 2, "bic", n = 32)$score, network$score)
  expect_equal(colMeans(seeded(simulate_data(network, 1e5))), colMeans(mtcars), tolerance = 0.01)
  expect_match(printed(network), "The best for mtcars")
  expect_true(all(names(mtcars) %in% drawn_text(plot(network, layout = "layers"))))
})

test_that("bnlearn's greedy searches never beat it", {
  skip_if_not_installed("bnlearn")
  withr::local_seed(2)
  for (i in 1:6) {
    x <- as.data.frame(network_rows(80, 10 + i, 4))
    for (score in names(penalties(x))) {
      k <- 1 + i %% 3
      scored <- function(graph) graph_score(x, bnlearn::amat(graph), penalties(x)[[score]])
      ours <- scored(bnlearn::as.bn(best_network(x, k, score)))
      for (search in list(bnlearn::tabu, bnlearn::hc)) {
        expect_gte(ours, scored(search(x, score = paste0(score, "-g"), maxp = k)) - 1e-8)
      }
    }
  }
})

test_that("it solves forests of any size, and refuses what it cannot solve", {
  x <- seeded(network_rows(100, 40))
  expect_equal(best_network(x, 1, "loglik")$score[[1]], chow_liu(x)$log.likelihood)
  expect_refusal(best_network(x, 2), "limit", "bnlearn::tabu")
  expect_refusal(best_network(x), "argument", "indegree_bound")
  wide <- cbind(x[1:8, 1:9], total = x[1:8, 1] + x[1:8, 2])
  expect_refusal(suppressMessages(best_network(wide, 2)), "collinear", NULL, c("v1", "v2", "total"))
})
