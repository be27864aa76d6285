one_hot <- function(n = 400) {
  site <- sample(4, n, TRUE)
  x <- chain(n, 4)
  data.frame(site = outer(site, 2:4, `==`) + 0, x + c(0, 1, -1, 2)[site] %o% 0.7^(0:3))
}

test_that("indicators become one factor, which gives the result of that factor", {
  x <- seeded(one_hot())
  joined <- data.frame(site = factor(max.col(cbind(0.5, x[1:3]))), x[-(1:3)])
  expect_message(result <- tree_test(x), "`site.1` \\(now a level of `site`\\)")
  expect_equal(result$p.value, tree_test(joined)$p.value)
  expect_equal(result$verdict, "not refuted")
  network <- suppressMessages(seeded(best_network(x)))
  expect_equal(predict(network, x[1:5, ], "v1"),
               predict(seeded(best_network(joined)), joined[1:5, ], "v1"), tolerance = 1e-6)
  expect_equal(coef(as_network(network, data = x))[names(coef(network))], coef(network))
})

test_that("those with unlike names are joined if they fill most rows, and a named one stays", {
  x <- seeded(one_hot())
  names(x)[1:3] <- c("north", "south", "east")
  expect_equal(suppressMessages(best_network(x))$factors, "north_or_south")
  expect_length(best_network(x, tiers = list(names(x)[1:3]))$nodes, 7)
})

test_that("rare columns that never meet stay apart", {
  withr::local_seed(1)
  disease <- sample(12, 700, TRUE)
  x <- data.frame(spots = disease == 1, mould = disease == 2, cankers = disease == 3,
                  wilt = disease == 4, z = rnorm(700))
  expect_named(bnlearn_data(x), names(x))
})

test_that("a set is kept or given whole", {
  x <- seeded(one_hot())
  expect_length(best_network(x, whitelist = data.frame(from = "site.1", to = "v1"))$nodes, 7)
  expect_error(predict(suppressMessages(best_network(x)), x["site.1"], "v1"), "`site.2`",
               class = "bnsparsity_error_columns")
})
