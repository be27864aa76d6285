daily <- seeded({
  a <- c(arima.sim(list(ar = 0.7), 400))
  data.frame(day = 1:400, a, b = c(0, a[-400]) + rnorm(400))
})
search <- function(x, ...) seeded(best_network(x, lags = 1, ...))
plain <- search(daily[-1])

test_that("`time` gives the same network in any order, for numbers and for dates", {
  months <- seq(as.Date("1990-02-01"), by = "month", length.out = 400)
  clocks <- list(
    daily$day, round(1990 + daily$day / 12, 3), as.Date("2020-01-01") + 7 * daily$day, months,
    months - 1,
    seq(as.POSIXct("2020-01-01 09:00", "Europe/London"), by = "DSTday", length.out = 400),
    as.POSIXct("2020-03-20", "Europe/London") + 3600 * daily$day
  )
  for (clock in clocks) {
    x <- replace(daily, "day", list(clock))
    network <- expect_silent(search(x[seeded(sample(400)), ], time = ~day))
    expect_equal(network$arcs, plain$arcs)
    found <- predict(network, x[397:1, ], n.ahead = 3)
    expect_equal(found$day, clock[398:400], tolerance = 1e-6)
    expect_equal(found[-1], predict(plain, daily[1:397, -1], n.ahead = 3))
  }
})

test_that("skipped steps are gaps, in the fit and in a forecast", {
  kept <- seeded(sort(c(1, 400, sample(2:399, 280))))
  holed <- daily[-1]
  holed[-kept, ] <- NA
  expect_message(network <- search(daily[kept, ], time = ~day, na.action = na.omit), "skipped step")
  expect_equal(network$arcs, suppressMessages(search(holed, na.action = na.omit))$arcs)
  expect_equal(search(daily[kept, ], time = ~day, na.action = na.pass)$arcs, network$arcs,
               tolerance = 0.05)
  expected <- suppressMessages(predict(network, holed, "b"))
  expect_equal(predict(network, daily[rev(kept), ], "b"), expected[rev(kept)])
  expect_equal(fitted(network, daily[400:1, ]), fitted(network, daily)[400:1, ])
})

test_that("every function with `lags` takes it, and a refit keeps it", {
  reversed <- daily[400:1, ]
  network <- search(reversed, time = ~day)
  expect_equal(as_network(network, data = reversed)$arcs, plain$arcs)
  expect_refusal(as_network(network, data = reversed[-1]), "time", NULL, "day")
  expect_equal(bnlearn_data(reversed, lags = 1, time = ~day), bnlearn_data(daily[-1], lags = 1))
  expect_equal(seeded(sparsity_profile(reversed, lags = 1, time = ~day))$limits,
               seeded(sparsity_profile(daily[-1], lags = 1))$limits)
  expect_equal(seeded(arc_stability(reversed, lags = 1, time = ~day, replicates = 5))$strength,
               seeded(arc_stability(daily[-1], lags = 1, replicates = 5))$strength)
})

test_that("each unit has its own times", {
  x <- data.frame(unit = rep(1:20, each = 20), daily)
  expected <- search(x[-2], id = ~unit)
  x$day <- rep(1:20, 20) + 3 * x$unit
  expect_equal(search(x[seeded(sample(400)), ], id = ~unit, time = ~day)$arcs, expected$arcs)
})

test_that("repeated, irregular, missing or textual times are refused by name", {
  with_days <- function(day) search(replace(daily, "day", list(day)), time = ~day)
  expect_refusal(with_days(c(1:399, 7)), "time", "repeats, as at 7", "day")
  expect_refusal(with_days(c(1:399, 400.5)), "time", "from 399 to 400.5", "day")
  expect_refusal(with_days(c(1:399, NA)), "time", "missing in 1 row", "day")
  expect_refusal(with_days(paste0("w", 1:400)), "time", "numbers or dates", "day")
  expect_refusal(best_network(daily, time = ~day), "argument", "lags")
  expect_refusal(search(daily, time = daily$day), "argument", "formula")
})

test_that("without it, a column that looks like a time puts the rows in order, or is refused", {
  expect_message(network <- search(daily[400:1, ]), "`day` \\(sorts the rows in time\\)")
  expect_equal(network$arcs, search(daily, time = ~day)$arcs)
  expect_equal(unordered_time(daily[-c(5, 9), ], rep(1, 398)), "day")
  waves <- data.frame(wave = sort(paste0("w", 1:12)))
  expect_refusal(unordered_time(waves, rep(1, 12)), "time", "not in its order")
  expect_null(unordered_time(daily, rep(1, 400)))
  expect_null(unordered_time(seeded(data.frame(time = rexp(99), month = 1:99 %% 12)), rep(1, 99)))
})

test_that("a year and a month are checked together, and are refused if they are run together", {
  x <- data.frame(year = rep(1990:1999, each = 12), month = month.abb)
  check <- function(x) unordered_time(x, rep(1, nrow(x)))
  expect_null(check(x))
  expect_refusal(check(x[order(x$month), ]), "time", "`year` and `month` look like a time")
  expect_refusal(check(x[-50, ]), "time", "uneven")
  expect_refusal(checked_times(100 * x$year + 1:12, "when"), "time", "run together", "when")
})

test_that("a time of day does not reorder the rows", {
  expect_error(best_network(beaver1, lags = 1), "looks like a time",
               class = "bnsparsity_error_time")
})

test_that("working days, the 28th, the 30th, wall-clock times and durations are even steps", {
  days <- as.Date("2020-01-01") + 0:600
  months <- seq(as.Date("1990-01-01"), by = "month", length.out = 401)
  clocks <- list(
    days[!as.POSIXlt(days)$wday %in% c(0, 6)][1:400], months[1:400] + 27,
    pmin(months[1:400] + 29, months[-1] - 1), as.difftime(5 * daily$day, units = "mins"),
    as.POSIXct(paste(rep(days[1:200], each = 2), c("08:00", "20:00")), "Europe/London")
  )
  for (clock in clocks) {
    x <- replace(daily, "day", list(clock))
    network <- expect_silent(search(x, time = ~day))
    expect_equal(network$arcs, plain$arcs)
    expect_equal(predict(network, x[1:170, ], n.ahead = 30)$day, clock[171:200])
  }
})
