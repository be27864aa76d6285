with_gaps <- function(x, share) {
  x <- as.data.frame(x)
  x[] <- lapply(x, function(column) replace(column, runif(length(column)) < share, NA))
  x
}

passing <- function(test, ...) suppressMessages(test(..., na.action = na.pass))

test_that("local evidence is each regression's own t test, on the rows that it has", {
  skip_on_cran()
  x <- seeded(with_gaps(network_rows(200, 5, 3), 0.15))
  batch <- gl(4, 1, 200)
  for (k in 1:2) {
    evidence <- function(node, other, parents) {
      fit <- lm(x[[node]] ~ x[[other]] + as.matrix(x[parents]) + batch)
      -log(coef(summary(fit))[2, 4])
    }
    result <- passing(parents_test, x, k, "local", covariates = batch)
    expected <- peeled(5, k, evidence)
    expect_equal(result$p.value, min(1, choose(5 - k, 2) * exp(-expected)))
    shared <- combn(5, k + 2, function(set) sum(complete.cases(x[set])))
    expect_equal(result$comparison.rows,
                 c(least = min(shared), mean = mean(shared), most = max(shared)))
  }
  expect_match(printed(result), paste("Comparisons had", min(shared), "to", max(shared)))
})

test_that("with three columns every comparison has the complete rows", {
  x <- seeded(as.data.frame(matrix(rnorm(2700), 900) + rnorm(900)))
  for (x in list(x, as_factors(x), cbind(x[1:2], as_factors(x)[3]))) {
    x <- withr::with_seed(2, with_gaps(x, 0.1))
    expected <- parents_test(na.omit(x), 1, "robust")$statistic
    expect_gt(expected, 0)
    expect_equal(passing(parents_test, x, 1, "robust")$statistic, expected)
  }
})

test_that("complete data give the same result under na.pass", {
  expect_equal(seeded(parents_test(swiss, 2, na.action = na.pass)), seeded(parents_test(swiss, 2)))
  expect_equal(seeded(tree_test(swiss, na.action = "na.pass")), seeded(tree_test(swiss)))
})

test_that("the level holds, and the power is kept where na.omit has few rows", {
  skip_on_cran()
  withr::local_seed(1)
  verdict <- function(x) passing(assess_sparsity, with_gaps(x, 0.3))$verdict
  expect_level(replicate(60, verdict(chain(400, 6))) == "refuted")
  expect_level(replicate(60, verdict(as_factors(matrix(rnorm(2400), 400)))) == "refuted")
  collider <- function() cbind(x <- chain(1500, 9), last = x[, 1] + x[, 9] + rnorm(1500))
  expect_gte(mean(replicate(10, verdict(collider())) == "refuted"), 0.9)
  expect_equal(passing(indegree_bound, with_gaps(collider(), 0.3), method = "direct")$bound, 2)
})

test_that("the checks see through the gaps", {
  withr::local_seed(1)
  checks <- function(x, ...) passing(assess_sparsity, with_gaps(x, 0.2), ...)
  expect_true(any(checks(exp(chain(600, 4)))$checks$flagged[1:2]))
  series <- checks(apply(chain(2000, 4), 2, stats::filter, 0.8, "recursive"))
  expect_equal(series$discount, 1.64 / 0.36, tolerance = 0.2)
  batch <- gl(3, 200)
  expect_false(any(checks(chain(600, 4) + 3 * as.integer(batch),
                          covariates = batch)$checks$flagged))
})

test_that("among very many sets of columns, the mean of the shared rows is still exact", {
  x <- seeded(with_gaps(matrix(rnorm(12000), 60), 0.1))
  rows <- passing(parents_test, x, 1, "local")$comparison.rows
  expect_equal(rows[["mean"]], sum(choose(rowSums(!is.na(x)), 3)) / choose(200, 3))
  expect_true(rows[["least"]] < 35 && rows[["most"]] > 53)
})

test_that("a total is left out and named, however few rows are complete", {
  withr::local_seed(1)
  x <- as.data.frame(chain(300, 30))
  x$total <- x$v3 + x$v10 + x$v20
  one_gap <- replace(x[c(3, 10, 20, 31)], cbind(5, 1), NA)
  for (holed in list(one_gap, with_gaps(x, 0.2))) {
    for (call in list(assess_sparsity, best_network)) {
      expect_named(passing(call, holed)$left.out, "total")
    }
  }
  expect_s3_class(passing(parents_test, one_gap, 1, "robust"), "htest")
  alike_in_few <- data.frame(a = c(1:20, 20:1), b = 1:40, c = c(rnorm(20), rep(NA, 20)))
  expect_s3_class(suppressWarnings(passing(parents_test, alike_in_few, 1, "local")), "htest")
})

test_that("with gaps the printed call is for structural.em()", {
  skip_on_cran()
  x <- seeded(with_gaps(network_rows(500, 5, 3), 0.05))
  skip_if_not_installed("bnlearn")
  for (x in list(x, seeded(with_gaps(as_factors(chain(300, 4)), 0.1)))) {
    result <- passing(assess_sparsity, x)
    expect_match(result$code, "structural.em")
    expect_s3_class(suppressMessages(eval(str2lang(result$code))), "bn")
  }
})

test_that("the error gives the remedy that works", {
  expect_refusal(assess_sparsity(airquality, na.action = na.fail), "missing",
                 "Use `na.action = na.pass`.*111.*Do not fill",
                 c("Ozone", "Solar.R"))
  for (test in list(chow_liu, max_eigen_test)) {
    expect_refusal(test(airquality, na.action = na.pass), "missing",
                   "needs complete rows.*Try: .*na.omit")
  }
  expect_message(
    result <- parents_test(airquality, covariates = ~Solar.R, na.action = na.pass), "7 rows"
  )
  expect_equal(result$n, 146)
})
