test_that("AIC() prefers the columns' own scales on normal data, and ranks on skewed data", {
  withr::local_seed(1)
  gain_of_ranks <- function(x) {
    plain <- as_network(cbind(names(x)[1:2], names(x)[2:3]), data = x, transform = "none")
    ranked <- replace(plain, c("transformed", "recipe"), list(names(x), NULL))
    AIC(plain) - AIC(as_network(ranked, data = x))
  }
  x <- as.data.frame(chain(1000, 3))
  expect_lt(gain_of_ranks(x), 0)
  expect_gt(gain_of_ranks(exp(x)), 1000)
})

test_that("a table counts the combinations that never occurred, as bnlearn does", {
  x <- data.frame(a = gl(3, 20), b = gl(4, 15), y = gl(2, 1, 60))
  network <- suppressMessages(as_network(cbind(c("a", "b"), "y"), data = x))
  expect_equal(attr(logLik(network), "df"), 2 + 3 + 3 * 4)
  skip_if_not_installed("bnlearn")
  expect_equal(attr(logLik(network), "df"), bnlearn::nparams(bnlearn::as.bn(network), x))
})

test_that("under hidden causes, factors have no likelihood", {
  x <- seeded(data.frame(matrix(rnorm(2400), 300) + rnorm(300)))
  x$X1 <- x$X1 > 0
  network <- seeded(best_network(x, hidden = 1))
  expect_refusal(AIC(network), "type", "`X1` is fitted as a number")
  skip_if_not_installed("generics")
  expect_true(is.na(generics::glance(network)$AIC))
})
