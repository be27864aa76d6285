test_that("`hidden` is a whole number or \"auto\"", {
  for (hidden in list(-1, 1.5, NA, "yes", c(1, 2), NULL, TRUE)) {
    expect_refusal(best_network(mtcars, hidden = hidden), "argument", "`hidden`")
  }
})

test_that("a factor with no order is refused, with a pointer to `covariates`", {
  for (search in list(best_network, sparsity_profile, arc_stability)) {
    expect_refusal(search(iris, hidden = "auto"), "type", "`covariates`", "Species")
  }
  expect_equal(best_network(iris, hidden = "auto", covariates = ~ Species)$hidden$number, 0)
})
