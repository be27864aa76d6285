test_that("no two kinds of line look alike", {
  expect_equal(anyDuplicated(line_marks[c("col", "lty")]), 0)
})

test_that("every plot explains its marks", {
  withr::local_seed(1)
  legends <- list(
    "Negative correlation" = chow_liu(mtcars), "Negative weight" = best_network(mtcars, 2),
    "No sign" = assess_sparsity(iris)$tree, "Suggested" = assess_sparsity(swiss),
    "Not decisive" = assess_sparsity(cov(swiss), n = 15), "Estimate" = sparsity_profile(swiss),
    "Bound for 1 parent" = precision_spectrum(swiss),
    "Level" = sparsity_power(random_network(3), c(9, 20), replicates = 2)
  )
  for (label in names(legends)) {
    expect_true(label %in% trimws(drawn_text(plot(legends[[label]]))), label = label)
  }
})

test_that("layers put parents first, and give every node its own place", {
  withr::local_seed(1)
  for (i in 1:30) {
    shape <- sample(c("random", "families"), 1)
    network <- random_network(sample(2:25, 1), sample(3, 1), shape = shape)
    arcs <- which(network$weights != 0, arr.ind = TRUE)
    layer <- node_layers(length(network$nodes), arcs[, 1], arcs[, 2])
    row <- node_rows(layer, arcs[, 1], arcs[, 2])
    expect_true(all(layer[arcs[, 1]] < layer[arcs[, 2]]))
    expect_gte(min(Inf, unlist(lapply(split(row, layer), dist))), 1 - 1e-9)
  }
  expect_refusal(plot(chow_liu(cars), layout = "spiral"), "argument", "layout")
})

test_that("the default plot keeps boxes apart, and arcs out of them", {
  skip_on_cran()
  skip_if_not_installed("igraph")
  withr::local_seed(1)
  withr::local_pdf(NULL)
  for (p in c(2, 6, 20)) {
    network <- best_network(network_rows(200, p, 2))
    arcs <- cbind(as.data.frame(network), strength = 0.5)
    for (layout in list(force_layout, layered_layout)) {
      plot.new()
      drawing <- layout(with_labels(network$nodes, NULL), arcs)
      placed <- environment(drawing$path)
      expect_equal(sum(in_boxes(placed$at, placed$at, 2 * placed$boxes)), p)
      paths <- Map(function(...) drawing$path(match(c(...), network$nodes)), arcs$from, arcs$to)
      expect_false(any(in_boxes(unlist(paths), placed$at, placed$boxes)))
    }
  }
})

test_that("plotting leaves the generator alone, and takes a network with no arcs", {
  network <- best_network(mtcars, 4, "loglik")
  expect_equal(seeded(list(drawn_text(plot(network)), runif(1)))[[2]], seeded(runif(1)))
  empty <- best_network(seeded(matrix(rnorm(300), 100)))
  for (layout in c("ring", "layers", if (requireNamespace("igraph", quietly = TRUE)) "force")) {
    expect_true(all(empty$nodes %in% drawn_text(plot(empty, layout = layout))))
  }
})

test_that("igraph can measure a network without its signed weights", {
  skip_if_not_installed("igraph")
  network <- random_network(4, shape = "chain", weight = -2)
  expect_equal(igraph::E(igraph::as.igraph(network, weighted = TRUE))$weight, rep(-2, 3))
  graph <- igraph::as.igraph(network)
  expect_equal(igraph::E(graph)$coefficient, rep(-2, 3))
  expect_equal(unname(igraph::distances(graph)[1, ]), 0:3)
  expect_equal(unname(igraph::betweenness(graph)), c(0, 2, 2, 0))
  expect_equal(dim(igraph::layout_with_fr(graph)), c(4, 2))
})

test_that("mixed and stability plots show signs", {
  for (result in seeded(list(best_network(iris), arc_stability(iris, replicates = 20)))) {
    expect_true(all(c("Positive", "No sign") %in% trimws(drawn_text(plot(result)))))
  }
})

test_that("a dense plot counts the edges left out, and some nodes come with their neighbours", {
  network <- seeded(random_network(40, 5))
  left <- paste(nrow(network$arcs) - 50, "weaker edges are left out")
  expect_true(any(startsWith(drawn_text(plot(network)), left)))
  expect_false(any(grepl("left out", drawn_text(plot(network, max_edges = Inf)))))
  chain <- random_network(6, shape = "chain")
  expect_setequal(intersect(drawn_text(plot(chain, nodes = "X3")), chain$nodes),
                  c("X2", "X3", "X4"))
  expect_refusal(plot(chain, nodes = "x3"), "argument", "nodes")
})

test_that("a node without neighbours is drawn alone", {
  alone <- as_network(matrix(0, 3, 3, dimnames = list(letters[1:3], letters[1:3])))
  expect_equal(intersect(drawn_text(plot(alone, nodes = "b")), alone$nodes), "b")
})

test_that("nodes take the user's labels, groups and coordinates, in every kind of graph", {
  places <- data.frame(x = c(3, 1, 1, 2, 2, 3), y = c(2, 3, 1, 2, 1, 3), row.names = names(swiss))
  results <- list(best_network(swiss), chow_liu(swiss),
                  seeded(arc_stability(swiss, replicates = 5)),
                  graph_test(chow_liu(swiss), swiss))
  expect_true("Faith" %in% drawn_text(plot(assess_sparsity(swiss), labels = c(Catholic = "Faith"))))
  for (result in results) {
    text <- drawn_text(plot(result, labels = c(Catholic = "Share of Catholics, in per cent"),
                            groups = c(Fertility = "Outcome"), col = "pink", layout = places))
    expect_true(all(c("Share of Catholics, in per cent", "Outcome", "pink") %in% text))
    expect_false("Catholic" %in% text)
    expect_refusal(plot(result, colour = "red"), "argument", "colour")
  }
  network <- results[[1]]
  expect_refusal(plot(network, labels = c(catholic = "a")), "columns", NULL, "catholic")
  expect_refusal(plot(network, labels = letters[1:6]), "argument", "named by the nodes")
  expect_message(drawn_text(plot(network, order = names(swiss), layout = places)), "of a ring")
  expect_refusal(plot(network, col = c(Catholic = "reddish")), "argument", "colours")
  expect_refusal(plot(network, groups = c(Catholic = "a", Fertility = "b"), col = "red"),
                 "argument", "2 groups")
  expect_refusal(plot(network, layout = places[-1, ]), "argument", "each node")
})

test_that("a large graph is drawn in part, and its summary is printed in part", {
  network <- seeded(best_network(chain(200, 100), 1))
  text <- drawn_text(order <- plot(network))
  expect_length(order, 40)
  expect_match(text, "Only 40 of the 100 nodes", all = FALSE)
  suppressMessages(drawn_text(order <- plot(network, max_edges = Inf)))
  expect_length(order, 100)
  expect_match(printed(summary(network)), "and 59 more")
})

test_that("an igraph has the arcs' sizes and signs", {
  skip_if_not_installed("igraph")
  network <- best_network(swiss)
  edges <- merge(igraph::as_data_frame(igraph::as.igraph(network)), summary(network), by = 1:2)
  expect_equal(edges$size.x, edges$size.y)
  expect_equal(edges$sign.x, sign(edges$coefficient))
})

test_that("layers run downward in a narrow figure, and a message says if labels are left out", {
  withr::local_pdf(NULL, width = 3.5, height = 3.5)
  network <- random_network(7, shape = "chain")
  labels <- setNames(paste("A long label for", network$nodes), network$nodes)
  par(mar = rep(0.3, 4))
  plot.new()
  drawing <- layered_layout(with_labels(network$nodes, list(labels = labels)), network$arcs)
  expect_gt(drawing$cex, 0.6)
  expect_true(all(diff(Im(environment(drawing$path)$at)) < 0))
  expect_message(plot(random_network(300), max_edges = Inf), "too small to read")
})
