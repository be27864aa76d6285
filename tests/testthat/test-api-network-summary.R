edge_of <- function(network, from, to) {
  edges <- summary(network)
  edges[edges$from == from & edges$to == to, ]
}

test_that("between numbers, an edge's sign and size are its partial correlation", {
  arcs <- cbind(c("wt", "hp", "qsec"), "mpg")
  partial <- -cov2cor(solve(cov(mtcars[c("mpg", arcs[, 1])])))[["wt", "mpg"]]
  x <- mtcars[c("mpg", arcs[, 1])]
  for (network in list(as_network(arcs, data = x, transform = "none"),
                       best_network(x, whitelist = arcs, transform = "none"),
                       best_network(cov(x), n = 32, whitelist = arcs))) {
    expect_equal(as.list(edge_of(network, "wt", "mpg")[4:5]), list(sign = "-", size = -partial))
  }
})

test_that("with factors, the size is from the deviance that the family loses", {
  size <- function(deviance, n) sqrt(1 - exp(-deviance / n))
  network <- as_network(cbind(c("wool", "tension"), "breaks"), data = warpbreaks)
  lost <- 2 * (logLik(lm(breaks ~ ., warpbreaks)) - logLik(lm(breaks ~ wool, warpbreaks)))
  expect_equal(edge_of(network, "tension", "breaks")$size, size(c(lost), 54))
  expect_equal(summary(network)$sign, c(NA, "-"))
  network <- as_network(cbind(c("Dept", "Gender"), "Admit"), data = UCBAdmissions)
  lost <- loglin(UCBAdmissions, list(c(1, 3), 2:3), print = FALSE)$lrt
  expect_equal(edge_of(network, "Gender", "Admit")$size, size(lost, 4526))
})

test_that("a sign is for the other parents held fixed, and a U has none", {
  withr::local_seed(1)
  grade <- ordered(sample(5, 2000, TRUE))
  level <- as.integer(grade)
  flag <- factor(runif(2000) < plogis(2 * (level - 3)))
  rises <- level - (flag == TRUE) + rnorm(2000)
  for (y in list(rises, factor(rises > 2.5), cut(rises, 4, ordered_result = TRUE))) {
    network <- as_network(cbind(c("grade", "flag"), "y"), data = data.frame(grade, flag, y))
    expect_equal(summary(network)$sign, c("+", "-"))
  }
  u <- (level - 3)^2 + rnorm(2000)
  for (y in list(u, factor(u > 2))) {
    expect_true(is.na(summary(as_network(c("grade", "y"), data = data.frame(grade, y)))$sign))
  }
  network <- as_network(c("z", "grade"), data = data.frame(z = -rises, grade))
  expect_equal(summary(network)$sign, "-")
})

test_that("the summary takes a stability, and prints with or without edges", {
  withr::local_seed(1)
  stability <- arc_stability(iris, replicates = 10)
  edges <- summary(best_network(iris), stability)
  expect_equal(edges$stability, merge(edges, stability, sort = FALSE)$strength)
  expect_match(printed(edges), "sign size form stability.*take the graph as given")
  expect_match(printed(edges[c("from", "size")]), "from size")
  expect_refusal(summary(best_network(swiss), stability), "argument", "arc_stability")
  expect_equal(printed(summary(best_network(matrix(rnorm(200), 100)))), "No edges.")
})

test_that("broom gets the terms, and one row on the whole", {
  skip_if_not_installed("generics")
  network <- seeded(best_network(iris))
  terms <- generics::tidy(network, conf.int = TRUE)
  expect_equal(terms$estimate, unname(coef(network)))
  expect_equal(as.matrix(terms[6:7]), confint(network), ignore_attr = TRUE)
  expect_named(generics::tidy(network), c("node", "level", "term", "estimate", "std.error"))
  expect_equal(generics::glance(network)$BIC, BIC(network))
  expect_refusal(confint(network, "nothing"), "argument", "parm")
  expect_refusal(confint(random_network(3)), "unfitted", "as_network")
})

test_that("the order of the rows changes no sign, term or column of probabilities", {
  withr::local_seed(1)
  smokes <- c(TRUE, runif(199) < 0.5)
  x <- data.frame(smokes, y = 2 * smokes + rnorm(200))
  x$answer <- ifelse(x$y + rlogis(200) > 1, "Yes", "no")
  for (rows in list(x, x[order(x$y), ], x[order(-x$y), ])) {
    network <- as_network(rbind(c("smokes", "y"), c("y", "answer")), data = rows)
    expect_equal(summary(network)$sign, c("+", "+"))
    expect_equal(coef(network)[["y ~ smokesTRUE"]], coef(lm(y ~ smokes, x))[[2]])
    expect_equal(colnames(predict(network, x, "answer", "prob")), c("no", "Yes"))
  }
})

test_that("intervals keep the order asked for, and terms say their scale", {
  withr::local_seed(1)
  x <- data.frame(exp(chain(300, 2)), z = rnorm(300))
  x$y <- x$z + rlogis(300) > 0
  arcs <- rbind(c("v1", "v2"), c("z", "y"))
  plain <- as_network(arcs, data = x)
  expect_equal(rownames(confint(plain, c("y[TRUE] ~ z", "v2"))),
               c("y[TRUE] ~ z", "v2 ~ (Intercept)", "v2 ~ v1"))
  ranked <- as_network(arcs, data = x, transform = "auto")
  expect_message(coef(ranked), "`v1` and `v2` as normal scores")
  expect_message(simulate_data(best_network(x[1:2], transform = "auto"), 2), "simulate\\(\\)")
  skip_if_not_installed("generics")
  terms <- generics::tidy(ranked, conf.int = TRUE)
  expect_equal(terms$term.scale == "normal scores", terms$term == "v1")
  odds <- generics::tidy(ranked, conf.int = TRUE, exponentiate = TRUE)
  expect_equal(odds$exponentiated, terms$node == "y")
  expect_equal(odds$conf.low, ifelse(odds$exponentiated, exp(terms$conf.low), terms$conf.low))
  expect_warning(generics::tidy(best_network(cars), exponentiate = TRUE), "has none")
})

test_that("the methods keep the conventions of stats and broom", {
  x <- trees[1:2]
  network <- as_network("[Girth][Height|Girth]", data = x, transform = "none")
  fit <- lm(Height ~ Girth, x)
  expect_equal(colnames(confint(network, level = 0.999)), colnames(confint(fit, level = 0.999)))
  expect_equal(confint(network, -1), confint(network)[-1, ])
  expect_equal(c(logLik(network)), c(logLik(fit) + logLik(lm(Girth ~ 1, x))))
  expect_equal(c(logLik(network)), c(logLik(chow_liu(x))))
  expect_null(weights(network))
  expect_refusal(simulate(network, 4e8), "limit", "100,000,000")
  skip_if_not_installed("broom")
  expect_s3_class(broom::tidy(network), "tbl_df")
  expect_s3_class(broom::glance(network), "tbl_df")
})
