test_that("a table with gaps has the closed form's estimates and errors", {
  withr::local_seed(1)
  a <- runif(5000) < 0.5
  b <- runif(5000) < ifelse(a, 0.9, 0.1)
  x <- data.frame(a = replace(a, b & runif(5000) < 0.8, NA), b)
  before <- .Random.seed
  network <- as_network(cbind("a", "b"), data = x, na.action = na.pass)
  expect_identical(.Random.seed, before)
  # The likelihood factors into that of `b`, and that of `a` given `b` in the complete rows.
  given <- tapply(x$a, b, mean, na.rm = TRUE)
  shares <- proportions(table(b))
  error <- sqrt(sum(shares^2 * given * (1 - given) / table(b[!is.na(x$a)])) +
                  diff(given)^2 * prod(shares) / 5000)
  terms <- network_terms(network)
  expect_lt(abs(terms$estimate[[2]] - sum(given * shares)), error / 3)
  expect_equal(terms$std.error[[2]], unname(error), tolerance = 0.1)
  expect_equal(logLik(network), logLik(network, x))
})

test_that("a logit whose parent's gaps follow its child is unbiased, whatever joins its parents", {
  skip_on_cran()
  withr::local_seed(1)
  age <- rnorm(4000)
  x <- data.frame(age, weight = age + rnorm(4000, sd = 0.7))
  x$ill <- runif(4000) < plogis(x$weight - 1)
  whole <- glm(ill ~ age + weight, binomial, x)
  x$weight[runif(4000) < ifelse(x$ill, 0.6, 0.1)] <- NA
  terms <- network_terms(as_network(cbind(c("age", "weight"), "ill"), data = x,
                                    na.action = na.pass))
  terms <- terms[terms$node == "ill", ]
  expect_lt(max(abs(terms$estimate - coef(whole)) / terms$std.error), 2)
  expect_true(all(terms$std.error > sqrt(diag(vcov(whole)))))
  expect_gt(abs(coef(glm(ill ~ age + weight, binomial, x))[[1]] + 1), 0.5)
})

test_that("gaps in a node with no children leave the complete rows' fit", {
  x <- transform(warpbreaks[-1], tension = replace(tension, c(1, 20, 40), NA))
  fit <- function(na.action) {
    suppressMessages(as_network(cbind("wool", "tension"), data = x, na.action = na.action,
                                independent = TRUE))
  }
  expect_equal(confint(fit(na.pass), "tension"), confint(fit(na.omit), "tension"))
})

test_that("a fit that has no time to finish says so when it is used", {
  x <- seeded(with_random_gaps(caused_by_age(200), 0.1))
  network <- seeded(best_network(x, na.action = na.pass))
  table <- table_of(x, needs(categories = TRUE, incomplete = TRUE), na.action = na.pass)
  hurried <- network
  hurried$recipe$gaps <- list(fillers = network$families, work = 1,
                              rows = fitted_rows(table, network$recipe))
  expect_warning(coef(hurried), "did not finish", class = "bnsparsity_warning_convergence")
  expect_silent(coef(network))
})

test_that("the likelihood of numbers with gaps is the normal density of what each row has", {
  x <- airquality[1:4]
  network <- best_network(x, transform = "none", independent = TRUE)
  sigma <- network_covariance(network)
  means <- c(network$intercept %*% solve(diag(4) - network$weights))
  of_row <- function(row) {
    seen <- !is.na(row)
    own <- sigma[seen, seen]
    -(mahalanobis(row[seen], means[seen], own) + log(det(2 * pi * own))) / 2
  }
  expect_equal(own_density(network, x), sum(apply(x, 1, of_row)))
  expect_equal(AIC(network), AIC(logLik(network, x)))
})
