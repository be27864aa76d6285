truth <- seeded(random_network(8, 3))
rows <- seeded(simulate_data(truth, 200))
arcs <- truth$arcs[1:2]
given_of <- function(pairs) strsplit(pairs$given, ", ")

test_that("each pair without an arc has the t test of lm(), and Holm's adjustment", {
  result <- graph_test(truth, rows, "local")
  pairs <- result$pairs
  expect_s3_class(result, "htest")
  expect_equal(nrow(pairs), choose(8, 2) - nrow(arcs))
  fit <- function(from, to, given) coef(summary(lm(reformulate(c(from, given), to), rows)))[2, 3:4]
  expected <- mapply(fit, pairs$from, pairs$to, given_of(pairs), USE.NAMES = FALSE)
  expect_equal(pairs$p.value, expected[2, ])
  expect_equal(pairs$size, 1 / sqrt(1 + (198 - lengths(given_of(pairs))) / expected[1, ]^2))
  expect_equal(pairs$p.adjusted, p.adjust(expected[2, ], "holm"))
  expect_equal(result$p.value, pairs$p.adjusted[[1]])
  expect_false(is.unsorted(pairs$p.value))
})

test_that("the pairs' p-values are those of bnlearn::ci.test()", {
  skip_if_not_installed("bnlearn")
  pairs <- graph_test(truth, rows, "local")$pairs
  peer <- function(from, to, given) {
    do.call(bnlearn::ci.test,
            c(list(from, to), list(given)[length(given) > 0], list(data = rows)))$p.value
  }
  expect_equal(pairs$p.value, unname(mapply(peer, pairs$from, pairs$to, given_of(pairs))))
})

test_that("the deviance is lavaan's, and a covariance matrix gives the same", {
  result <- graph_test(truth, rows, "exact")
  expect_equal(graph_test(truth, cov(cbind(rows, other = 1:200)), "exact", n = 200)[1:5],
               result[1:5])
  skip_if_not_installed("lavaan")
  model <- c(paste(arcs$to, "~", arcs$from), paste(names(rows), "~~", names(rows)))
  fit <- lavaan::lavaan(paste(model, collapse = "\n"), data = rows, fixed.x = FALSE)
  expect_equal(c(result$statistic, result$parameter), lavaan::fitMeasures(fit, c("chisq", "df")),
               ignore_attr = TRUE, tolerance = 1e-5)
})

test_that("the exact p-value of a true graph is uniform, with hardly more rows than columns", {
  skip_on_cran()
  withr::local_seed(1)
  p_values <- replicate(300, graph_test(truth, simulate_data(truth, 11), "exact")$p.value)
  expect_gt(ks.test(p_values, "punif")$p.value, 0.001)
})

test_that("what is tested is just what dagitty can separate among the measured nodes", {
  skip_on_cran()
  skip_if_not_installed("dagitty")
  withr::local_seed(1)
  for (i in 1:6) {
    network <- random_network(7, 2)
    hidden <- sample(network$nodes, i %% 3)
    measured <- setdiff(network$nodes, hidden)
    lines <- c(network$nodes, sprintf("%s [latent]", hidden),
               paste(network$arcs$from, "->", network$arcs$to),
               if (i > 3) paste(sample(measured, 2), collapse = " <-> "))
    graph <- dagitty::dagitty(paste("dag {", paste(lines, collapse = "; "), "}"))
    pairs <- graph_test(graph, simulate_data(network, 50)[measured], "local")$pairs
    expect_true(all(unlist(Map(dagitty::dseparated, list(graph), pairs$from, pairs$to,
                               given_of(pairs)))))
    can_separate <- function(pair) {
      ancestors <- c(dagitty::ancestors(graph, pair[[1]]), dagitty::ancestors(graph, pair[[2]]))
      dagitty::dseparated(graph, pair[[1]], pair[[2]],
                          setdiff(intersect(ancestors, measured), pair))
    }
    expect_equal(nrow(pairs), sum(combn(measured, 2, can_separate)))
  }
})

test_that("a missing arc is named, with gaps, a factor or a covariate too", {
  withr::local_seed(1)
  x <- as.data.frame(chain(600, 4))
  x$v4 <- x$v4 + 0.5 * x$v1
  graph <- "[v1][v2|v1][v3|v2][v4|v3]"
  batch <- gl(2, 1, 600)
  results <- list(
    graph_test(graph, x), graph_test(graph, with_random_gaps(x, 0.1), na.action = na.pass),
    graph_test(graph, transform(x, v1 = cut(v1, 4))),
    graph_test(graph, cbind(x + 3 * (batch == 1), batch), covariates = ~batch)
  )
  for (result in results) {
    expect_lt(result$p.value, 1e-6)
    expect_equal(unlist(result$pairs[1, 1:3]), c(from = "v1", to = "v4", given = "v3"))
  }
  expect_match(printed(results[[1]]), "of 3 pairs fail.*v1 v4 v3.*an arc is missing")
  expect_match(drawn_text(plot(results[[1]])), "Fails", all = FALSE)
  expect_match(drawn_text(plot(graph_test("[Agriculture][Infant.Mortality]", swiss))),
               "No one pair fails", all = FALSE)
})

test_that("a curve is not taken for a missing arc, and nor are a unit's rows", {
  withr::local_seed(1)
  x <- data.frame(b = rnorm(1000))
  x <- transform(x, a = b^2 + rnorm(1000), c = b^2 + rnorm(1000))
  expect_lt(graph_test("[b][a|b][c|b]", x, "local")$p.value, 1e-10)
  result <- graph_test("[b][a|b][c|b]", x)
  expect_gt(result$p.value, 0.01)
  expect_match(printed(result), "does not show that it is right.*robust test ran because")
  unit <- gl(30, 20)
  panel <- data.frame(matrix(rnorm(30 * 6), 30)[unit, ] + rnorm(3600, sd = 0.3), unit)
  empty <- paste0("[X", 1:6, "]", collapse = "")
  expect_lt(graph_test(empty, panel, independent = TRUE)$p.value, 1e-6)
  expect_gt(graph_test(empty, panel, id = ~unit)$p.value, 0.01)
  expect_gt(graph_test(empty, panel)$p.value, 0.01)
})

test_that("a table of counts is its rows, and columns outside the graph are ignored", {
  graph <- "[Class][Sex][Survived|Class:Sex]"
  counts <- as.data.frame(Titanic)
  rows <- counts[rep(1:32, counts$Freq), ]
  expected <- graph_test(graph, rows, "robust", independent = TRUE)$pairs
  expect_equal(graph_test(graph, Titanic, "robust")$pairs, expected)
  expect_equal(graph_test(graph, counts, weights = ~Freq)$pairs, expected)
})

test_that("a graph that implies nothing says so", {
  instrument <- data.frame(c("X1", "X2", "X2"), c("->", "->", "<->"), c("X2", "X3", "X3"))
  for (graph in list("[X1][X2|X1]", instrument)) {
    result <- graph_test(graph, rows)
    expect_equal(c(result$p.value, nrow(result$pairs)), c(1, 0))
    expect_match(printed(result), "implies no independence")
  }
})

test_that("what cannot be tested is refused, with the remedy", {
  graph <- "[u][X1|u][X2|u][X3|X2]"
  expect_refusal(graph_test(graph, rows), "columns", "`unmeasured`", "u")
  expect_equal(graph_test(graph, rows, unmeasured = "u")$pairs$given, "X2")
  expect_refusal(graph_test(graph, rows, "exact", unmeasured = "u"), "argument",
                 "every node measured")
  expect_refusal(graph_test(graph, rows, unmeasured = "v"), "argument", "some of")
  expect_refusal(graph_test("[X1|X3][X2|X1][X3|X2]", rows), "cycle")
  expect_refusal(graph_test(arcs, rows, covariates = ~X1), "argument", "node of the graph", "X1")
  expect_refusal(graph_test(best_network(rows, lags = 1), rows), "argument", "lags")
  square <- data.frame(from = paste0("X", 1:4), to = paste0("X", c(2:4, 1)), directed = FALSE)
  expect_refusal(graph_test(square, rows), "arcs", "No directed graph")
})

test_that("a constant column is left out, with its arcs", {
  expect_message(found <- graph_test("[X1][k|X1][X2|k]", cbind(rows, k = 1), "local"), "constant")
  expect_equal(found$p.value, cor.test(rows$X1, rows$X2)$p.value)
})

test_that("a graph that passes only because its rows count as fewer is called inconclusive", {
  result <- graph_test("[dose][len]", ToothGrowth)
  expect_equal(result$if.independent,
               graph_test("[dose][len]", ToothGrowth, independent = TRUE)$p.value)
  expect_match(printed(result), "Inconclusive.*`independent = TRUE`")
})

test_that("the order of the columns changes nothing, and a node may not stand twice", {
  expect_equal(graph_test(truth, rows[8:1], "local")$p.value,
               graph_test(truth, rows, "local")$p.value)
  expect_refusal(graph_test(truth, cbind(rows, X1 = 1)), "columns", "several", "X1")
  expect_refusal(graph_test(truth, rows, "robust", covariates = rows["X2"]), "argument", NULL, "X2")
})

test_that("a refusal calls the data by the name of their argument", {
  for (call in list(graph_test, as_network)) {
    expect_refusal(call(truth, data = rows, covariates = ~age), "covariates", "`data` lacks")
    expect_refusal(call(truth, data = rows, id = ~unit), "id", "`data` lacks")
    expect_refusal(call(truth, data = rows, n = 50), "covariance", "`data` is not square")
    expect_refusal(call(truth, data = cov(rows)), "covariance", "`data` is square")
    expect_refusal(call("[Sex][Age]", data = Titanic, weights = ~n), "weights", "`data` is a table")
  }
  expect_refusal(best_network(rows, covariates = ~age), "covariates", "`x` lacks")
})
