two_causes <- function(n = 600) {
  a <- sample(gl(3, 1, n))
  b <- sample(gl(3, 1, n))
  data.frame(a, b, y = cut(as.integer(a) + as.integer(b) + rnorm(n), 3))
}

test_that("tests and searches leave out a copy of any kind", {
  x <- seeded(two_causes())
  copies <- list(c("low", "mid", "high")[x$a], c(5, 1, 9)[x$a], ordered(replace(x$a, 1:99, NA)))
  for (label in copies) {
    copied <- cbind(x, label)
    expect_message(result <- assess_sparsity(copied), "`label` \\(a copy of `a`\\)",
                   class = "bnsparsity_message_left_out")
    expect_equal(result$p.value, assess_sparsity(x)$p.value)
    expect_equal(suppressMessages(best_network(copied))$nodes, names(x))
  }
  expect_message(result <- parents_test(cbind(iris, inches = iris[[1]] / 2.54)), "`inches`")
  expect_equal(result$p.value, parents_test(iris)$p.value)
})

test_that("a coarser copy, a cut number and a total are named", {
  x <- seeded(data.frame(city = sample(gl(6, 50)), age = runif(300), z = rnorm(300)))
  expect_message(best_network(cbind(x, country = x$city %in% 1:2)), "`country` follows from `city`",
                 class = "bnsparsity_message_related")
  expect_message(assess_sparsity(cbind(x, band = cut(x$age, 3))), "`band` is cut from `age`",
                 class = "bnsparsity_message_related")
  expect_message(best_network(cbind(x, sum = x$age + x$z)), "`sum` \\(a total")
  expect_silent(best_network(x))
})

test_that("columns that agree by chance are not named", {
  withr::local_seed(1)
  for (i in 1:20) {
    x <- data.frame(replicate(8, sample(gl(2, 5)), simplify = FALSE), z = rnorm(10))
    expect_silent(table_of(stats::setNames(x, letters[1:9]), parents_needs("auto")))
  }
  once <- data.frame(a = 1:500 == 7, b = 1:500 == 7, z = rnorm(500))
  expect_silent(table_of(once, parents_needs("auto")))
})

test_that("a column that two factors determine is named, where the search joins them", {
  withr::local_seed(1)
  a <- sample(10, 1000, TRUE)
  b <- sample(10, 1000, TRUE)
  x <- data.frame(gap = factor(a - b), a = factor(a), b = factor(b))
  for (search in list(best_network, sparsity_profile, assess_sparsity)) {
    expect_warning(search(x), "`gap` is determined by `a` and `b`",
                   class = "bnsparsity_warning_determined")
  }
  expect_silent(best_network(two_causes()))
})

test_that("the robust test of numbers leaves out a copy too", {
  result <- suppressMessages(parents_test(cbind(swiss, again = swiss$Catholic), 1, "robust"))
  expect_equal(result$left.out, c(again = "a copy of `Catholic`"))
})

test_that("a change is left out, and not the later measurement", {
  x <- transform(seeded(data.frame(before = rnorm(50), after = rnorm(50), z = rnorm(50))),
                 change = after - before)
  expect_equal(suppressMessages(chow_liu(x))$left.out, c(change = "a difference of other columns"))
})
