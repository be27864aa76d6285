test_that("the column that `id` names leaves the table, whatever its type", {
  x <- seeded(panel_rows(120, 2))
  expected <- seeded(best_network(x[-1], id = x$unit))
  expect_equal(expected$nodes, paste0("v", 1:5))
  expect_match(expected$data.name, "in 120 units")
  expect_message(own <- seeded(best_network(x, id = x$unit)), "Left out `unit`")
  expect_equal(own$arcs, expected$arcs)
  for (labels in list(x$unit, sprintf("s%03d", x$unit), factor(sprintf("s%03d", x$unit)),
                      as.Date("2020-01-01") + x$unit)) {
    x$unit <- labels
    expect_equal(unlabelled(seeded(best_network(x, id = ~unit))), unlabelled(expected))
  }
})

test_that("no result depends on the order of the rows", {
  skip_on_cran()
  x <- seeded(panel_rows())
  x$v5 <- cut(x$v5, 3)
  x$v2[seq(1, 240, 9)] <- NA
  shuffled <- x[seeded(sample(240)), ]
  for (run in list(assess_sparsity, best_network, sparsity_profile, arc_stability)) {
    of <- function(rows) seeded(run(rows, id = ~unit, na.action = na.pass))
    expect_equal(of(shuffled), of(x))
  }
})

test_that("units and covariates follow their rows when some are dropped", {
  x <- seeded(cbind(panel_rows(), z = rnorm(240)))[240:1, ]
  x$v1[1:11] <- NA
  search <- function(rows, ...) seeded(best_network(rows, id = ~unit, covariates = ~z, ...))
  found <- suppressMessages(search(x, na.action = na.omit))
  expect_equal(found$arcs, search(x[-(1:11), ])$arcs)
  expect_equal(found$units, 29)
})

test_that("an `id` that cannot be used is refused", {
  x <- seeded(panel_rows())
  expect_refusal(best_network(x, id = ~subject), "id", "lacks", "subject")
  expect_refusal(best_network(x, id = v1 ~ unit), "id", "one-sided")
  expect_refusal(best_network(x, id = ~ unit + v1), "id", "interaction")
  expect_refusal(best_network(x, id = "unit"), "argument", "~ subject")
  expect_refusal(best_network(x[1:32, ], id = ~unit), "id", "4 units.*`covariates`")
  expect_refusal(sparsity_profile(x[1:64, ], id = ~unit, folds = 10), "too_few_rows", "whole units")
  x$unit[3] <- NA
  expect_refusal(assess_sparsity(x, id = ~unit), "id", "missing in 1 row")
})

test_that("a combination that has no meaning is refused by name", {
  x <- seeded(panel_rows())
  others <- list(independent = TRUE, weights = rep(1, 240), hidden = 1)
  for (run in list(best_network, sparsity_profile, arc_stability)) {
    for (own in list(list(id = ~unit), list(lags = 1))) {
      for (name in names(others)) {
        expect_refusal(do.call(run, c(list(x), own, others[name])), "argument",
                       paste0("`", names(own), "` cannot be combined with `", name))
      }
    }
  }
  expect_refusal(assess_sparsity(cov(x), n = 240, id = ~unit), "argument", "`id`.*`n`")
  expect_refusal(best_network(Titanic, lags = 1), "argument", "table of counts")
  expect_refusal(assess_sparsity(x, id = ~unit, covariates = ~ factor(unit)), "argument", "within",
                 "unit")
  expect_refusal(assess_sparsity(x, lags = 1), "argument", "no `lags`.*best_network")
})

test_that("a column that looks like a unit's label is the `id`, unless the rows are independent", {
  skip_on_cran()
  x <- seeded(panel_rows())[seeded(sample(240)), ]
  names(x)[[1]] <- "subject id"
  expected <- best_network(x, id = ~ `subject id`)
  for (label in list(x[[1]], factor(x[[1]]), paste0("p", x[[1]]))) {
    x[[1]] <- label
    expect_message(network <- best_network(x), "`subject id` \\(names each row's unit\\)")
    expect_equal(network[c("arcs", "units")], expected[c("arcs", "units")])
  }
  expect_equal(suppressMessages(tree_test(x))$verdict, "not refuted")
  expect_gt(suppressMessages(graph_test("[v1][v2|v1][v3|v2]", x))$discount, 2)
  expect_null(suppressMessages(best_network(x, independent = TRUE))$units)
  expect_equal(suppressMessages(assess_sparsity(ChickWeight))$units, 50)
  expect_null(assess_sparsity(iris)$units)
  expect_refusal(best_network(x, hidden = 1), "argument", "independent = TRUE")
})
