clinic <- function(n) {
  sex <- sample(c("f", "m"), n, TRUE)
  age <- rnorm(n)
  ill <- runif(n) < plogis(1.5 * age + (sex == "m") - 0.5)
  data.frame(sex, age, ill, marker = age + 2 * ill + rnorm(n))
}
clinic_arcs <- cbind(c("sex", "age", "age", "ill"), c("ill", "ill", "marker", "marker"))

test_that("a number with no children is predicted as lm() predicts it", {
  network <- as_network(cbind(c("supp", "dose"), "len"), data = ToothGrowth, transform = "none")
  new <- data.frame(supp = c("OJ", "VC"), dose = 1:2, len = 99)
  expect_equal(predict(network, new, "len", interval = "prediction", level = 0.9),
               predict(lm(len ~ ., ToothGrowth), new, interval = "prediction", level = 0.9))
  expect_length(predict(network, new[0, ], "len"), 0)
})

test_that("a network of numbers conditions its joint normal, whatever is missing", {
  withr::local_seed(1)
  network <- random_network(7, 3, sd = runif(7, 0.5, 2))
  covariance <- network_covariance(network)
  x <- simulate_data(network, 30)
  x[-(1:5), ][matrix(runif(175) < 0.4, 25)] <- NA
  found <- predict(network, x, "X3", interval = "prediction")
  for (i in seq_len(nrow(x))) {
    known <- setdiff(which(!is.na(x[i, ])), 3)
    slopes <- solve(covariance[known, known], covariance[known, 3])
    spread <- sqrt(covariance[3, 3] - sum(slopes * covariance[known, 3]))
    expect_equal(found[i, ], sum(slopes * x[i, known]) + spread * qnorm(c(0.5, 0.025, 0.975)),
                 ignore_attr = TRUE)
  }
})

test_that("children count, by Bayes's rule, and gaps are summed over", {
  withr::local_seed(1)
  network <- as_network(clinic_arcs, data = clinic(3000))
  joint <- function(sex, age, ill, marker) {
    mapply(function(...) exp(own_density(network, data.frame(...))), sex = sex, age = age,
           ill = ill, marker = marker)
  }
  both <- joint("m", 0.3, c(FALSE, TRUE), 1)
  row <- data.frame(sex = "m", age = 0.3, ill = TRUE, marker = 1)
  expect_equal(predict(network, row, "ill", "prob")[1, c("FALSE", "TRUE")], both / sum(both),
               ignore_attr = TRUE)
  ages <- seq(-4, 4, by = 0.1)
  ill <- joint("m", ages, TRUE, 1)
  well <- joint("m", ages, FALSE, 1)
  expect_equal(predict(network, row, "age"), weighted.mean(ages, ill), tolerance = 0.01)
  expect_equal(predict(network, row[c(1, 4)], "ill", "prob")[[1, "TRUE"]],
               sum(ill) / sum(ill, well), tolerance = 0.05)
  expect_equal(predict(network, row[c(1, 4)], "age"), weighted.mean(c(ages, ages), c(ill, well)),
               tolerance = 0.1)
})

test_that("intervals hold their share of new values, on any scale and with gaps", {
  skip_on_cran()
  withr::local_seed(1)
  x <- transform(clinic(1600), marker = exp(marker))
  network <- best_network(x[1:1000, ])
  expect_equal(network$transformed, "marker")
  new <- x[-(1:1000), ]
  for (node in c("age", "marker")) {
    for (given in list(new, new[-3])) {
      ends <- predict(network, given, node, interval = "prediction", level = 0.8)
      expect_lt(abs(mean(ends[, 2] < new[[node]] & new[[node]] < ends[, 3]) - 0.8), 0.06)
    }
  }
})

test_that("with no node it fills every gap, and leaves the rest as it was", {
  withr::local_seed(1)
  x <- cbind(clinic(300), site = "A", visits = 1:300 %% 4L)
  network <- suppressMessages(best_network(x))
  new <- cbind(x[1:4, -5], note = letters[1:4])
  new$sex[1] <- new$ill[2] <- new$age[3] <- NA
  filled <- predict(network, new)
  expect_false(anyNA(filled))
  expect_identical(filled[4, names(new)], new[4, ])
  expect_identical(filled$age[[3]], predict(network, new[3, ], "age"))
  expect_equal(as.character(filled$site), rep("A", 4))
})

test_that("covariates come from the new rows", {
  network <- best_network(mtcars[c("mpg", "hp", "wt")], whitelist = c("hp", "mpg"),
                          covariates = ~ log(wt))
  expect_equal(predict(network, mtcars[1:3, ], "mpg"),
               predict(lm(mpg ~ hp + log(wt), mtcars), mtcars[1:3, ]), ignore_attr = TRUE)
  expect_refusal(predict(network, mtcars["hp"], "mpg"), "covariates", "Add that column", "wt")
  expect_refusal(predict(network, data.frame(hp = 1, wt = NA_real_), "mpg"), "missing",
                 "log\\(wt\\)")
  expect_equal(simulate(network, 2, newdata = mtcars[1:2, ])$wt, rep(mtcars$wt[1:2], each = 2))
  expect_refusal(simulate(network), "covariates", NULL, "wt")
})

test_that("bad new rows and arguments are named", {
  network <- seeded(best_network(iris))
  expect_refusal(predict(network, data.frame(Species = "rosa"), "Petal.Width"), "levels", "rosa",
                 "Species")
  expect_refusal(predict(network, data.frame(Petal.Width = "1"), "Species"), "type", NULL,
                 "Petal.Width")
  expect_refusal(predict(network, data.frame(Petal.Width = Inf)), "infinite", NULL, "Petal.Width")
  expect_refusal(predict(network, iris, "species"), "argument", "Species")
  expect_refusal(predict(network, iris, "Petal.Width", "prob"), "argument", "factor")
  expect_refusal(predict(network, iris, "Species", interval = "prediction"), "argument", "prob")
  expect_refusal(predict(network), "argument", "newdata")
  expect_message(logLik(network, iris[-1]), "lacks `Sepal.Length`")
  expect_message(predict(network, cars, "Species"), "none of the nodes")
})

test_that("a stored or edited network predicts from its weights, or says how to fit it", {
  network <- best_network(swiss, transform = "none")
  stored <- network
  stored[c("arcs", "families", "recipe")] <- NULL
  expect_equal(predict(stored, swiss, "Fertility"), predict(network, swiss, "Fertility"),
               tolerance = 0.02)
  network$weights[] <- 0
  expect_equal(predict(network, swiss[1, ], "Fertility"), network$intercept[[1]])
  mixed <- seeded(best_network(iris))
  stored <- mixed
  stored[c("arcs", "families", "recipe")] <- NULL
  expect_refusal(predict(stored, iris), "unfitted", "as_network\\(network, data = \\)")
  expect_equal(predict(as_network(stored, data = iris), iris, "Species", "prob"),
               predict(mixed, iris, "Species", "prob"))
})

test_that("the likelihood of the fitted rows is that of passing them, and a density sums to 1", {
  skip_on_cran()
  skewed <- seeded(transform(clinic(200), marker = exp(marker)))
  for (x in list(swiss, iris, skewed, esoph, warpbreaks[-1])) {
    network <- seeded(best_network(x))
    expect_equal(logLik(network), logLik(network, x))
  }
  network <- best_network(skewed[c(2, 4)], transform = "auto", whitelist = c("age", "marker"))
  markers <- exp(seq(-9, 9, by = 0.05))
  density <- function(marker) exp(logLik(network, data.frame(age = 0, marker)))
  of_age <- dnorm(0, network$intercept[[1]], network$sd[[1]])
  expect_equal(sum(sapply(markers, density) * markers * 0.05) / of_age, 1, tolerance = 0.03)
})

test_that("networks of numbers agree with bnlearn's fit", {
  skip_if_not_installed("bnlearn")
  network <- best_network(swiss, transform = "none")
  data <- bnlearn_data(swiss, transform = "none")
  fit <- bnlearn::bn.fit(bnlearn::as.bn(network), data)
  expect_equal(coef(network), unlist(coef(fit)), ignore_attr = TRUE)
  expect_equal(own_density(network, swiss[1:9, ]), as.double(logLik(fit, data[1:9, ])))
  expect_equal(attr(logLik(network), "df"), 12 + nrow(network$arcs))
})

test_that("draws have the fitted families, and follow their seed", {
  withr::local_seed(1)
  network <- as_network(clinic_arcs, data = clinic(500))
  before <- .Random.seed
  drawn <- simulate(network, 20000, seed = 2)
  expect_identical(.Random.seed, before)
  expect_identical(simulate(network, 20000, seed = 2), drawn)
  expect_equal(attr(drawn, "seed"), attr(simulate(lm(dist ~ 1, cars), seed = 2), "seed"))
  expect_identical(attr(simulate(network, 2), "seed"), before)
  ends <- confint(as_network(clinic_arcs, data = drawn), level = 0.9999)
  expect_true(all(ends[, 1] < coef(network) & coef(network) < ends[, 2]))
  given <- random_network(4, 2)
  expect_equal(cov(simulate(given, 20000)), network_covariance(given), tolerance = 0.05)
})

test_that("an ordered factor of very many levels is fitted as the number of its level", {
  x <- seeded(data.frame(a = ordered(10 * sample(300)), noise = rnorm(300)))
  x$b <- as.integer(x$a) + 20 * x$noise
  x$noise <- NULL
  network <- as_network(cbind("b", "a"), data = x, transform = "none")
  expected <- pmin(pmax(round(fitted(lm(as.integer(a) ~ b, x))), 1), 300)
  expect_equal(as.character(predict(network, x, "a")), as.character(10 * expected))
  expect_equal(predict(network, x["b"])$a, predict(network, x, "a"))
  expect_equal(levels(simulate(network, 5, seed = 1)$a), levels(x$a))
  expect_equal(logLik(network, x), logLik(network))
})

test_that("identical rows get one answer, even where it is sampled", {
  network <- seeded(best_network(caused_by_age(300)))
  x <- data.frame(a = c("yes", "no", "yes", NA, "no"))
  found <- predict(network, x, "b", type = "prob")
  expect_identical(unname(found[1:2, ]), unname(found[c(3, 5), ]))
  filled <- predict(network, x)$age
  expect_identical(filled[1:2], filled[c(3, 5)])
  expect_gt(filled[[1]], filled[[2]])
})
