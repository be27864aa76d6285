lagged_table <- function(x, ...) {
  table <- table_of(x, needs(categories = TRUE, incomplete = TRUE, least_rows = 4), ...)
  list2DF(stats::setNames(lapply(seq_len(table$p), labelled_column, table = table), table$names))
}

arrows_of <- function(arcs) {
  sort(paste(arcs$from, arcs$to))
}

test_that("earlier values are those of embed(), under plain names", {
  x <- seeded(series_rows(30, 2))
  found <- lagged_table(x, lags = 2)
  expect_equal(names(found), c("X1", "X2", "X1_lag1", "X2_lag1", "X1_lag2", "X2_lag2"))
  expect_equal(unname(as.matrix(found)), embed(as.matrix(x), 3))
  expect_equal(lagged_table(ts(x), lags = 2), found)
})

test_that("no lag crosses a unit, even if the units take turns, or skips a row with gaps", {
  x <- seeded(data.frame(unit = c("b", "a", "c"), series_rows(60, 2)))
  by_unit <- lapply(split(x[-1], x$unit), function(rows) embed(as.matrix(rows), 2))
  expect_equal(unname(as.matrix(lagged_table(x, id = ~unit, lags = 1))), do.call(rbind, by_unit))
  x[10, -1] <- NA
  expect_message(found <- lagged_table(x[-1], lags = 1, na.action = na.omit), "Dropped 2 rows")
  expect_equal(as.matrix(found), na.omit(embed(as.matrix(x[-1]), 2)), ignore_attr = TRUE)
  x$unit[[60]] <- "d"
  expect_message(lagged_table(x, id = ~unit, lags = 1, na.action = na.pass), "Dropped 1 unit")
})

test_that("independent series get their own past and nothing else, with factors and gaps too", {
  skip_on_cran()
  withr::local_seed(1)
  x <- series_rows(300, 8, 0.95)
  own <- paste0("X", 1:8, "_lag1 X", 1:8)
  network <- best_network(x, lags = 1)
  expect_equal(arrows_of(network$arcs), own)
  expect_true(all(as.data.frame(network)$directed))
  expect_equal(network$weights["X1_lag1", "X1"], coef(lm(x$X1[-1] ~ x$X1[-300]))[[2]])
  expect_equal(sparsity_profile(x, lags = 1)$estimate, 1)
  stability <- arc_stability(x, lags = 1, replicates = 30)
  expect_equal(arrows_of(stable_edges(stability, 0.5)), own)
  expect_equal(as_network(stability, data = x)$weights, network$weights)
  states <- data.frame(replicate(3, letters[1 + cumsum(runif(300) < 0.2) %% 3]))
  expect_equal(arrows_of(best_network(states, lags = 1)$arcs), own[1:3])
  x[1:3] <- states
  x[matrix(runif(2400) < 0.05, 300)] <- NA
  expect_equal(arrows_of(best_network(x, lags = 1, na.action = na.pass)$arcs), own)
})

test_that("arcs from the past and among the present are found in many short series", {
  withr::local_seed(1)
  x <- do.call(rbind, lapply(1:150, function(unit) {
    a <- c(arima.sim(list(ar = 0.6), 6))
    b <- 0.7 * a[-6] + rnorm(5)
    data.frame(unit, a = a[-1], b, c = 0.7 * b + rnorm(5))
  }))
  network <- best_network(x, id = ~unit, lags = 1)
  expect_equal(arrows_of(network$arcs), c("a_lag1 a", "a_lag1 b", "b c"))
  expect_refusal(as_network(network, data = x[names(x) != "unit"]), "id", "Pass `id` again")
  expect_equal(as_network(network, data = x)$weights, network$weights)
})

test_that("the time, and what is fixed within a unit, get no earlier values and no parents", {
  even <- subset(ChickWeight, Time < 21)
  network <- despite_related_rows(best_network(even, id = ~Chick, lags = 1))
  expect_equal(network$nodes, c("weight", "Time", "Diet", "weight_lag1"))
  expect_equal(unique(network$arcs$to), "weight")
  expect_match(printed(network), "`weight_lag1` is `weight` one row earlier.*`Diet` and `Time`")
  x <- seeded(cbind(series_rows(60, 2), year = 1950.5 + 1:60, season = gl(4, 1, 60)))
  expect_equal(best_network(x, lags = 1)$series$known, c("year", "season"))
})

test_that("lists and tiers name earlier values, which come first unless they are named", {
  withr::local_seed(1)
  x <- series_rows(200, 2)
  arrows <- function(...) arrows_of(despite_related_rows(best_network(x, lags = 1, ...))$arcs)
  expect_equal(arrows(tiers = list("X1", "X2")), c("X1_lag1 X1", "X2_lag1 X2"))
  expect_false("X1_lag1 X1" %in% arrows(tiers = list("X1", "X1_lag1")))
  expect_false("X1_lag1 X1" %in% arrows(blacklist = c("X1_lag1", "X1")))
  expect_true("X2_lag1 X1" %in% arrows(whitelist = c("X2_lag1", "X1")))
  expect_refusal(arrows(whitelist = c("X1", "X2_lag1")), "arcs", "no parents", "X2_lag1")
})

test_that("lags that cannot be taken are refused", {
  x <- seeded(series_rows(20, 2))
  for (lags in list(-1, 1.5, NA, "1", 1:2)) {
    expect_refusal(best_network(x, lags = lags), "argument", "`lags`")
  }
  expect_refusal(best_network(x, lags = 20), "too_few_rows", "fewer `lags`")
  expect_refusal(best_network(cbind(x, X1_lag1 = x$X2^2), lags = 1), "lags", "Rename", "X1_lag1")
  expect_refusal(best_network(cbind(x, once = c(1, rep(NA, 19))), lags = 1, na.action = na.pass),
                 "lags", "measured once", "once")
  expect_refusal(best_network(cbind(a = 1:20 + 0.5, b = 0:1), lags = 1), "lags", "nothing")
})

test_that("the plot keeps the past to the left of the present", {
  x <- seeded(series_rows(200, 3))
  for (result in list(best_network(x, lags = 2), arc_stability(x, lags = 1, replicates = 10))) {
    expect_true(all(c("Earlier", "Present", "X1_lag1") %in% drawn_text(plot(result))))
  }
  series <- list(lags = 2, lagged = "a", known = "time")
  expect_equal(node_ages(c("a", "a_lag2", "time", "a_lag1"), series), c(0, 2, 1, 1))
})

test_that("stock markets move together on the day, and hardly follow the day before", {
  returns <- diff(log(EuStockMarkets))
  edges <- summary(expect_silent(seeded(best_network(returns, lags = 1, transform = "none"))))
  is_past <- endsWith(edges$from, "_lag1")
  expect_equal(sum(!is_past), 6)
  expect_lt(max(edges$size[is_past], 0), 0.15)
})

test_that("bnlearn gets the earlier values and their blacklist, and fits the same weights", {
  skip_if_not_installed("bnlearn")
  x <- seeded(series_rows(300, 3))
  data <- bnlearn_data(x, lags = 1)
  network <- seeded(best_network(x, lags = 1))
  fit <- bnlearn::bn.fit(bnlearn::as.bn(network, data = data), data)
  expect_equal(fit$X2$coefficients[["X2_lag1"]], network$weights["X2_lag1", "X2"])
  searched <- bnlearn::tabu(data, blacklist = attr(data, "blacklist"))
  expect_false(any(endsWith(searched$arcs[, "to"], "_lag1")))
})

test_that("a curve in one pair of short series costs the other columns no arcs", {
  withr::local_seed(1)
  means <- matrix(rnorm(800), 100)
  step <- function(x, time) means + 0.4 * x + 0.3 * x[, c(8, 1:7)] + rnorm(800)
  steps <- tail(Reduce(step, 1:40, means, accumulate = TRUE), 5)
  x <- data.frame(unit = 1:100, do.call(rbind, steps), a = rnorm(500))
  x$b <- x$a^2 + rnorm(500)
  arcs <- function(transform) {
    edge_keys(suppressWarnings(best_network(x, id = ~unit, lags = 1, transform = transform))$arcs)
  }
  expect_true("a b" %in% arcs("auto"))
  expect_lte(length(setdiff(arcs("none"), arcs("auto"))), 1)
})
