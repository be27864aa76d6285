test_that("the edges are igraph's minimum spanning tree", {
  skip_if_not_installed("igraph")
  for (x in list(swiss, mtcars, seeded(network_rows(20, 70, 2)))) {
    graph <- igraph::graph_from_adjacency_matrix(2 - abs(cor(x)), "upper", TRUE, diag = FALSE)
    tree <- chow_liu(x)
    expect_equal(edge_keys(tree$edges), edge_keys(igraph::as_edgelist(igraph::mst(graph))))
    converted <- igraph::as.igraph(tree)
    expect_equal(edge_keys(igraph::as_edgelist(converted)), edge_keys(tree$edges))
    expect_equal(igraph::E(converted)$correlation, tree$edges$correlation)
    expect_false(igraph::is_directed(converted))
  }
})

expect_bnlearn_tree <- function(x) {
  testthat::expect_true(all.equal(bnlearn::as.bn(chow_liu(x)), bnlearn::chow.liu(x)))
}

test_that("the tree is bnlearn's", {
  skip_if_not_installed("bnlearn")
  expect_bnlearn_tree(bnlearn::marks)
  expect_bnlearn_tree(bnlearn::gaussian.test)
  skip_if_not_installed("igraph")
  expect_s3_class(bnlearn::as.igraph(chow_liu(swiss)), "igraph")
})

test_that("the tree is bnlearn's on the real psoriasis data", {
  skip_if_not_installed("bnlearn")
  lapply(real_halves(), expect_bnlearn_tree)
})

test_that("the edges and the likelihood are those of the regressions", {
  tree <- chow_liu(swiss)
  edges <- as.data.frame(tree)
  expect_equal(edges$correlation, cor(swiss)[cbind(edges$from, edges$to)])
  expect_equal(edges$mutual_information, -log(1 - edges$correlation^2) / 2)
  fits <- Map(
    function(child, parent) logLik(lm(reformulate(parent, child), swiss)),
    c(edges$from[1], edges$to), c("1", edges$from)
  )
  expect_equal(AIC(tree), sum(sapply(fits, AIC)))
  expect_equal(BIC(chow_liu(cov(swiss), n = 47)), sum(sapply(fits, BIC)))
})

test_that("the tree prints and plots its names as text", {
  names(swiss)[1:2] <- c("alpha[1]", "x^2 %d")
  tree <- chow_liu(swiss)
  expect_match(printed(tree), "alpha[1]", fixed = TRUE)
  expect_true(all(names(swiss) %in% drawn_text(order <- plot(tree))))
  expect_setequal(order, names(swiss))
  expect_refusal(plot(tree, order = order[-1]), "argument", "`order`")
})

test_that("labels have room at any size, and a tree's edges do not cross", {
  withr::local_pdf(NULL, width = 3.5, height = 3.5)
  par(mar = rep(0.3, 4))
  plot.new()
  for (p in c(3, 22, 80)) {
    layout <- environment(ring_layout(with_labels(paste0("IL13RA", seq_len(p)), NULL))$path)
    spacing <- Mod(diff(layout$at[1:2])) / xinch()
    expect_gt(spacing, strheight("M", "inches", cex = layout$cex))
  }
  tree <- chow_liu(seeded(network_rows(50, 30)))
  ends <- sapply(tree$edges[1:2], match, depth_first(tree$nodes, tree$edges))
  low <- pmin(ends[, 1], ends[, 2])
  high <- pmax(ends[, 1], ends[, 2])
  expect_false(any(outer(low, low, "<") & outer(high, low, ">") & outer(high, high, "<")))
})
