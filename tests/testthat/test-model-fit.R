standard_rows <- function(x) {
  list(columns = x, count = nrow(x))
}

test_that("without its prior, the logit is that of glm() and of nnet::multinom()", {
  skip_if_not_installed("nnet")
  withr::local_seed(1)
  x <- data.frame(a = rnorm(400, 50, 9), g = sample(gl(3, 1, 400)), h = sample(gl(2, 200)))
  x$y <- cut(x$a / 9 + as.integer(x$g) / 2 + rlogis(400), 3)
  x$z <- factor(x$y == levels(x$y)[[1]])
  design <- family_design(c("a", "g", "h"), standard_rows(x), NULL)
  fit <- fit_logit(x$z, design, prior = 1e5)
  expected <- glm(z ~ a + g + h, binomial, x, control = list(epsilon = 1e-12))
  expect_equal(cbind(fit$coefficients[c(1, fit$used)], fit$errors),
               coef(summary(expected))[, 1:2], ignore_attr = TRUE, tolerance = 1e-4)
  expect_equal(fit$deviances, drop1(expected, test = "LRT")$LRT[-1], tolerance = 1e-3)
  fit <- fit_logit(x$y, design, prior = 1e5)
  expected <- nnet::multinom(y ~ a + g + h, x, trace = FALSE, reltol = 1e-14, maxit = 1000)
  expect_equal(fit$coefficients[c(1, fit$used), ], t(coef(expected)), ignore_attr = TRUE,
               tolerance = 1e-4)
  expect_equal(fit$errors, t(summary(expected)$standard.errors), ignore_attr = TRUE,
               tolerance = 1e-3)
  expect_equal(fit$log_likelihood, as.double(logLik(expected)))
})

test_that("with its prior, it is the mode that optim() finds, even for separated classes", {
  z <- seeded(c(scale(rnorm(40)) * sqrt(40 / 39)))
  loss <- function(b) {
    sum(b^2 / (2 * c(25, 2.5)^2)) - sum(dbinom(z > 0, 1, plogis(b[[1]] + b[[2]] * z), log = TRUE))
  }
  network <- as_network(c("z", "y"), data = data.frame(z, y = factor(z > 0)))
  expect_equal(coef(network)[-1], optim(c(0, 0), loss, method = "BFGS")$par, ignore_attr = TRUE,
               tolerance = 1e-3)
})

test_that("a number's terms and intervals are those of lm(), however it was fitted", {
  x <- transform(mtcars[c("mpg", "wt", "hp", "qsec")], cyl = factor(mtcars$cyl))
  arcs <- cbind(c("wt", "hp"), "mpg")
  cases <- list(
    list(best_network(x[1:4], 2, whitelist = arcs, transform = "none"), mpg ~ wt + hp),
    list(as_network(arcs, data = x, transform = "none"), mpg ~ wt + hp),
    list(best_network(x, 2, whitelist = arcs, transform = "none", covariates = ~ cyl * log(qsec)),
         mpg ~ cyl * log(qsec) + wt + hp),
    list(as_network(rbind(arcs, c("cyl", "mpg")), data = x, transform = "none"),
         mpg ~ wt + hp + cyl)
  )
  for (case in cases) {
    fit <- lm(case[[2]], x)
    terms <- paste("mpg ~", names(coef(fit)))
    expect_equal(coef(case[[1]])[terms], coef(fit), ignore_attr = TRUE)
    expect_equal(confint(case[[1]], terms, 0.9)[terms, ], confint(fit, level = 0.9),
                 ignore_attr = TRUE)
  }
})

test_that("a table has the Dirichlet prior, and gives an unseen combination the overall shares", {
  x <- data.frame(a = gl(2, 30), b = factor(rep(1:2, c(45, 15))), y = gl(2, 1, 60))
  x$y[1:24] <- 1
  network <- as_network(cbind(c("a", "b"), "y"), data = x)
  shares <- c(proportions(table(x$y)))
  counts <- table(paste(x$a, x$b), x$y)
  evidence <- function(a) {
    sum(lgamma(a) - lgamma(a + rowSums(counts)),
        lgamma(t(counts) + a * shares) - lgamma(a * shares))
  }
  a <- c(0.25, 1, 4, 16)[[which.max(sapply(c(0.25, 1, 4, 16), evidence))]]
  found <- predict(network, data.frame(a = 1, b = 1:2), "y", "prob")
  expect_equal(found, rbind((counts[1, ] + a * shares) / (30 + a), shares), ignore_attr = TRUE)
})

test_that("a network keeps no rows, not even in a formula's environment", {
  sizes <- vapply(c(500, 20000), function(n) {
    x <- seeded(data.frame(a = rexp(n), z = rnorm(n), g = gl(2, 1, n)))
    x$b <- x$a^2 * exp(rnorm(n))
    length(serialize(best_network(x, covariates = ~ poly(z, 2)), NULL))
  }, 0)
  expect_lt(sizes[[2]], 1.3 * sizes[[1]])
})

test_that("a logit past its allowance is fitted when it is needed, with the same result", {
  x <- seeded(caused_by_age(200))
  whole <- seeded(best_network(x))
  table <- table_of(x, needs(categories = TRUE))
  deferred <- fit_networks(list(whole), table, allowance = 0)[[1]]
  is_logit <- vapply(whole$families, `[[`, "", "kind") == "logit"
  expect_gte(sum(is_logit), 2)
  expect_equal(deferred_nodes(deferred), names(which(is_logit)))
  expect_equal(coef(deferred), coef(whole))
  expect_equal(predict(deferred, x[1:5, ], "a", type = "prob"),
               predict(whole, x[1:5, ], "a", type = "prob"))
  expect_true("age" %in% drawn_text(plot(deferred)))
  expect_length(deferred_nodes(seeded(assess_sparsity(x))$network), 0)
})
