test_that("more parents are tested on the complete rows, if those are most of them", {
  x <- seeded(network_rows(200, 6, 3))
  few <- replace(x, 1:20, NA)
  result <- parents_test(few, 2, "exact", na.action = na.pass)
  expect_equal(result$p.value, parents_test(x[-(1:20), ], 2, "exact")$p.value)
  expect_equal(c(result$n, result$dropped), c(180, 20))
  bound <- indegree_bound(few, method = "exact", na.action = na.pass)
  expect_equal(bound$tests$test[1:2], c("exact, gaps filled", "exact, on 180 complete rows"))
  many <- replace(x, 1:60, NA)
  expect_refusal(parents_test(many, 2, "exact", na.action = na.pass), "missing", "140 rows are")
  expect_equal(indegree_bound(many, method = "exact", na.action = na.pass)$untested, 2)
})

test_that("one gap leaves the bound of the lesion genes as it is", {
  x <- real_halves()$lesion
  x[1, 1] <- NA
  result <- seeded(assess_sparsity(x))
  expect_lt(result$p.value, 1e-7)
  expect_equal(result$bound, 3)
})

test_that("gaps that cut a parent's range do not refute a tree", {
  skip_on_cran()
  withr::local_seed(1)
  draw <- function(shape) {
    x <- chain(400, 5, 0.8)
    x[x[, 2] > 0, 3] <- NA
    quick_verdict(shape(x))
  }
  expect_level(replicate(60, draw(identity)) == "refuted")
  expect_level(replicate(40, draw(exp)) == "refuted")
})

test_that("neighbours that share few rows are not filled", {
  x <- seeded(chain(400, 5, 0.8))
  x[1:195, 2] <- x[206:400, 3] <- NA
  expect_refusal(tree_test(x, na.action = na.pass), "missing", "share too few rows", c("v2", "v3"))
  result <- assess_sparsity(x)
  expect_equal(c(result$tests$test, result$verdict), c("local", "not refuted"))
})

test_that("a curve that the gaps cut off is not resampled without a word", {
  x <- seeded(curved_chain(100, 6))
  expect_null(cut_off_pair(read_data(seeded(with_random_gaps(x, 0.3)), parents_needs("auto"),
                                     na.action = na.pass)))
  x[x[, 1] > median(x[, 1]), 2] <- NA
  expect_warning(tree_test(x, "bootstrap", B = 19, na.action = na.pass), "`V2` is missing at one",
                 class = "bnsparsity_warning_cut_off")
  table <- read_data(x, parents_needs("auto"), na.action = na.pass)
  expect_equal(confirming_kind(table, "curvature"), "other")
})
