ages <- seeded(data.frame(age = runif(200, 20, 80), g = gl(4, 50), x = rnorm(200)))
ages$y <- ages$x + (ages$age - 50)^2 / 300 + seeded(rnorm(200)) * rev(ages$x)

test_that("a row's prediction does not depend on which other new rows come with it", {
  bend <- function(z) abs(z - 50)
  formulas <- list(
    ~ I(age - mean(age)), ~ I(scale(age)^2), ~ poly(age, 2) + factor(g), ~ I(bend(age)),
    ~ I(age > median(age)), ~ cut(age, quantile(age), include.lowest = TRUE),
    ~ I(log(age / max(age)))
  )
  for (formula in formulas) {
    x <- ages[c("x", "y", all.vars(formula))]
    network <- unserialize(serialize(as_network(c("x", "y"), data = x, covariates = formula), NULL))
    expected <- fitted(lm(update(formula, y ~ . + x), ages))
    young <- which(ages$age < 35)
    expect_equal(predict(network, ages[young, ], "y"), unname(expected[young]))
    expect_equal(predict(network, ages[7, ], "y"), expected[[7]])
  }
})

test_that("a term that cannot be fixed is fitted, and refused for other rows", {
  for (formula in list(~ rank(age), ~ cut(age, 3), ~ ave(age, age > 40), ~ cumsum(age))) {
    network <- best_network(ages[-2], covariates = formula)
    expect_refusal(predict(network, ages, "y"), "covariates", "depends on all the fitted rows")
    expect_refusal(as_network(network, data = ages), "covariates", "Make it a column")
    expect_equal(coef(as_network(network, data = ages, covariates = formula)), coef(network))
  }
})

test_that("a stored formula that was never fixed is checked on the new rows", {
  network <- best_network(ages[-2], covariates = ~age)
  network$recipe$covariates$unfixed <- NULL
  expect_length(predict(network, ages, "y"), 200)
  network$recipe$covariates$formula <- terms(model.frame(~ I(age - mean(age)), ages))
  expect_refusal(predict(network, ages[1, ], "y"), "covariates", "mean\\(age\\)")
})

test_that("a function keeps the constants that it read, and fixed breaks refuse other rows", {
  limit <- 50
  is_old <- function(age) as.numeric(age > limit)
  network <- best_network(ages[-2], covariates = ~ is_old(age))
  before <- predict(network, ages, "y")
  limit <- 30
  expect_equal(predict(network, ages, "y"), before)
  network <- best_network(ages[-2], covariates = ~ cut(age, quantile(age), include.lowest = TRUE))
  expect_refusal(as_network(network, data = transform(ages, age = age + 9)), "covariates", "breaks")
})

test_that("`pi` in a formula is the constant, unless a column has that name", {
  season <- ~ sin(2 * pi * age / 12) + cos(2 * pi * age / 12)
  network <- as_network(c("x", "y"), data = ages, covariates = season)
  expected <- unname(fitted(lm(update(season, y ~ . + x), ages)))
  expect_equal(predict(network, ages, "y"), expected)
  expect_equal(predict(network, cbind(ages, pi = 1), "y"), expected)
  expect_equal(coef(as_network(network, data = ages)), coef(network))

  with_column <- transform(ages, pi = g)
  network <- as_network(c("x", "y"), data = with_column, covariates = ~ I(pi) + I(age))
  expect_equal(predict(network, with_column, "y"), unname(fitted(lm(y ~ x + g + age, ages))))
  expect_refusal(predict(network, ages, "y"), "covariates", "lack", "pi")

  expect_refusal(chow_liu(ages[-2], covariates = ~pi), "covariates", "lacks", "pi")
  pi <- ages$x
  expect_refusal(chow_liu(ages[-2], covariates = ~ pi + age), "covariates", "lacks", "pi")
})
