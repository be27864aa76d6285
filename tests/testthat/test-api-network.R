arcs <- function(network) {
  do.call(paste, as.data.frame(network)[c("from", "to")])
}

test_that("each shape has its arcs", {
  expect_equal(arcs(random_network(4, shape = "chain")), c("X1 X2", "X2 X3", "X3 X4"))
  expect_equal(arcs(random_network(4, shape = "star")), c("X1 X2", "X1 X3", "X1 X4"))
  expect_equal(
    arcs(random_network(7, 2, shape = "families")), c("X1 X3", "X2 X3", "X4 X6", "X5 X6")
  )
  expect_length(arcs(random_network(4, shape = "empty")), 0)
  expect_equal(as.data.frame(random_network(3, weight = 10))$weight, c(10, 10))
})

test_that("a random network has uniform numbers of parents and normal weights", {
  weights <- seeded(random_network(600, 3))$weights
  expect_true(all(weights[lower.tri(weights, diag = TRUE)] == 0))
  counts <- table(colSums(weights != 0)[-(1:3)])
  expect_named(counts, c("1", "2", "3"))
  expect_gt(chisq.test(counts)$p.value, 0.001)
  expect_gt(ks.test(weights[weights != 0], "pnorm")$p.value, 0.001)
})

test_that("the covariance and spectrum are the matrix formulas', in any node order", {
  withr::local_seed(1)
  order <- sample(9)
  network <- as_network(random_network(9, 3)$weights[order, order], sd = 1:9)
  mixing <- solve(diag(9) - network$weights)
  sigma <- t(mixing) %*% diag((1:9)^2) %*% mixing
  expect_equal(network_covariance(network), sigma)
  expect_equal(network_spectrum(network), eigen(cov2cor(solve(sigma)))$values)
  expect_equal(cov(simulate_data(network, 1e5)), sigma, tolerance = 0.02)
})

test_that("added edges are new, and keep the graph acyclic", {
  withr::local_seed(1)
  tree <- as_network(random_network(8)$weights[8:1, 8:1])
  denser <- add_random_edges(tree, 6)
  expect_length(arcs(denser), 13)
  expect_equal(denser$weights[tree$weights != 0], tree$weights[tree$weights != 0])
  expect_length(network_spectrum(add_random_edges(tree, 21)), 8)
  expect_refusal(add_random_edges(tree, 22), "argument", "0 to 21")
})

test_that("bad networks are refused", {
  expect_refusal(as_network(1 - diag(2)), "cycle", columns = c("V1", "V2"))
  expect_refusal(as_network(diag(2)), "cycle")
  expect_refusal(as_network(matrix(0, 2, 3)), "argument", "square")
  expect_refusal(as_network(matrix(0, 2, 2, dimnames = list(1:2, 2:1))), "argument", "same nodes")
  expect_refusal(random_network(3, sd = c(1, 0, 1)), "argument", "`sd`")
  expect_refusal(random_network(3, weight = function(count) 1), "argument", "`weight`")
  expect_refusal(as_network(matrix(0, 2, 2), family = "gamma"), "argument", "`family`")
  expect_refusal(network_covariance(random_network(9, shape = "chain", weight = 1e99)), "overflow")
  edited <- random_network(3)
  edited$weights <- edited$weights[-1, ]
  expect_refusal(simulate_data(edited, 5), "argument", "no longer fit")
})

test_that("networks print, plot and convert", {
  network <- random_network(5, shape = "star")
  expect_match(printed(network), "5 nodes and 4 arcs; at most 1 parent")
  expect_true(all(network$nodes %in% drawn_text(plot(network))))
  expect_true("X2" %in% drawn_text(plot(random_network(2, shape = "empty"))))
  skip_if_not_installed("igraph")
  expect_equal(igraph::degree(igraph::as.igraph(network), "X1", "out"), c(X1 = 4))
})

test_that("a network goes to bnlearn and comes back from a fit", {
  skip_if_not_installed("bnlearn")
  fit <- bnlearn::bn.fit(bnlearn::hc(bnlearn::gaussian.test), bnlearn::gaussian.test)
  network <- as_network(fit)
  expect_true(all.equal(bnlearn::as.bn(network), bnlearn::bn.net(fit)))
  theirs <- seeded(bnlearn::rbn(fit, 1e5))
  expect_equal(network_covariance(network), cov(theirs), tolerance = 0.02)
  expect_equal(colMeans(seeded(simulate_data(network, 1e5))), colMeans(theirs), tolerance = 0.01)
  expect_equal(bnlearn::narcs(bnlearn::as.bn(random_network(3, shape = "empty"))), 0)
  discrete <- bnlearn::bn.fit(bnlearn::hc(bnlearn::lizards), bnlearn::lizards)
  expect_refusal(as_network(discrete), "type", "Gaussian")
})
