# With a fold for each row, and a graph that every fold agrees on, the losses have closed forms.
test_that("numbers are priced by Student's predictive density", {
  x <- seeded(data.frame(a = rnorm(40), b = rnorm(40), c = rnorm(40)))
  x$c <- x$c + 3 * x$a + x$b
  profile <- sparsity_profile(x, folds = 40, blacklist = cbind(c("a", "b", "c", "c"), c("b", "a")))
  density <- function(formula) {
    sapply(1:40, function(i) {
      fit <- predict(lm(formula, x[-i, ]), x[i, ], se.fit = TRUE)
      scale <- sqrt(fit$se.fit^2 + fit$residual.scale^2)
      dt((x$c[[i]] - fit$fit) / scale, fit$df, log = TRUE) - log(scale)
    })
  }
  loss <- density(c ~ a + b) - density(c ~ a)
  gain <- mean(density(c ~ a + b) - density(c ~ 1))
  expect_equal(profile$estimate, 2)
  expect_equal(
    as.data.frame(profile)[-3],
    data.frame(max_parents = 1:2, arcs = 1:2, loss = c(mean(loss), 0),
               se = c(sd(loss) / sqrt(40), 0), kept = c(1 - mean(loss) / gain, 1))
  )
})

test_that("factors are priced by their counts, plus one row of the margin", {
  x <- data.frame(a = gl(2, 30), b = factor(rep(c(1, 2, 2, 3), c(27, 3, 29, 1))))
  profile <- sparsity_profile(x, folds = 60, whitelist = c("a", "b"))
  gains <- sapply(1:60, function(i) {
    same <- x$b[-i] == x$b[[i]]
    margin <- (sum(same) + 1 / 3) / 60
    log((sum(same[x$a[-i] == x$a[[i]]]) + margin) / 30) - log((sum(same) + margin) / 60)
  })
  expect_equal(profile$gain, c(mean = mean(gains), se = sd(gains) / sqrt(60)))
})

test_that("its networks are the best under each limit, on any threads", {
  profile <- seeded(sparsity_profile(mtcars, max_parents = 3))
  expect_equal(profile$limits$score, sapply(1:3, function(k) best_network(mtcars, k)$score[[1]]))
  expect_equal(profile$network$score, best_network(mtcars)$score)
  withr::local_seed(1)
  x <- as.data.frame(network_rows(150, 24, 4))
  for (x in list(x, as_factors(x), cbind(x[1:12], as_factors(x)[13:15]))) {
    profile <- seeded(sparsity_profile(x))
    expect_false(is.unsorted(profile$limits$score + 1e-6 * profile$limits$max_parents))
    expect_true(all(sapply(profile$networks, in_degree) <= profile$limits$max_parents))
    expect_equal(in_degree(profile$network), profile$estimate)
    expect_identical(withr::with_options(list(bnsparsity.threads = 1),
                                         seeded(sparsity_profile(x))), profile)
  }
})

test_that("noise keeps no share, rare values stay finite, and bad arguments are named", {
  x <- seeded(data.frame(matrix(rnorm(300), 100)))
  noise <- seeded(sparsity_profile(x))
  expect_equal(c(noise$estimate, noise$limits$kept), c(0, NA))
  expect_match(printed(noise), "no test.*`kept` is NA")
  rare <- cbind(x, once = c(1, numeric(99)))
  for (table in list(rare, cbind(rare, level = 1:100 == 2))) {
    expect_true(all(is.finite(unlist(sparsity_profile(table)[c("gain", "estimate")]))))
  }
  expect_refusal(sparsity_profile(x, folds = 1), "argument", "folds")
  expect_refusal(sparsity_profile(x[1:8, ]), "too_few_rows")
  expect_refusal(sparsity_profile(x, max_parents = 0), "argument", "max_parents")
})
