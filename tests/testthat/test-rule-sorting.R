test_that("a table that is sorted by its own columns gets the verdict of its shuffled rows", {
  for (x in list(iris, ToothGrowth, CO2[-1])) {
    result <- assess_sparsity(x)
    expect_equal(c(result$verdict, flagged(result)), "refuted")
    expect_equal(result$p.value, assess_sparsity(x, independent = TRUE)$p.value)
  }
  expect_equal(assess_sparsity(ToothGrowth)$sorted.by, c("supp", "dose"))
  expect_match(printed(summary(assess_sparsity(iris))), "sorted by `Species`")
})

test_that("keys of every kind are found, in either order, and among the covariates", {
  withr::local_seed(1)
  keys_of <- function(x, ...) {
    diagnose(suppressMessages(read_data(x, parents_needs("auto"), ...)), FALSE)$sorted_by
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
    table <- suppressWarnings(read_data(x, parents_needs("auto")))
    !is.null(diagnose(table, FALSE)$serial)
  })
  expect_true(all(is_series))
  differenced <- data.frame(g = gl(2, 150), diff(chain(301, 4)))
  expect_true("dependent rows" %in% flagged(assess_sparsity(differenced)))
  trend <- cbind(month = cumsum(rep(c(31, 28, 31, 30), 15)), y = 1:60 + rnorm(60), z = rnorm(60))
  expect_true("dependent rows" %in% flagged(assess_sparsity(trend)))
})
