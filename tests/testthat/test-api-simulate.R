# Treatment adds 0.2 to the chance of recovery, although the treated recover less often.
trial_rows <- function(n = 20000) {
  severe <- runif(n) < 0.5
  treated <- runif(n) < ifelse(severe, 0.85, 0.15)
  data.frame(severe, treated, recovered = runif(n) < 0.7 - 0.5 * severe + 0.2 * treated)
}
rows <- seeded(trial_rows())
trial <- seeded(best_network(rows, tiers = list("severe", "treated", "recovered")))

test_that("setting a node gives the adjustment formula, and seeing it gives the raw share", {
  by_severity <- with(rows, tapply(recovered[treated], severe[treated], mean))
  adjusted <- sum(by_severity * proportions(table(rows$severe)))
  set <- expect_silent(predict(trial, node = "recovered", type = "prob",
                               set = list(treated = TRUE)))
  expect_equal(set[[2]], adjusted, tolerance = 1e-3)
  seen <- predict(trial, data.frame(treated = TRUE), "recovered", "prob")
  expect_equal(seen[[2]], with(rows, mean(recovered[treated])), tolerance = 1e-3)
  share <- function(...) mean(simulate(trial, 40000, seed = 1, ...)$recovered == "TRUE")
  expect_equal(share(set = list(treated = TRUE)), set[[2]], tolerance = 0.015)
  expect_equal(share(given = list(treated = TRUE)), seen[[2]], tolerance = 0.015)
  expect_equal(share(given = list(severe = TRUE), set = list(treated = TRUE)), 0.4,
               tolerance = 0.04)
})

test_that("a number that is set moves its effects, and not its causes", {
  weights <- matrix(c(0, 0, 0, 2, 0, 0, 1, 3, 0), 3, dimnames = list(NULL, c("u", "x", "y")))
  network <- as_network(weights)
  expect_equal(predict(network, set = list(x = 1)),
               data.frame(x = 1, u = 0, y = 3, row.names = "1"))
  expect_equal(predict(network, data.frame(u = 2, x = 9), "y", set = list(x = 1)), 5)
  expect_message(predict(network, data.frame(y = 1), "u", set = list(x = 1)), "holds `y`")
})

test_that("draws within a range are those of a truncated normal, however far out it is", {
  withr::local_seed(1)
  network <- as_network(matrix(c(0, 0, 1, 0), 2, dimnames = list(NULL, c("x", "y"))))
  for (ends in list(c(-1, 0.5), c(8, Inf), c(-Inf, -3), c(2, 2.001))) {
    drawn <- simulate(network, 5000, given = list(y = ends))
    expect_true(all(ends[[1]] <= drawn$y & drawn$y <= ends[[2]]))
    z <- ends / sqrt(2)
    expect_lt(abs(mean(drawn$y) - sqrt(2) * diff(dnorm(z)) / diff(pnorm(z, lower.tail = FALSE))),
              0.03)
    expect_gt(ks.test(drawn$x - drawn$y / 2, "pnorm", 0, sqrt(0.5))$p.value, 0.001)
  }
})

test_that("given levels and a ranked number's range agree with rejecting draws", {
  withr::local_seed(1)
  x <- transform(iris, Petal.Length = exp(Petal.Length))
  network <- as_network(cbind(c("Sepal.Width", "Species", "Petal.Length"),
                              c("Species", "Petal.Length", "Petal.Width")),
                        data = x[-1], transform = "auto")
  given <- list(Species = c("versicolor", "virginica"), Petal.Length = c(20, 150))
  drawn <- simulate(network, 10000, given = given)
  kept <- subset(simulate(network, 60000),
                 Species != "setosa" & Petal.Length > 20 & Petal.Length < 150)
  expect_equal(colMeans(data.matrix(drawn)), colMeans(data.matrix(kept)), tolerance = 0.02)
  expect_true(all(simulate(network, 5, given = list(Petal.Length = 33.3))$Petal.Length == 33.3))
})

test_that("what cannot be given or set is refused, and nodes in `newdata` point to `given`", {
  network <- seeded(best_network(iris))
  expect_refusal(simulate(network, given = list("setosa")), "argument", "names each node")
  expect_refusal(simulate(network, given = list(species = "setosa")), "columns", "`Species`",
                 "species")
  expect_refusal(simulate(network, given = list(Species = "rosa")), "levels", "rosa", "Species")
  expect_refusal(simulate(network, given = list(Species = NA)), "argument", "missing value",
                 "Species")
  expect_refusal(simulate(network, given = list(Petal.Width = 2:1)), "argument", "lower",
                 "Petal.Width")
  expect_refusal(simulate(network, set = list(Petal.Width = "1")), "type", NULL, "Petal.Width")
  expect_refusal(simulate(network, set = list(Petal.Width = 1:2)), "argument", "one finite")
  expect_refusal(predict(network, iris, "Species", set = list(Species = "setosa")), "argument",
                 "is set")
  expect_message(simulate(network, newdata = iris[1, ]), "`given`")
})

test_that("a what-if with no node, and a level with no interval, get a message", {
  network <- seeded(best_network(ToothGrowth, tiers = list(".", "len")))
  expect_message(predict(network, set = list(dose = 1)), class = "bnsparsity_message_filled")
  expect_message(predict(network, ToothGrowth, "len", level = 0.5), "no effect without `interval")
  expect_silent(predict(network, node = "len", set = list(dose = 1)))
})
