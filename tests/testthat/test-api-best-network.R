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
  skip_on_cran()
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

test_that("it solves forests of any size, and says when a result is not proven", {
  x <- seeded(network_rows(100, 40))
  expect_equal(best_network(x, 1, "loglik")$score[[1]], chow_liu(x)$log.likelihood)
  expect_match(printed(best_network(x, 1)), "No network scores higher")
  found <- seeded(best_network(x))
  expect_false(found$complete)
  expect_match(printed(found), "Another network may score higher")
  expect_equal(found$score[[1]], graph_score(x, found$weights, penalties(x)[[3]]) - 40 * log(100))
  expect_identical(seeded(best_network(x)), found)
  wide <- cbind(x[1:8, 1:9], total = x[1:8, 1] + x[1:8, 2])
  expect_refusal(suppressMessages(best_network(wide, 2)), "collinear", NULL, c("v1", "v2", "total"))
  expect_equal(suppressMessages(best_network(x[1:20, ], score = "loglik", restarts = 0))$limit, 6)
})

test_that("a complete Gaussian search leaves the generator alone", {
  expect_equal(seeded(list(best_network(attitude), runif(1)))[[2]], seeded(runif(1)))
})

test_that("the search over orders never beats the exhaustive one, and mostly reaches it", {
  skip_on_cran()
  withr::local_seed(1)
  gaps <- replicate(20, {
    table <- table_of(network_rows(200, 20, 4), needs(), caller = environment())
    plan <- search_plan(table, read_arc_lists(NULL, NULL, table), 3, "bic")
    best <- run_search(table, plan)$found
    plan[c("exhaustive_work", "seed")] <- list(0, draw_seed())
    found <- run_search(table, plan)$found
    expect_true(best$complete && !found$complete)
    best$score - found$score
  })
  expect_gte(min(gaps), -1e-8)
  expect_gte(mean(gaps < 1e-6), 0.8)
})

test_that("every result is acyclic, and obeys its limit and its lists", {
  withr::local_seed(3)
  for (i in 1:12) {
    p <- c(6, 28)[[1 + i %% 2]]
    x <- as.data.frame(network_rows(120, p, 4))
    factors <- seq_len(c(0, 3, p)[[1 + i %% 3]])
    x[factors] <- as_factors(x)[factors]
    k <- sample(3, 1)
    white <- cbind(names(x)[c(6, 2)], names(x)[c(2, 4)])
    black <- rbind(white[1, ], matrix(sample(names(x), 4 * p, TRUE), ncol = 2))
    arcs <- best_network(x, k, whitelist = white, blacklist = data.frame(black), restarts = 3)
    arcs <- arcs$weights != 0
    expect_equal(max(Mod(Reduce(`%*%`, rep(list(arcs), p)))), 0)
    expect_lte(max(colSums(arcs)), k)
    expect_true(all(arcs[white]))
    expect_false(any(replace(arcs, match(white[, 1], names(x)) + p * (c(2, 4) - 1), FALSE)[black]))
  }
})

test_that("faults in the lists are named", {
  search <- function(...) best_network(swiss, 1, ...)
  expect_refusal(search(blacklist = c("Fertility", "Wealth")), "arcs", "no node", "Wealth")
  circle <- cbind(names(swiss)[c(1, 2, 3, 3)], names(swiss)[c(2, 3, 1, 4)])
  expect_refusal(search(whitelist = circle), "cycle", NULL, names(swiss)[1:3])
  expect_refusal(search(whitelist = cbind(names(swiss)[1:2], "Catholic")), "arcs", NULL, "Catholic")
  expect_refusal(search(whitelist = cbind(1, 2)), "argument", "from and to")
  expect_refusal(search(score = "qnml"), "argument", "factors alone")
})

test_that("a constant column stays as a node with no arcs", {
  expect_message(network <- best_network(cbind(swiss[1:2], k = 7, swiss[3:6]), 2), "constant.*`k`")
  expect_equal(network$weights[-3, -3], best_network(swiss, 2)$weights)
  expect_equal(c(network$weights[3, ], network$weights[, 3]), numeric(14), ignore_attr = TRUE)
  expect_equal(c(network$intercept[[3]], network$sd[[3]]), c(7, 0))
  expect_refusal(simulate_data(network, 5), "constant", columns = "k")
  expect_refusal(best_network(cbind(a = 1:9, k = 7)), "constant", "two columns")
})
