test_that("where no strong test can run, the print says why, and shows no p-value", {
  withr::local_seed(1)
  sparse <- replace(chain(60, 5), 1:50, NA)
  results <- suppressMessages(list(
    "fewer than three columns of numbers" = assess_sparsity(as_factors(chain(60, 5))),
    "`v1` has too few values" = assess_sparsity(sparse),
    "covariance matrix of too few rows" = assess_sparsity(cov(chain(20, 30)), n = 20),
    "too few rows" = assess_sparsity(chain(8, 12))
  ))
  for (reason in names(results)) {
    expect_match(results[[reason]]$little.power, reason, fixed = TRUE)
    expect_match(printed(results[[reason]]), "little power on this table")
    expect_no_match(printed(results[[reason]]), "no need for a second parent|\\(p = ")
  }
  expect_null(assess_sparsity(chain(60, 5))$little.power)
  expect_null(assess_sparsity(as_factors(matrix(rnorm(2000), 500)))$little.power)
})

test_that("a nearly empty column is named however many rows there are, and remarks are left out", {
  x <- seeded(with_hidden_parents(1000))[-3]
  x$rare <- c(0.1, 3, 2.2, 5, 1, rep(NA, 995))
  expect_match(printed(assess_sparsity(x)), "little power on this table: `rare` has too few values")
  x$rare <- c("check", "late", "redo", character(997))
  expect_equal(suppressMessages(assess_sparsity(x))$verdict, "refuted")
})

test_that("factors with too many levels for the rows are named, in a verdict and for a graph", {
  withr::local_seed(1)
  with_levels <- function(levels) {
    x <- data.frame(a = factor(sample(levels, 900, TRUE)), b = factor(sample(levels, 900, TRUE)))
    cbind(x, y = rnorm(900))
  }
  x <- with_levels(30)
  expect_match(printed(assess_sparsity(x)), "little power on this table: `.` and `.` have too many")
  expect_match(printed(graph_test("[a][b][y|a:b]", x)), "can be missed here: `.` and `.` have")
  # Each factor has 30 rows a level, which is enough beside a number.
  expect_null(graph_test("[a][b|a][y]", x)$little.power)
  expect_null(assess_sparsity(with_levels(5))$little.power)
})

test_that("every default test names a column that is too empty to let it see anything", {
  x <- data.frame(seeded(network_rows(500, 5, 3)), k = c(1, 2, rep(NA, 498)))
  for (test in list(tree_test, parents_test, indegree_bound)) {
    expect_match(printed(test(x, na.action = na.pass)), "little power on this table: `k` has too")
  }
})
