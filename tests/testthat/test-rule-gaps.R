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

test_that("the lesion genes need three parents, and one gap barely moves their tests", {
  skip_on_cran()
  x <- real_halves()$lesion
  whole <- seeded(indegree_bound(x))
  expect_equal(whole$bound, 3)
  x[1, 1] <- NA
  gappy <- seeded(indegree_bound(x, na.action = na.pass))
  expect_lt(gappy$tests$p.value[[1]], 1e-7)
  expect_equal(gappy$tests$p.value[[2]], whole$tests$p.value[[2]], tolerance = 0.5)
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
  expect_refusal(tree_test(x, "exact", na.action = na.pass), "missing", "share too few rows",
                 c("v2", "v3"))
  result <- assess_sparsity(x)
  expect_equal(c(result$tests$test, result$verdict), c("local", "not refuted"))
})

test_that("a curve that the gaps cut off is not resampled without a word", {
  x <- seeded(curved_chain(100, 6))
  expect_null(cut_off_pair(table_of(seeded(with_random_gaps(x, 0.3)), parents_needs("auto"),
                                     na.action = na.pass)))
  x[x[, 1] > median(x[, 1]), 2] <- NA
  expect_warning(tree_test(x, "bootstrap", B = 19, na.action = na.pass), "`V2` is missing at one",
                 class = "bnsparsity_warning_cut_off")
  table <- table_of(x, parents_needs("auto"), na.action = na.pass)
  found <- list(table = table, checks = data.frame(check = "curvature", flagged = TRUE))
  expect_equal(confirming_shares(found), c(robust = 1))
})

# Whether `a` is missing depends only on its child.
collider_with_gaps <- function(n = 600, curve = identity) {
  x <- data.frame(a = rnorm(n), b = rnorm(n))
  x$y <- x$a + curve(x$b) + rnorm(n)
  x$a[runif(n) < plogis(1.5 * x$y - 1.5)] <- NA
  x
}

test_that("gaps that follow a child reject no true graph, and hide no missing arc", {
  skip_on_cran()
  withr::local_seed(1)
  p_value <- function(x, graph = "[a][b][y|a:b]", ...) {
    graph_test(graph, x, ..., na.action = na.pass)$p.value
  }
  p_values <- replicate(25, {
    x <- collider_with_gaps()
    c(local = p_value(x, method = "local"), plain = p_value(x), skewed = p_value(exp(x)),
      wrong = p_value(exp(x), "[a][b][y|a]"))
  })
  expect_gt(mean(p_values["local", ] <= 0.05), 0.5)
  expect_level(p_values[c("plain", "skewed"), ] <= 0.05)
  expect_lt(max(p_values["wrong", ]), 0.001)
})

test_that("gaps that follow a curved child leave its parents' pair open, and no other", {
  withr::local_seed(1)
  tables <- replicate(12, collider_with_gaps(1000, exp), simplify = FALSE)
  results <- lapply(tables, graph_test, graph = "[a][b][y|a:b]")
  verdicts <- vapply(results, `[[`, "", "verdict")
  expect_level(verdicts == "refuted")
  expect_match(printed(results[[match("inconclusive", verdicts)]]), "does not fit `y`")
  x <- transform(tables[[1]], z = b + rnorm(1000))
  expect_equal(graph_test("[a][b][y|a:b][z|y]", x)$verdict, "refuted")
})

test_that("gaps are selective if they follow another column, by a slope, a U or a level", {
  withr::local_seed(1)
  x <- data.frame(chain(600, 2), group = gl(3, 200))
  is_selective <- function(chance) {
    x$v1[runif(600) < chance] <- NA
    has_selective_gaps(table_of(x, parents_needs("auto"), na.action = na.pass))
  }
  chances <- list(plogis(x$v2 - 1), 0.5 * (abs(x$v2) > 1), c(0.1, 0.4, 0.1)[x$group])
  expect_true(all(vapply(chances, is_selective, NA)))
  expect_level(replicate(60, is_selective(0.2)), selection_level)
})
