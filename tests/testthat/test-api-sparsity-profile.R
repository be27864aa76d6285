# The log of Student's predictive density of each row, from the regression on the others.
left_out_densities <- function(formula, x) {
  sapply(seq_len(nrow(x)), function(i) {
    fit <- predict(lm(formula, x[-i, ]), x[i, ], se.fit = TRUE)
    scale <- sqrt(fit$se.fit^2 + fit$residual.scale^2)
    dt((x[[formula[[2]]]][[i]] - fit$fit) / scale, fit$df, log = TRUE) - log(scale)
  })
}

# With a fold for each row, and a graph that every fold agrees on, the losses have closed forms.
test_that("numbers are priced by Student's predictive density", {
  x <- seeded(data.frame(a = rnorm(40), b = rnorm(40), c = rnorm(40)))
  x$c <- x$c + 3 * x$a + x$b
  profile <- sparsity_profile(x, folds = 40, blacklist = cbind(c("a", "b", "c", "c"), c("b", "a")))
  density <- function(formula) left_out_densities(formula, x)
  loss <- density(c ~ a + b) - density(c ~ a)
  gain <- mean(density(c ~ a + b) - density(c ~ 1))
  expect_equal(profile$estimate, 2)
  expect_equal(
    as.data.frame(profile)[-3],
    data.frame(max_parents = 1:2, arcs = 1:2, loss = c(mean(loss), 0),
               se = c(sd(loss) / sqrt(40), 0), kept = c(1 - mean(loss) / gain, 1))
  )
})

test_that("under the BIC, factors are priced by their counts plus one row of the margin", {
  x <- data.frame(a = gl(2, 30), b = factor(rep(c(1, 2, 2, 3), c(27, 3, 29, 1))))
  profile <- sparsity_profile(x, score = "bic", folds = 60, whitelist = c("a", "b"))
  gains <- sapply(1:60, function(i) {
    same <- x$b[-i] == x$b[[i]]
    margin <- (sum(same) + 1 / 3) / 60
    log((sum(same[x$a[-i] == x$a[[i]]]) + margin) / 30) - log((sum(same) + margin) / 60)
  })
  expect_equal(profile$gain, c(mean = mean(gains), se = sd(gains) / sqrt(60)))
})

test_that("a covariate is fitted without the held-out row", {
  withr::local_seed(1)
  x <- data.frame(a = rnorm(40), pair = gl(10, 4))
  x$b <- x$a + rnorm(40) + rnorm(10)[x$pair]
  profile <- sparsity_profile(x, folds = 40, covariates = ~pair, whitelist = c("a", "b"))
  gain <- mean(left_out_densities(b ~ a + pair, x) - left_out_densities(b ~ pair, x))
  expect_equal(profile$gain[["mean"]], gain)
})

test_that("the assessment does not predict a row from its own copy", {
  withr::local_seed(1)
  noise <- matrix(rnorm(40 * 12), 40)
  result <- assess_sparsity(noise[sample(rep(1:40, 6)), ])
  expect_equal(result$profile$n, 40)
  expect_lte(count_arcs(result$network), 1)
})

test_that("its networks are the best under each limit, on any threads", {
  skip_on_cran()
  profile <- seeded(sparsity_profile(mtcars, max_parents = 3))
  expect_equal(profile$limits$score, sapply(1:3, function(k) best_network(mtcars, k)$score[[1]]))
  expect_equal(profile$network$score, best_network(mtcars)$score)
  withr::local_seed(1)
  x <- as.data.frame(network_rows(150, 24, 4))
  for (x in list(x, as_factors(x), cbind(x[1:12], as_factors(x)[13:15]))) {
    profile <- seeded(sparsity_profile(x))
    expect_false(is.unsorted(profile$limits$score + 1e-6 * profile$limits$max_parents))
    expect_true(all(sapply(profile$networks, in_degree) <= profile$limits$max_parents))
    expect_identical(withr::with_options(list(bnsparsity.threads = 1),
                                         seeded(sparsity_profile(x))), profile)
  }
})

test_that("the estimate is the most parents of the network that made the data", {
  withr::local_seed(1)
  for (parents in 1:4) {
    causes <- matrix(rnorm(5000), 1000)
    x <- data.frame(causes, y = rowSums(causes[, seq_len(parents), drop = FALSE]) + rnorm(1000))
    expect_equal(sparsity_profile(x)$estimate, parents)
  }
})

test_that("a value that occurs once changes neither the network nor its price", {
  x <- seeded(data.frame(chain(100, 3)))
  without <- sparsity_profile(x, folds = 100)
  rare <- cbind(x, once = c(1, numeric(99)))
  for (table in list(rare, cbind(rare, level = 1:100 == 2))) {
    with_rare <- suppressMessages(sparsity_profile(table, folds = 100, transform = "none"))
    expect_equal(edge_keys(as.data.frame(with_rare$network)), c("v1 v2", "v2 v3"))
    expect_equal(with_rare$gain, without$gain, tolerance = 0.01)
  }
})

test_that("noise keeps no share, and bad arguments are named", {
  x <- seeded(data.frame(matrix(rnorm(300), 100)))
  noise <- seeded(sparsity_profile(x))
  expect_equal(c(noise$estimate, noise$limits$kept), c(0, NA))
  expect_match(printed(noise), "no test.*`kept` is NA")
  expect_refusal(sparsity_profile(x, folds = 1), "argument", "folds")
  expect_refusal(sparsity_profile(x[1:8, ]), "too_few_rows")
  expect_refusal(sparsity_profile(x, max_parents = 0), "argument", "max_parents")
})

test_that("a tall mixed table has its limits compared, without the second pass", {
  withr::local_seed(1)
  x <- data.frame(chain(21000, 3), site = gl(11, 1, 21000))
  passes <- function(x) {
    table <- table_of(x, needs(categories = TRUE))
    profile_plan(table, read_arc_lists(NULL, NULL, table))$passes
  }
  expect_equal(c(passes(x[1:20000, ]), passes(x)), 2:1)
  expect_equal(sparsity_profile(x)$estimate, 1)
})
