cells <- as.data.frame(Titanic)
passengers <- cells[rep(1:32, cells$Freq), 1:4]

test_that("a table and weights give what repeating the rows gives", {
  calls <- list(
    parents_test, best_network, function(...) indegree_bound(..., method = "direct"),
    function(...) sparsity_profile(...)["limits"], function(...) c(bnlearn_data(...)),
    function(...) assess_sparsity(...)[c("verdict", "tests", "bound", "suggested")]
  )
  for (call in calls) {
    run <- function(...) unlabelled(seeded(suppressMessages(call(...))))
    expected <- run(passengers)
    expect_equal(run(Titanic), expected)
    expect_equal(run(cells[1:4], weights = cells$Freq), expected)
    expect_equal(run(cells, weights = cells$Freq), expected)
    expect_equal(run(cells, weights = ~Freq), expected)
  }
  counts <- rep(0:3, length.out = 47)
  expect_equal(
    parents_test(swiss, 2, "exact", weights = counts, covariates = ~Catholic)$p.value,
    parents_test(swiss[rep(1:47, counts), ], 2, "exact", covariates = ~Catholic,
                 independent = TRUE)$p.value
  )
})

test_that("counted rows get no check of order or repeats, and their printed call runs", {
  result <- assess_sparsity(cells, weights = ~Freq)
  expect_equal(c(result$verdict, result$n, nrow(result$checks)), c("refuted", 2201, 0))
  expect_no_match(printed(result), "covariance")
  skip_if_not_installed("bnlearn")
  for (result in list(result, assess_sparsity(Titanic))) {
    expect_equal(bnlearn::nodes(eval(str2lang(result$code))), names(passengers))
  }
})

test_that("weights that are no counts are refused, with the reason", {
  weighted <- function(weights) assess_sparsity(cells[1:4], weights = weights)
  expect_refusal(weighted(cells$Freq / 2), "weights", "false sample size")
  expect_refusal(weighted(-cells$Freq), "weights", "from 0 up")
  expect_refusal(weighted(1:3), "weights", "3 values")
  expect_refusal(weighted(cells$Freq * 1e9), "limit", "10,000,000")
  expect_refusal(weighted(0 * cells$Freq), "too_few_rows")
  expect_refusal(assess_sparsity(proportions(Titanic)), "weights", "whole counts")
  expect_refusal(tree_test(Titanic, "exact"), "type", "Try: tree_test\\(Titanic\\)")
})

test_that("a column that counts the rows does so, and a count that was measured does not", {
  expect_message(result <- assess_sparsity(cells), "`Freq` \\(counts the rows\\)")
  expect_equal(result[c("n", "p.value")], assess_sparsity(Titanic)[c("n", "p.value")])
  expect_equal(parents_test(data.frame(warpbreaks[-1], count = warpbreaks$breaks))$n, 54)
  expect_equal(parents_test(transform(cells, Freq = I(Freq)))$n, 32)
})

test_that("survey weights are refused, and the remedy counts the respondents", {
  withr::local_seed(1)
  numbers <- data.frame(chain(500, 6, 0.5), weight = round(rlnorm(500, 5, 0.5)))
  for (x in list(numbers, cbind(as_factors(numbers[1:6]), numbers[7]))) {
    error <- expect_error(best_network(x, weights = ~weight), class = "bnsparsity_error_weights")
    expect_equal(eval(error$remedy)$n, 500)
  }
  expect_equal(best_network(x, weights = ~weight, independent = TRUE)$n, sum(x$weight))
  counted <- as.data.frame(table(as_factors(chain(3000, 7))))
  expect_equal(best_network(counted, weights = ~Freq)$n, 3000)
})

test_that("`Freq` still counts once a column is dropped, and the size of a batch does not", {
  expect_equal(suppressMessages(parents_test(cells[-1]))$n, 2201)
  expect_equal(suppressMessages(parents_test(cells[rep(1:32, cells$Freq), ]))$n, 2201)
  expect_error(parents_test(transform(cells, Freq = Freq / 7)), class = "bnsparsity_error_weights")
  batches <- data.frame(expand.grid(a = gl(4, 1), b = gl(4, 1), c = gl(3, 1)), n = 20:23)
  batches$deaths <- seeded(rbinom(48, batches$n, 0.3))
  expect_equal(parents_test(batches)$n, 48)
})
