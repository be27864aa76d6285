x <- seeded(chain_under_causes(q = 2))
network <- seeded(best_network(x, hidden = 2))

test_that("the print and the plot show the causes", {
  share <- round(100 * sum(network$hidden$explained))
  expect_match(printed(network), paste0("under 2 hidden causes, which explain ", share, "%"))
  expect_true(all(c("H1", "H2") %in% drawn_text(plot(network))))
  expect_true("H2" %in% drawn_text(plot(network, nodes = "v3")))
  expect_false("H1" %in% drawn_text(plot(best_network(x))))
})

test_that("a refit and an igraph say that they lose the causes", {
  expect_warning(as_network(network, data = x), "2 hidden causes",
                 class = "bnsparsity_warning_hidden")
  skip_if_not_installed("igraph")
  expect_warning(graph <- igraph::as.igraph(network), class = "bnsparsity_warning_hidden")
  expect_equal(igraph::ecount(graph), nrow(network$arcs))
})

test_that("a bn says so too", {
  skip_if_not_installed("bnlearn")
  expect_warning(bn <- bnlearn::as.bn(network), class = "bnsparsity_warning_hidden")
  expect_equal(bnlearn::narcs(bn), nrow(network$arcs))
})
