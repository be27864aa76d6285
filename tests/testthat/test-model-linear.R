# y depends on x and on the factor g. Whether x is missing depends only on y.
missing_by_outcome <- function(n, share = 0.8) {
  g <- factor(sample(3, n, TRUE))
  x <- rnorm(n)
  y <- x + c(0, 0.5, -1)[g] + rnorm(n)
  data.frame(x = replace(x, y > 0 & runif(n) < share, NA), g, y)
}

test_that("with gaps, the estimates and their errors are those of lavaan's full information", {
  skip_if_not_installed("lavaan")
  withr::local_seed(1)
  x <- missing_by_outcome(1000)[c("x", "y")]
  x$z <- replace(x$y + rnorm(1000), runif(1000) < 0.3, NA)
  x$w <- rnorm(1000) + 0.5 * x$y
  arcs <- t(combn(c("w", "x", "y", "z"), 2))
  terms <- network_terms(as_network(arcs, data = x, na.action = na.pass))
  fit <- lavaan::sem("x ~ w; y ~ w + x; z ~ w + x + y", x, missing = "fiml", fixed.x = FALSE)
  theirs <- lavaan::parameterEstimates(fit)
  theirs <- theirs[match(paste(terms$node, sub("(Intercept)", "", terms$term, fixed = TRUE)),
                         ifelse(theirs$op == "~~", NA, paste(theirs$lhs, theirs$rhs))), ]
  expect_lt(max(abs(terms$estimate - theirs$est) / theirs$se), 0.05)
  expect_lt(max(abs(terms$std.error / theirs$se - 1)), 0.05)
})

test_that("gaps that follow a child bias no term, and 95% intervals cover them", {
  skip_on_cran()
  withr::local_seed(1)
  truth <- c("x ~ (Intercept)" = 0, "y ~ (Intercept)" = 0, "y ~ x" = 1, "y ~ g2" = 0.5,
             "y ~ g3" = -1)
  ends <- replicate(150, {
    network <- as_network(cbind(c("x", "g"), "y"), data = missing_by_outcome(400),
                          na.action = na.pass, independent = TRUE)
    confint(network, names(truth))
  })
  expect_lt(max(abs(rowMeans(ends) - truth)), 0.03)
  covered <- mean(ends[, 1, ] < truth & truth < ends[, 2, ])
  expect_true(covered > 0.92 && covered < 0.98)
})

test_that("a search, its arcs and a refit all have the one slope", {
  withr::local_seed(1)
  x <- data.frame(missing_by_outcome(4000)[c("x", "y")], age = rnorm(4000), coin = gl(2, 1, 4000))
  search <- function(x, ...) best_network(x, whitelist = c("x", "y"), na.action = na.pass, ...)
  networks <- list(search(x[1:2]), search(x[1:3], covariates = ~age), search(x))
  refits <- lapply(networks, as_network, data = x, na.action = na.pass)
  slopes <- vapply(c(networks, refits), function(network) coef(network)[["y ~ x"]], 0)
  expect_equal(c(slopes, networks[[2]]$arcs$weight), rep(slopes[[1]], 7), tolerance = 0.005)
  expect_equal(slopes[[1]], 1, tolerance = 0.06)
})

test_that("a level that never has its child gets a huge interval, and no NaN", {
  x <- seeded(data.frame(g = gl(3, 50), y = rnorm(150), z = rnorm(150)))
  x$y[x$g == 3] <- NA
  expect_warning(network <- as_network(c("g", "y"), data = x, na.action = na.pass),
                 "some term of `y`", class = "bnsparsity_warning_uninformed")
  widths <- apply(confint(network, "y"), 1, diff)
  expect_true(all(widths[1:2] < 1) && widths[[3]] > 100)
})

test_that("a factor's gaps that follow its child do not bias its effect, even for a rare level", {
  skip_on_cran()
  withr::local_seed(1)
  for (shares in list(c(0.9, 0.1), c(0.5, 0.5), c(0.7, 0.1, 0.2))) {
    x <- data.frame(f = factor(sample(seq_along(shares), 8000, TRUE, shares)),
                    g = factor(runif(8000) < 0.2), x = rnorm(8000))
    x$y <- c(0, 2, -1)[x$f] + 1.5 * (x$g == TRUE) + x$x + rnorm(8000)
    expected <- coef(lm(y ~ f + g + x, x))
    is_high <- x$y > quantile(x$y, 0.6)
    x[1:3] <- lapply(x[1:3], function(column) replace(column, is_high & runif(8000) < 0.5, NA))
    network <- as_network(cbind(c("f", "g", "x"), "y"), data = x, na.action = na.pass)
    expect_lt(max(abs(coef(network)[paste("y ~", names(expected))] - expected)), 0.1)
  }
})
