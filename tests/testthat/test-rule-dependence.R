searches <- list(best_network, sparsity_profile, function(...) arc_stability(..., replicates = 5))

test_that("every search discounts a series and units, unless told that rows are independent", {
  skip_on_cran()
  withr::local_seed(1)
  for (x in list(series_rows(), panel_rows()[-1], as_factors(series_rows()))) {
    for (search in searches) {
      expect_message(search(x), "`independent = TRUE`.*`id`.*`lags`",
                     class = "bnsparsity_message_dependent")
      expect_silent(search(x, independent = TRUE))
    }
  }
  expect_match(assess_sparsity(x, independent = TRUE)$search.code, "independent = TRUE")
})

test_that("sorted tables, counts and independent rows are not discounted", {
  skip_on_cran()
  withr::local_seed(1)
  x <- as.data.frame(chain(2000, 5))
  counts <- as.data.frame(Titanic)
  written_out <- counts[rep(seq_len(32), counts$Freq), 1:4]
  for (rows in list(x, x[order(x$v3), ], iris, ToothGrowth, Titanic, written_out)) {
    for (search in searches) {
      expect_silent(search(rows))
    }
  }
})

test_that("unrelated series, of numbers or of factors, get few arcs", {
  skip_on_cran()
  withr::local_seed(1)
  arcs <- function(form, independent = FALSE) {
    search <- function() best_network(form(series_rows(300, 6)), independent = independent)
    mean(replicate(15, nrow(suppressMessages(search())$arcs)))
  }
  for (form in list(identity, as_factors)) {
    expect_lt(arcs(form), 0.4)
    expect_gt(arcs(form, independent = TRUE), 1.5)
  }
})

test_that("repeated rows change no network, and stay in a fit", {
  x <- seeded(as.data.frame(network_rows(80, 6, 2)))
  expect_message(twice <- best_network(rbind(x, x)), "80 repeated rows")
  expect_equal(twice$arcs, best_network(x)$arcs)
  expect_equal(as_network(twice, data = rbind(x, x))$n, 160)
})

test_that("batches that stand together are not discounted once a hidden cause accounts for them", {
  skip_on_cran()
  x <- seeded(data.frame(chain(400, 14, 0.5) + 2 * rep(0:1, each = 200), z = rnorm(400)))
  x$v1 <- ordered(findInterval(x$v1, 0:2))
  expect_message(best_network(x), class = "bnsparsity_message_dependent")
  for (search in searches) {
    expect_silent(seeded(search(x, hidden = 1, covariates = ~z)))
  }
  expect_message(seeded(best_network(series_rows(300, 10), hidden = 1)),
                 class = "bnsparsity_message_dependent")
})

test_that("the scores of autocorrelation are standard normal, with gaps and heavy tails", {
  withr::local_seed(1)
  x <- matrix(rt(300 * 2000, 3), 300)
  x[runif(length(x)) < 0.2] <- NA
  expect_equal(apply(lag_scores(x, steps = 1:2), 2, sd), c(1, 1), tolerance = 0.06)
})

test_that("a dynamic network warns of a trend, a season and too few lags, and not once mended", {
  skip_on_cran()
  withr::local_seed(1)
  n <- 400
  x <- series_rows(n, 3, 0.5)
  warns <- function(rows, ...) {
    for (search in searches) {
      found <- expect_warning(search(rows, ...), "more `lags`",
                              class = "bnsparsity_warning_dependent")
      expect_equal(found$columns, "X1")
    }
  }
  expect_silent(best_network(x, lags = 1))
  trend <- transform(x, X1 = rnorm(n) + seq_len(n) / 40)
  warns(trend, lags = 1)
  expect_silent(best_network(trend, lags = 1, covariates = seq_len(n)))
  month <- gl(12, 1, n)
  seasonal <- transform(x, X1 = X1 + 4 * (month == 12))
  warns(seasonal, lags = 1)
  expect_silent(best_network(seasonal, lags = 1, covariates = month))
  second <- transform(x, X1 = c(arima.sim(list(ar = c(0.2, 0.6)), n)))
  warns(second, lags = 1)
  expect_silent(best_network(second, lags = 2))
})

test_that("a shared trend, and a panel of two waves, draw a warning", {
  withr::local_seed(1)
  for (i in 1:5) {
    x <- replicate(3, c(arima.sim(list(ar = 0.5), 200)) + 1:200 / 25)
    expect_warning(best_network(x, lags = 1), "trend", class = "bnsparsity_warning_dependent")
  }
  panel <- matrix(rnorm(3000), 1000) + rep(rnorm(500), each = 2)
  expect_warning(best_network(panel, id = rep(1:500, each = 2), lags = 1), "only 2 rows each")
  panel <- replicate(3, c(replicate(1000, arima.sim(list(ar = 0.5), 4)))) + rep(rnorm(1000),
                                                                                each = 4)
  expect_warning(best_network(panel, id = rep(1:1000, each = 4), lags = 1), "own level")
})
