test_that("the deviance is the likelihood ratio against the saturated model", {
  x <- as.matrix(mtcars)
  saturated <- -32 / 2 * (11 * log(2 * pi * exp(1)) + log(det(cov(x) * 31 / 32)))
  deviance <- 2 * (saturated - as.numeric(logLik(chow_liu(x))))
  expect_equal(exact_tree_test(x)$statistic, c(deviance = deviance))
  expect_equal(tree_test(x, "permutation", independent = TRUE)$statistic, c(deviance = deviance))
})

test_that("with three variables, the exact test is the t test of the missing edge", {
  for (x in list(swiss[1:3], trees, swiss[1:5, 4:6])) {
    edges <- as.data.frame(chow_liu(x))
    ends <- names(which(table(c(edges$from, edges$to)) == 1))
    fit <- summary(lm(reformulate(".", ends[[1]]), x))
    expect_equal(exact_tree_test(x)$p.value / fit$coefficients[ends[[2]], 4], 1)
  }
})

test_that("with four variables, the exact tail is near the convolution's", {
  for (x in list(swiss[1:8, 1:4], swiss[1:4], iris[1:4])) {
    n <- nrow(x)
    d <- exact_tree_test(x)$statistic[[1]] / n
    # The second term, -log Beta((n - 4) / 2, 1), is exponential.
    rate <- (n - 4) / 2
    density <- function(u) rate * exp(-rate * u) * pbeta(exp(u - d), (n - 3) / 2, 0.5)
    expected <- integrate(density, 0, d, abs.tol = 0)$value + exp(-rate * d)
    expect_equal(exact_tree_test(x)$p.value / expected, 1, tolerance = 0.05)
  }
})

expect_reference <- function(x, deviance, p_exact, r, p_local) {
  exact <- exact_tree_test(x)
  local <- tree_test(x, "local", independent = TRUE)
  found <- c(exact$statistic, local$statistic, local$p.value)
  testthat::expect_lt(max(abs(found / c(deviance, r, p_local) - 1)), 1e-6)
  testthat::expect_equal(signif(exact$p.value, 3) / p_exact, 1)
  testthat::expect_lt(seeded(tree_test(x, "permutation", independent = TRUE))$p.value, 0.01)
}

test_that("swiss gives the reference values", {
  expect_reference(swiss, 41.25705, 5.09e-5, 0.4039826, 0.05364308)
})

test_that("the real psoriasis data give the reference values", {
  skin <- real_halves()
  expect_reference(skin$nonlesion, 343.0377, 7.34e-4, 0.3477468, 1)
  expect_reference(skin$lesion, 450.8015, 7.95e-11, 0.3360043, 1)
})

test_that("the local test and the tree run on 706 real genes", {
  genes <- real_halves("gse13355_706_genes.csv")$lesion
  expect_equal(tree_test(genes, "local", independent = TRUE)$statistic,
               tree_test(cor(genes), "local", n = 58)$statistic)
  expect_equal(nrow(as.data.frame(chow_liu(genes))), 705)
  expect_refusal(tree_test(genes, "exact"), "too_few_rows", "no `method`")
})

test_that("the local test follows its definition, and its witness has that evidence", {
  skip_if_not_installed("igraph")
  withr::local_seed(1)
  for (p in c(3, 5, 9, 18)) {
    x <- network_rows(25, p, 3)
    r <- cor(x)
    partial <- function(a, b, c) abs(cov2cor(solve(r[c(a, b, c), c(a, b, c)]))[1, 2])
    pairs <- t(combn(p, 2))
    s <- matrix(0, p, p)
    s[pairs] <- s[pairs[, 2:1]] <- apply(pairs, 1, function(ab) {
      min(sapply(seq_len(p)[-ab], partial, a = ab[1], b = ab[2]))
    })
    tree <- igraph::mst(igraph::graph_from_edgelist(pairs, directed = FALSE), weights = -s[pairs])
    evidence <- function(path) {
      k <- length(path)
      if (k == 2) 0 else min(s[cbind(path[-1], path[-k])], partial(path[1], path[k], path[2]),
                             partial(path[1], path[k], path[k - 1]))
    }
    largest <- max(apply(pairs, 1, function(ab) {
      evidence(as.integer(igraph::shortest_paths(tree, ab[1], ab[2])$vpath[[1]]))
    }))
    expect_equal(tree_test(x, "local")$statistic, c(r = largest))
    result <- tree_test(r, "local", n = 500, level = 0.999)
    expected <- (p - 1) * (p - 2) * pt(-largest * sqrt(497 / (1 - largest^2)), 497)
    expect_equal(result$p.value / expected, 1)
    expect_equal(evidence(match(result$witness$path, colnames(x))), largest)
  }
})

test_that("a witness is given and printed only on rejecting", {
  expect_null(tree_test(swiss, "local")$witness)
  expect_false(grepl("Witness", printed(tree_test(swiss, "local"))))
  result <- tree_test(swiss, "local", level = 0.1)
  expect_match(printed(result), paste(result$witness$path, collapse = " - "), fixed = TRUE)
  expect_equal(result$witness$pair, result$witness$path[c(1, length(result$witness$path))])
})

test_that("the tests hold their level and have power", {
  skip_on_cran()
  withr::local_seed(1)
  rejects <- function(count, ..., method = "exact") {
    arguments <- list(...)
    p_value <- function() tree_test(do.call(network_rows, arguments), method, B = 99)$p.value
    suppressMessages(replicate(count, p_value() <= 0.05))
  }
  expect_lte(mean(rejects(500, 30, 20)), 0.05)
  expect_gte(mean(rejects(200, 30, 20, 4)), 0.95)
  expect_level(rejects(400, 100, 20, 1, function(n) rt(n, 2), method = "permutation"))
  expect_level(rejects(100, 40, 60, method = "local"))
  expect_gte(mean(rejects(20, 100, 200, 4, method = "local")), 0.9)
})

test_that("when the fitted tree is the true one, exact p-values are uniform", {
  skip_on_cran()
  withr::local_seed(1)
  root <- chol(0.8^abs(outer(1:6, 1:6, "-")))
  p <- replicate(1000, exact_tree_test(matrix(rnorm(2400), 400) %*% root)$p.value)
  expect_gt(ks.test(p, "punif")$p.value, 0.001)
})

test_that("two variables are a tree, and a far tail is not zero", {
  for (method in c("exact", "permutation", "local")) {
    expect_equal(tree_test(cars, method)$p.value, 1)
  }
  far <- tree_test(cor(mtcars), "exact", n = 1e5)
  expect_lt(parents_test(cor(mtcars), 2, n = 1e5)$log.p.value, -700)
  expect_gt(far$p.value, 0)
  expect_equal(far$log.p.value, pchisq(far$statistic[[1]], 45, lower.tail = FALSE, log.p = TRUE),
               tolerance = 1e-3)
})
