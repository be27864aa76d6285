robust_p <- function(x, k = 1, ...) parents_test(x, k, "robust", ...)$p.value

curved_tree <- function(n, curve, p = 5) {
  x <- matrix(rnorm(n * p), n)
  for (j in 2:p) {
    x[, j] <- x[, j] + curve(c(scale(x[, sample.int(j - 1, 1)])))
  }
  x
}

test_that("the evidence given one numeric parent is the stated formula", {
  x <- seeded(network_rows(90, 3, 2) + outer(rnorm(90), 1:3))
  scores <- qnorm(apply(x, 2, rank) / 91)
  evidence <- function(node, other, parents) {
    z <- scores[, parents]
    places <- 89 * (0:5) / 5 + 1
    knots <- (sort(z)[floor(places)] + sort(z)[ceiling(places)]) / 2
    e <- residuals(lm(scores[, c(node, other)] ~ splines::ns(z, knots = knots[2:5])))
    variance <- max(prod(colSums(e^2)), 90 * sum((e[, 1] * e[, 2])^2)) / 84
    -log(2 * pnorm(-abs(sum(e[, 1] * e[, 2])) / sqrt(variance)))
  }
  result <- parents_test(x, 1, "robust")
  expect_equal(result$statistic[[1]], peeled(3, 1, evidence))
  expect_equal(result$p.value, exp(-result$statistic[[1]]))
})

test_that("the evidence among factors is the stated formula", {
  x <- seeded(as.data.frame(network_rows(300, 3, 2) + outer(rnorm(300), 1:3) > 0))
  evidence <- function(node, other, parents) {
    sums <- sapply(split(x[c(node, other)], x[[parents]]), function(stratum) {
      e <- scale(stratum, scale = FALSE)
      m <- nrow(e)
      c(sum(e[, 1] * e[, 2]), prod(colSums(e^2)) / (m - 1), m / (m - 1) * sum((e[, 1] * e[, 2])^2))
    })
    tail <- function(s) 2 * pnorm(-abs(s[[1]]) / sqrt(max(s[2:3])))
    max(0, -log(2 * min(tail(rowSums(sums)), 2 * apply(sums, 2, tail))))
  }
  expected <- peeled(3, 1, evidence)
  expect_gt(expected, 0)
  expect_equal(parents_test(x, 1, "robust")$statistic[[1]], expected)
})

test_that("curves and jumps that fool the Gaussian test do not fool it", {
  skip_on_cran()
  withr::local_seed(1)
  for (curve in list(function(z) z + z^2 / 2, function(z) 2 * sign(z - 0.3))) {
    p <- replicate(60, {
      x <- curved_tree(1000, curve)
      c(exact_tree_test(x)$p.value, robust_p(x))
    })
    expect_gt(mean(p[1, ] <= 0.05), 0.5)
    expect_level(p[2, ] <= 0.05)
  }
})

test_that("a dependence that changes sign is found", {
  withr::local_seed(2)
  a <- rnorm(1000)
  b <- rnorm(1000)
  expect_lt(robust_p(data.frame(a, b, product = a * b + rnorm(1000))), 1e-6)
  agree <- xor(a * b > 0, runif(1000) < 0.1)
  expect_lt(robust_p(data.frame(a = a > 0, b = b > 0, agree)), 1e-6)
})

test_that("functions of other columns, and rare levels, do not inflate the level", {
  skip_on_cran()
  withr::local_seed(3)
  p <- replicate(60, suppressWarnings(classes = "bnsparsity_warning_collinear", {
    x <- rnorm(600)
    y <- exp(rnorm(600, sd = 0.2))
    rare <- factor(replace(sample(3, 600, TRUE), 1:2, 4:5), 1:8)
    c(
      robust_p(data.frame(x, square = x^2, twin = -x, band = cut(x, 4), high = x > 0.4, y = x + y)),
      robust_p(data.frame(x, y, total = x + y, ratio = (x + 9) / y^2, root = sqrt((x + 9) * y)), 2),
      robust_p(data.frame(rare, same = rare, first = 1:600 == 1, second = 1:600 <= 2, x))
    )
  }))
  apply(p <= 0.05, 1, expect_level)
})

test_that("every kind of column is read for what it is", {
  x <- seeded(network_rows(400, 4, 3))
  band <- findInterval(x[, 2], c(-1, 1))
  plain <- data.frame(a = factor(x[, 1] > 0), b = factor(band), c = round(x[, 3]), x[, 4])
  expected <- robust_p(plain)
  other <- data.frame(
    a = x[, 1] > 0, b = c("mid", "low", "high")[band + 1], c = ordered(round(x[, 3])), x[, 4]
  )
  expect_lt(expected, 1)
  expect_equal(robust_p(other), expected)
  other$b <- factor(other$b, c("unused", "high", "low", "mid"))
  expect_equal(robust_p(other[400:1, 4:1]), expected)
  other$b[7] <- NA
  expect_refusal(robust_p(other, na.action = na.fail), "missing", columns = "b")
  expect_equal(suppressMessages(robust_p(other, na.action = na.omit)), robust_p(other[-7, ]))
})

test_that("numbers that were read as text are refused", {
  cases <- list(
    "as.numeric" = c("1", "2", "3"), "na.strings" = c("1", "2", "n/a"),
    "read.csv2" = c("1,5", "2,5")
  )
  for (i in seq_along(cases)) {
    widened <- cbind(iris, extra = cases[[i]])
    expect_refusal(parents_test(widened), "type", names(cases)[[i]], "extra")
  }
  expect_message(result <- parents_test(cbind(iris, extra = "a")), "constant column `extra`")
  expect_equal(result$statistic, parents_test(iris)$statistic)
})

test_that("auto says why it is robust, and Gaussian methods point to it", {
  expect_match(printed(parents_test(iris)), "robust.*because `Species` is not numeric")
  curved <- seeded(curved_tree(500, function(z) 2 * sin(2 * z)))
  expect_match(printed(indegree_bound(curved, method = "direct")), "checks found .*curvature")
  for (test in list(function(x) tree_test(x, "permutation"), max_eigen_test,
                    function(x) parents_test(x, 1, "exact"))) {
    expect_refusal(test(iris), "type", "default tests take any column", "Species")
  }
})

test_that("bnlearn's discrete and mixed networks get their bounds", {
  skip_on_cran()
  bound <- function(name) indegree_bound(bnlearn_table(name), method = "direct")$bound
  expect_equal(sapply(c("learning.test", "asia", "alarm"), bound), c(2, 2, 3), ignore_attr = TRUE)
  # G has four parents, but one of them, A, is a function of another, D.
  mixed <- bnlearn_table("clgaussian.test")
  expect_identical(mixed$A == "b", mixed$D > 10)
  expect_equal(bound("clgaussian.test"), 3)
})

test_that("the bootstrap holds its level on curved trees, and has power in small samples", {
  skip_on_cran()
  withr::local_seed(4)
  rejects <- function(draw) replicate(150, tree_test(draw(), "bootstrap", B = 99)$p.value <= 0.05)
  expect_level(rejects(function() curved_tree(100, function(z) 2 * sin(2 * z))))
  expect_level(rejects(function() exp(network_rows(50, 6))))
  expect_gt(mean(rejects(function() exp(scale(network_rows(50, 10, 4))))), 0.5)
})

test_that("the bootstrap's statistic is the deviance of the normal scores", {
  scores <- qnorm(sapply(mtcars, rank) / 33)
  expect_equal(tree_test(mtcars, "bootstrap", B = 9, independent = TRUE)$statistic,
               exact_tree_test(scores)$statistic)
  expect_no_warning(tree_test(quakes[1:100, ], "bootstrap", B = 9))
  expect_warning(tree_test(quakes[1:101, ], "bootstrap", B = 9), class = "bnsparsity_warning_drift")
  logged <- cbind(cars, log = log(cars$dist))
  expect_refusal(tree_test(logged, "boot"), "ranks", NULL, c("dist", "log"))
  expect_refusal(tree_test(cov(cars), "bootstrap", n = 50), "rows_needed")
})
