balanced <- function() {
  design <- expand.grid(dose = c(-1, 1), time = c(-1, 1), run = 1:16)[1:2]
  data.frame(design, y = rnorm(64))
}

test_that("a required arc whose slope is exactly 0 stays, wherever arcs are read", {
  network <- seeded(best_network(balanced(), whitelist = c("dose", "time")))
  expect_identical(network$weights[["dose", "time"]], 0)
  expect_equal(as.data.frame(network),
               data.frame(from = "dose", to = "time", weight = 0, directed = TRUE))
  expect_match(printed(network), "1 arc; at most 1 parent.*dose -> time")
  expect_true("dose" %in% drawn_text(plot(network)))
  expect_equal(nrow(as.data.frame(add_random_edges(network, 2))), 3)
  expect_refusal(add_random_edges(network, 3), "argument", "from 0 to 2")
  skip_if_not_installed("bnlearn")
  graph <- bnlearn::as.bn(network)
  expect_equal(c(graph$arcs), c("dose", "time"))
  expect_equal(as_network(bnlearn::bn.fit(graph, seeded(balanced())))$arcs$to, "time")
})

test_that("a network without stored arcs, or with edited weights or nodes, has its weights' arcs", {
  for (network in list(best_network(swiss), seeded(best_network(iris)))) {
    arcs <- as.data.frame(network)
    expect_identical(network$arcs, arcs[1:3])
    stored <- network
    stored$arcs <- NULL
    expect_identical(as.data.frame(stored), arcs)
    network$weights[arcs$from[[1]], arcs$to[[1]]] <- 0
    expect_equal(as.data.frame(network)[1:3], arcs[-1, 1:3], ignore_attr = TRUE)
  }
  network <- random_network(3, shape = "chain", weight = 1)
  network$weights["X1", "X3"] <- 2
  expect_equal(as.data.frame(network)$weight, c(1, 2, 1))
  network$nodes <- c("a", "b", "c")
  expect_equal(as.data.frame(network)$from, c("a", "a", "b"))
})
