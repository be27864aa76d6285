test_that("the numbers given the factors are the numbers with those as covariates", {
  given <- exact_tree_test(iris)
  expect_equal(given$p.value, exact_tree_test(iris, covariates = ~Species)$p.value)
  expect_equal(given$given, "Species")
  x <- seeded(data.frame(iris, age = rnorm(150), size = as.integer(iris$Species)^2))
  expect_equal(suppressMessages(exact_tree_test(x, covariates = ~age))$p.value,
               exact_tree_test(x[-7], covariates = ~ Species + age)$p.value)
})

test_that("rows that lack a factor are counted as dropped, and too many are refused", {
  x <- iris
  x$Species[1:10] <- NA
  result <- exact_tree_test(x, na.action = na.pass)
  expect_equal(result[c("p.value", "n", "dropped")],
               list(p.value = exact_tree_test(iris[-(1:10), ])$p.value, n = 140, dropped = 10))
  x$Species[1:40] <- NA
  expect_refusal(exact_tree_test(x, na.action = na.pass), "type", "over a quarter")
  expect_refusal(exact_tree_test(ToothGrowth), "type", "fewer than three")
})

test_that("a tree stands whether its factor is a hub or a leaf", {
  skip_on_cran()
  withr::local_seed(1)
  draw <- function() {
    hub <- sample(gl(3, 50))
    left <- curved_chain(150, 3)
    data.frame(hub, right = matrix(rnorm(450), 150) + as.integer(hub), left,
               leaf = runif(150) < plogis(2 * left[, 1]))
  }
  expect_level(replicate(60, quick_verdict(draw())) == "refuted")
})

test_that("tree_test() takes an ordered factor's levels, and not its codes", {
  x <- transform(iris, Species = ordered(Species))
  expect_equal(exact_tree_test(x)$p.value, exact_tree_test(iris)$p.value)
})
