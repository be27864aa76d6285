test_that("a table that is sorted by its own columns gets the verdict of its shuffled rows", {
  for (x in list(iris, ToothGrowth, CO2[-1])) {
    result <- seeded(assess_sparsity(x))
    expect_equal(c(result$verdict, intersect(flagged(result), row_checks)), "refuted")
    expect_equal(result$p.value, seeded(assess_sparsity(x, independent = TRUE))$p.value)
  }
  expect_equal(assess_sparsity(ToothGrowth)$sorted.by, c("supp", "dose"))
  expect_match(printed(summary(assess_sparsity(iris))), "sorted by `Species`")
})

test_that("keys of every kind are found, in either order, and among the covariates", {
  withr::local_seed(1)
  keys_of <- function(x, ...) {
    diagnose(suppressMessages(table_of(x, parents_needs("auto"), ...)), FALSE)$sorted_by
  }
  x <- as.data.frame(chain(400, 4))
  x$g <- cut(x$v1 + rnorm(400), 3)
  expect_equal(keys_of(x[order(-x$v2), ]), "v2")
  expect_equal(keys_of(x[order(c(2, 3, 1)[x$g], x$v3), ]), c("g", "v3"))
  expect_equal(keys_of(x[order(x$g, x$v3), ], covariates = ~g), c("g", "v3"))
  x$g[1:40] <- x$v4[30:60] <- NA
  expect_equal(keys_of(x[order(x$g), ], na.action = na.pass), "g")
  expect_null(keys_of(x, na.action = na.pass))
})

test_that("a series with a column for the time is still a series, and so is one that alternates", {
  withr::local_seed(1)
  is_series <- replicate(30, {
    x <- cbind(time = sort(runif(150)), apply(chain(150, 5), 2, stats::filter, 0.5, "recursive"))
    table <- suppressWarnings(table_of(x, parents_needs("auto")))
    !is.null(diagnose(table, FALSE)$table$discounts)
  })
  expect_true(all(is_series))
  differenced <- data.frame(g = gl(2, 150), diff(chain(301, 4)))
  expect_true("dependent rows" %in% flagged(assess_sparsity(differenced)))
  trend <- cbind(month = cumsum(rep(c(31, 28, 31, 30), 15)), y = 1:60 + rnorm(60), z = rnorm(60))
  expect_true("dependent rows" %in% flagged(assess_sparsity(trend)))
})

test_that("subjects that are sorted by their age are not taken for independent rows", {
  skip_on_cran()
  withr::local_seed(1)
  refutes <- replicate(20, {
    subject <- rep(1:30, each = 8)
    x <- data.frame(age = sort(runif(30))[subject], 3 * chain(30, 8)[subject, ] + chain(240, 8))
    table <- table_of(x, parents_needs("auto"))
    found <- examine(table, FALSE)
    expect_gt(found$table$discounts$mean, 3)
    judge_tree(found, 0.05, 99)$verdict == "refuted"
  })
  expect_level(refutes)
})

test_that("a few rows out of place leave a key, and a count that starts again is none", {
  x <- seeded(as.data.frame(chain(300, 4)))
  x <- x[order(x$v2), ]
  x[c(20, 150, 260), ] <- x[c(150, 260, 20), ]
  expect_equal(diagnose(table_of(x, parents_needs("auto")), FALSE)$sorted_by, "v2")
  expect_false(is_nearly_sorted(rep(1:30, 10), rep(1L, 300)))
})

test_that("mild dependence beyond the keys costs what Bartlett's formula says, and no more", {
  withr::local_seed(1)
  group <- gl(3, 1000)
  x <- 3 * as.integer(group) + replicate(3, c(arima.sim(list(ar = 0.3), 3000)))
  pairs <- diagnose(table_of(data.frame(x, group), parents_needs("auto")),
                    FALSE)$table$discounts$pairs
  expect_equal(pairs[1, 2:3], rep(1.09 / 0.91, 2), tolerance = 0.1)
  expect_equal(pairs[4, 1:3], rep(1.3 / 0.7, 3), tolerance = 0.15)
})

test_that("a gap in a key, wherever it falls, leaves the table sorted", {
  for (row in c(1, 11, 30, 31, 60)) {
    x <- ToothGrowth
    x$supp[[row]] <- NA
    x$dose[[row %% 60 + 1]] <- NA
    found <- diagnose(table_of(x, parents_needs("auto"), na.action = na.pass), FALSE)
    expect_equal(found$sorted_by, c("supp", "dose"))
  }
})

test_that("subjects with no id get Moulton's discount, which Bartlett's formula falls short of", {
  withr::local_seed(1)
  subject <- rep(1:600, each = 5)
  x <- data.frame(0.6 * matrix(rnorm(3600), 600)[subject, ] + 0.8 * matrix(rnorm(18000), 3000))
  discounts_of <- function(x) diagnose(table_of(x, parents_needs("auto")), FALSE)$table$discounts
  moulton <- 1 + 4 * 0.36^2
  expect_equal(discounts_of(x)$mean, moulton, tolerance = 0.08)
  with_coin <- data.frame(x, coin = sample(gl(2, 1500)))
  expect_equal(discounts_of(with_coin)$numbers$mean, moulton, tolerance = 0.08)
})

test_that("fitting many small cells hides no series, and makes none of independent rows", {
  skip_on_cran()
  withr::local_seed(1)
  is_flagged <- function(rho) {
    x <- data.frame(cell = gl(12, 5), apply(chain(60, 6), 2, stats::filter, rho, "recursive"))
    !is.null(diagnose(suppressMessages(table_of(x, parents_needs("auto"))), FALSE)$table$discounts)
  }
  expect_gte(mean(replicate(30, is_flagged(0.6))), 0.9)
  expect_lte(mean(replicate(30, is_flagged(0))), 0.1)
})
