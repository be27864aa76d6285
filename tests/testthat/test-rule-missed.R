# The share that the best tree misses of the correlations `r`, by its definition.
tree_share <- function(r) {
  edges <- chow_liu(r, n = 1e6)$edges
  1 - sum(log(1 - edges$correlation^2)) / determinant(r)$modulus[[1]]
}

two_parents <- function(n, p = 8) {
  weights <- diag(0, p)
  weights[row(weights) < col(weights) & col(weights) - row(weights) <= 2] <- 0.45
  r <- cov2cor(crossprod(solve(diag(p) - weights)))
  structure(matrix(rnorm(n * p), n) %*% chol(r), share = tree_share(r))
}

test_that("the interval holds the true share, and is narrow in many rows", {
  withr::local_seed(1)
  misses <- replicate(30, {
    x <- two_parents(150)
    ends <- missed_fields(table_of(x, needs()), 1, 2)$missed
    ends$lower > attr(x, "share") || ends$upper < attr(x, "share")
  })
  expect_level(misses)
  x <- two_parents(5000)
  results <- list(assess_sparsity(x), assess_sparsity(exp(x)), assess_sparsity(cov(x), n = 5000),
                  assess_sparsity(with_random_gaps(x, 0.05)), sparsity_profile(x))
  for (result in results) {
    expect_named(result$missed, c("max_parents", "estimate", "lower", "upper"))
    expect_lt(max(abs(unlist(result$missed[1, -1]) - attr(x, "share"))), 0.03)
    expect_lt(result$missed$upper[[2]], 0.01)
  }
})

test_that("a tree that stands is shown to be close, or is not settled", {
  withr::local_seed(1)
  expect_match(printed(assess_sparsity(chain(500, 8))), "misses 0% to .% .* shown to be close")
  expect_match(printed(assess_sparsity(chain(30, 8, 0.5))), "not settled .* about [0-9]+")
  wide <- suppressMessages(assess_sparsity(chain(20, 30)))
  expect_null(wide$missed)
  expect_match(printed(wide), "no interval \\(too few rows for so many columns")
  expect_match(printed(assess_sparsity(matrix(rnorm(600), 100))), "no clear dependence")
})

test_that("curves cannot raise the lower end, and the seed does not move the interval", {
  x <- seeded(curved_chain(2000, 5))
  result <- seeded(assess_sparsity(x))
  expect_equal(result$missed$lower[[1]], 0)
  expect_equal(withr::with_seed(2, assess_sparsity(x))$missed[1, ], result$missed[1, ])
  expect_true("Dependence missed (%)" %in% drawn_text(plot(result)))
})

test_that("a few rows of strong dependence do not show a higher limit to miss nothing", {
  expect_gt(seeded(assess_sparsity(mtcars))$missed$upper[[2]], 0.02)
})
