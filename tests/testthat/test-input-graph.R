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

# The arcs, edges and hidden causes that are read, as text.
parts_of <- function(x) {
  edges <- graph_edges(read_graph(x))
  is_turned <- edges$mark != "->" & edges$from > edges$to
  edges[is_turned, 1:2] <- edges[is_turned, 2:1]
  sort(paste(edges$from, edges$mark, edges$to))
}

test_that("tables, strings and matrices are read with their marks", {
  expected <- c("a -> b", "b -- c")
  adjacent <- matrix(c(0, 0, 0, 1, 0, 1, 0, 1, 0), 3, dimnames = rep(list(letters[1:3]), 2))
  forms <- list(
    data.frame(To = c("b", "c"), From = c("a", "b"), e = " -> ", directed = 1:0),
    as.data.frame(adjacent), adjacent, adjacent == 1,
    structure(t(adjacent), class = "amat", type = "cpdag"),
    "[a][b|a:c][c|b]",
    data.frame(from = c("a", "b"), to = c("b", "c"), weight = 1:2, directed = c(TRUE, FALSE)),
    data.frame(v = c("b", "b"), w = c("a", "c"), e = c("<-", "--"), x = NA),
    data.frame(cause = c("a", "b", "c"), effect = c("b", "c", "b"), note = "from a paper")
  )
  for (form in forms) {
    expect_setequal(parts_of(form), expected)
  }
  pag <- structure(replace(adjacent, c(2, 4, 6, 8), c(3, 2, 2, 2)), class = "amat", type = "pag")
  expect_setequal(parts_of(pag), c("a -> b", "b <-> c"))
  expect_refusal(read_graph(replace(pag, 2, 1)), "arcs", "o->")
  expect_refusal(read_graph(data.frame(from = c("a", "b"), to = "c", e = c("", "<->"))), "arcs")
  expect_refusal(read_graph("a -> b"), "argument", "model string")
  shared <- data.frame(from = "speed", to = "dist", type = c("<->", "->"))
  expect_refusal(as_network(shared, data = cars), "arcs", "graph_test", c("speed", "dist"))
})

test_that("igraph's and dagitty's graphs are read with their marks", {
  skip_if_not_installed("igraph")
  network <- best_network(swiss)
  expect_equal(parts_of(igraph::as.igraph(network)), parts_of(as.data.frame(network)))
  expect_equal(parts_of(igraph::as.igraph(chow_liu(swiss))), parts_of(chow_liu(swiss)))
  expect_equal(parts_of(igraph::make_graph(c("a", "b"))), "a -> b")
  skip_if_not_installed("dagitty")
  graph <- dagitty::dagitty("pdag { a -> b; b -- c; a <-> d; u [latent] }")
  expect_setequal(parts_of(graph), c("a -> b", "b -- c", "a <-> d"))
  expect_equal(parts_of(dagitty::edges(graph)), parts_of(graph))
  expect_equal(read_graph(graph)$unmeasured, "u")
})

test_that("a lavaan model is tested through lavaanToGraph(), with its causes left to covary", {
  skip_if_not_installed("lavaan")
  skip_if_not_installed("dagitty")
  x <- setNames(swiss[1:4], letters[1:4])
  graph <- dagitty::lavaanToGraph(lavaan::sem("b ~ a + c \n d ~ b", x))
  expect_setequal(edge_keys(graph_test(graph, x)$pairs), edge_keys(cbind(c("a", "c"), "d")))
})

test_that("a table of strengths gives the edges above its threshold, and not every pair", {
  stability <- seeded(arc_stability(swiss, replicates = 20))
  expect_message(found <- parts_of(as.data.frame(stability)), "above 0.5")
  expect_equal(found, parts_of(stability))
  skip_if_not_installed("bnlearn")
  data <- bnlearn_data(swiss)
  strengths <- seeded(bnlearn::boot.strength(data, R = 30, algorithm = "hc"))
  expected <- strengths[strengths$strength > attr(strengths, "threshold"), ]
  found <- suppressMessages(as_network(strengths, data = data))
  expect_setequal(edge_keys(found$arcs), edge_keys(expected))
})

test_that("the states of a discrete bn.fit are factors, though the data have them as numbers", {
  skip_if_not_installed("bnlearn")
  x <- mtcars[c("cyl", "gear")]
  fit <- bnlearn::bn.fit(bnlearn::model2network("[cyl][gear|cyl]"), list2DF(lapply(x, factor)))
  expect_equal(as_network(fit, data = x)$factors, c("cyl", "gear"))
  expect_refusal(as_network(fit, data = x + 1), "levels", "states", "cyl")
})

test_that("other packages' conventions are kept", {
  network <- best_network(swiss)
  expect_equal(as_network(summary(network), data = swiss)$nodes, names(swiss))
  pag <- matrix(c(0, 1, 0, 2, 0, 2, 0, 1, 0), 3, dimnames = rep(list(names(trees)), 2))
  expect_refusal(graph_test(pag, trees), "arcs", "pcalg")
  ring <- data.frame(names(swiss)[1:4], "--", names(swiss)[c(2:4, 1)])
  expect_refusal(graph_test(ring, swiss), "arcs", "No directed graph")
  expect_refusal(as_network(ring, data = swiss), "arcs", "No directed graph")
  lavaan <- data.frame(c("wt", "hp", "wt"), c("->", "->", "<->"), c("mpg", "mpg", "hp"))
  fitted <- as_network(lavaan, data = mtcars[c("mpg", "wt", "hp")], transform = "none")
  expect_equal(coef(fitted)[["mpg ~ wt"]], coef(lm(mpg ~ wt + hp, mtcars))[["wt"]])
  skip_if_not_installed("igraph")
  expect_true(all(igraph::distances(igraph::as.igraph(network)) >= 0))
  arcs <- data.frame(from = c("hp", "wt"), to = c("wt", "mpg"))
  for (more in list(list(label = c("+", "-")), list(strength = 1, direction = 0))) {
    graph <- igraph::graph_from_data_frame(cbind(arcs, more))
    expect_equal(as_network(graph, data = mtcars)$arcs[1:2], arcs[2:1, ], ignore_attr = TRUE)
  }
})

test_that("a cycle is found among many arcs, and a huge graph is refused", {
  nodes <- paste0("n", 1:5000)
  arcs <- cbind(nodes[-5000], nodes[-1])
  expect_refusal(refuse_cycle(rbind(arcs, c("n12", "n10")), "x"), "cycle", NULL,
                 c("n10", "n11", "n12"))
  expect_refusal(graph_test(arcs, swiss), "limit", "3,000")
  expect_lt(nchar(conditionMessage(expect_error(graph_test(strrep("a", 1e5), swiss)))), 400)
})
