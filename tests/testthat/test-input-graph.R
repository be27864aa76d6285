test_that("a tree, a stability and a table of arcs keep their edges, and gain no collider", {
  x <- seeded(as.data.frame(chain(500, 5))[c(1, 3, 5, 2, 4)])
  truth <- cbind(paste0("v", 1:4), paste0("v", 2:5))
  stability <- seeded(arc_stability(x, replicates = 20))
  for (graph in list(chow_liu(x), stability, rbind(truth, truth[, 2:1]))) {
    network <- as_network(graph, data = x)
    expect_equal(edge_keys(network$arcs), edge_keys(truth))
    expect_equal(in_degree(network), 1)
    expect_false(any(summary(network)$directed))
  }
})

test_that("stable arrows that close a cycle are turned, from the least stable", {
  stability <- seeded(arc_stability(trees, replicates = 2))
  arcs <- match(c("Girth Height", "Height Volume", "Volume Girth"),
                paste(stability$from, stability$to))
  reverse <- match(c("Height Girth", "Volume Height", "Girth Volume"),
                   paste(stability$from, stability$to))
  stability$strength[c(arcs, reverse)] <- c(0.9, 0.6, 0.8)
  stability$direction[c(arcs, reverse)] <- rep(1:0, each = 3)
  network <- as_network(stability, data = trees)
  expect_setequal(paste(network$arcs$from, network$arcs$to),
                  c("Girth Height", "Volume Girth", "Volume Height"))
})

test_that("bnlearn's graphs are fitted, in their own equivalence class", {
  skip_if_not_installed("bnlearn")
  withr::local_seed(1)
  for (i in 1:10) {
    x <- as.data.frame(network_rows(200, 8, 3))
    graph <- bnlearn::hc(x)
    expect_equal(bnlearn::shd(bnlearn::as.bn(as_network(bnlearn::cpdag(graph), data = x)), graph),
                 0)
  }
  fit <- bnlearn::bn.fit(graph, x)
  fields <- c("weights", "sd", "intercept")
  expect_equal(as_network(fit, data = cbind(x, id = paste0("P", 1:200)))[fields],
               as_network(fit)[fields])
})

test_that("a graph that cannot be fitted is refused, with the cause", {
  expect_refusal(as_network(chow_liu(swiss), data = swiss[-1]), "columns", "lacks", "Fertility")
  cycle <- cbind(names(trees), names(trees)[c(2, 3, 1)])
  expect_refusal(as_network(cycle, data = trees), "cycle", "`x` has a cycle")
  expect_refusal(as_network(chow_liu(swiss)), "argument", "data =")
  expect_refusal(as_network(cycle, sd = 1, data = trees), "argument", "leave out")
  expect_refusal(as_network(list(1), data = trees), "argument", "table of arcs")
  apart <- data.frame(a = c(1:5, rep(NA, 5)) / 2, b = c(rep(NA, 5), 5:1) / 2)
  expect_refusal(as_network(c("a", "b"), data = apart, na.action = na.pass), "too_few_rows", NULL,
                 "b")
})
