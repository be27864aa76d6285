test_that("a few series among independent columns do not refute the empty graph", {
  skip_on_cran()
  withr::local_seed(1)
  draw <- function() {
    x <- matrix(rnorm(20000), 1000)
    x[, 1:5] <- apply(x[, 1:5], 2, stats::filter, 0.98, "recursive")
    x
  }
  expect_level(replicate(60, quick_verdict(draw())) == "refuted")
})

test_that("slopes that differ between groups are found, and do not refute", {
  skip_on_cran()
  withr::local_seed(1)
  group <- gl(2, 200)
  draw <- function() rbind(chain(200, 6, 0.3), chain(200, 6, 0.8))
  expect_level(replicate(60, quick_verdict(draw(), covariates = group)) == "refuted")
  expect_true(effects_check %in% flagged(assess_sparsity(draw(), covariates = group)))
  expect_match(parents_test(iris, 2, covariates = ~Species)$method, "(robust)", fixed = TRUE)
  alike <- replicate(100, flagged(assess_sparsity(chain(400, 3), covariates = group, B = 99)))
  expect_level(vapply(alike, is.element, NA, el = effects_check), 0.01)
})

test_that("one extra parent among many columns is found", {
  skip_on_cran()
  withr::local_seed(1)
  draw <- function() cbind(x <- chain(1000, 99), x[, 1] + x[, 50] + 3 * rnorm(1000))
  expect_gte(mean(replicate(20, quick_verdict(draw())) == "refuted"), 0.85)
})

test_that("rows that repeat by logic are no copies", {
  withr::local_seed(1)
  a <- runif(300) < 0.5
  b <- runif(300) < 0.5
  result <- assess_sparsity(data.frame(a, b, c = a & b))
  expect_equal(c(result$verdict, flagged(result)), "refuted")
  answers <- matrix(sample(c("yes", "no"), 3000, TRUE), 300)
  answers[a, ] <- "skipped"
  expect_length(flagged(assess_sparsity(data.frame(a, answers))), 0)
  species <- assess_sparsity(data.frame(iris$Species, iris$Species == "setosa"))
  expect_equal(species$verdict, "not refuted")
  wide <- as_factors(chain(100, 30, 0.2))
  expect_true("repeated rows" %in% flagged(assess_sparsity(wide[sample(rep(1:100, 5)), ])))
})

test_that("counts that are written out are no series, and a slow series still is", {
  cells <- as.data.frame(Titanic)
  result <- assess_sparsity(cells[rep(1:32, cells$Freq), 1:4])
  expect_equal(c(result$verdict, result$discount), c("refuted", 1))
  switches <- as.data.frame(outer(1:1200, seq(50, 1150, 100), `>`))
  expect_true("dependent rows" %in% flagged(assess_sparsity(switches)))
  expect_equal(assess_sparsity(bnlearn_table("coronary"))$verdict, "refuted")
})

test_that("where the order stands in the way, both answers are given", {
  skip_on_cran()
  result <- assess_sparsity(EuStockMarkets)
  trusted <- assess_sparsity(EuStockMarkets, independent = TRUE)
  expect_equal(c(result$verdict, trusted$verdict), c("inconclusive", "refuted"))
  expect_length(intersect(trusted$checks$check, row_checks), 0)
  expect_equal(result$if.independent, trusted[c("verdict", "p.value")])
  expect_match(printed(result), "independent units, some variable.*If not.*`independent = TRUE`")
  expect_match(printed(summary(trusted)), "taken to be independent")
})

test_that("too many rows are thinned evenly, and the print says so", {
  skip_on_cran()
  rows <- spread_evenly(1e5, 1000)
  expect_equal(ceiling(rows / 100), 1:1000)
  expect_gt(min(table(rows %% 4)), 200)
  x <- seeded(exp(cbind(x <- chain(12000, 149), x[, 1] + x[, 50] + rnorm(12000))))
  table <- table_of(x, parents_needs("auto"))
  robust <- run_stage(new_stage(c(robust = 1), table), at_most(1), 0.05, 99)$robust
  expect_true(robust$rejects && robust$n >= 1000 && robust$n < 12000)
  result <- list(tests = tests_table(list(robust = robust)), n = 12000, verdict = "refuted")
  expect_match(thinning_text(result), "rows, drawn evenly")
})

test_that("the expected cost grows with the levels", {
  seconds <- function(levels) {
    x <- list2DF(replicate(30, factor(sample(rep_len(seq_len(levels), 400))), simplify = FALSE))
    test_cost(table_of(x, parents_needs("robust")), "robust", 2)
  }
  expect_gt(seconds(50), 5 * seconds(3))
})

test_that("a direct test that cannot refute anything prints no nonsense", {
  skip_on_cran()
  expect_equal(parents_test(swiss, 100, "local")$parameter, c(df = 0))
  untested <- suppressMessages(indegree_bound(seeded(matrix(rnorm(3e6), 1000)), method = "robust"))
  expect_match(printed(untested), "^No test ran")
})

test_that("on one table and seed, the functions that test a limit agree", {
  skip_on_cran()
  panel <- seeded(panel_rows(r = 0.9))
  cases <- list(list(mtcars), list(swiss), list(iris), list(airquality, na.action = na.pass),
                list(panel, id = ~unit), list(cov(mtcars), n = 32),
                list(seeded(with_random_gaps(network_rows(150, 7, 3), 0.05)), na.action = na.pass))
  for (case in cases) {
    run <- function(f, ...) seeded(do.call(f, c(case, list(...))))
    assessment <- run(assess_sparsity)
    bound <- run(indegree_bound)
    tests <- list(run(tree_test), run(parents_test))
    expect_equal(c(vapply(tests, `[[`, 0, "p.value"), bound$tests$p.value[[1]]),
                 rep(assessment$p.value, 3))
    expect_equal(vapply(tests, `[[`, "", "verdict"), rep(assessment$verdict, 2))
    expect_equal(bound$bound, assessment$bound)
    expect_equal(run(parents_test, max_parents = bound$bound)$p.value,
                 bound$tests$p.value[[bound$bound]])
  }
})

test_that("a limit is never refuted where a lower one stands", {
  lower <- list(list(verdict = "inconclusive", p.value = 0.3, is_borderline = FALSE))
  table <- table_of(seeded(network_rows(600, 8, 7)), parents_needs("auto"))
  found <- examine(table, independent = TRUE)
  expect_equal(judge(found, at_most(2), 0.05, 99)$verdict, "refuted")
  expect_equal(judge_above(found, lower, 2, 0.05, 99)[c("verdict", "p.value")],
               list(verdict = "inconclusive", p.value = 0.3))
})

test_that("the seed decides no verdict, and the print says when one is near the level", {
  skip_on_cran()
  run <- function(seed) withr::with_seed(seed, tree_test(airquality, na.action = na.pass))
  expect_identical(run(1), run(2))
  expect_match(printed(run(1)), "borderline")
  expect_no_match(printed(tree_test(quakes)), "borderline")
})

test_that("near the level there are more fills and more draws", {
  table <- with_fills(table_of(airquality, parents_needs("auto"), na.action = na.pass))
  count_fills <- function(level) {
    count <- 0
    median_over_fills(table, level = level, most = 51, function(filled) {
      count <<- count + 1
      list(statistic = 1, p.value = 0.04)
    })
    count
  }
  expect_equal(c(count_fills(0.05), count_fills(0.5), count_fills(0.001)), c(51, 5, 5))
  table <- table_of(swiss, parents_needs("auto"))
  draws <- function(level) seeded(resample_numbers("bootstrap", table, level, 999))$draws
  p_value <- seeded(run_bootstrap(table, "bootstrap", 999))$p.value
  expect_gt(draws(p_value), 5 * draws(20 * p_value))
})
