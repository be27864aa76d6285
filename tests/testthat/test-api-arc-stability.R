strength_of <- function(stability, from, to) {
  unlist(stability[stability$from == from & stability$to == to, c("strength", "direction")])
}

test_that("a sure edge has strength 1, and counts half each way unless it is directed", {
  withr::local_seed(1)
  x <- data.frame(chain(2000, 2), a = rnorm(2000), b = rnorm(2000))
  x$c <- x$a + x$b + rnorm(2000)
  stability <- arc_stability(x, replicates = 40)
  expect_equal(strength_of(arc_stability(x[1:2]), "v1", "v2"), c(strength = 1, direction = 0.5))
  expect_equal(strength_of(stability, "a", "c"), c(strength = 1, direction = 1), tolerance = 0.05)
  expect_equal(strength_of(stability, "c", "a")[["strength"]], 1)
  expect_lt(strength_of(stability, "a", "b")[["strength"]], 0.5)
  expect_equal(nrow(stability), 20)
  expect_match(printed(stability), "3 edges are in more than 50%.*v1 -- v2.*a -> c.*no p-value")
  listed <- arc_stability(x, replicates = 5, whitelist = c("a", "b"), blacklist = c("v1", "v2"))
  expect_equal(strength_of(listed, "a", "b"), c(strength = 1, direction = 1))
  expect_equal(strength_of(listed, "v2", "v1"), c(strength = 1, direction = 1))
})

test_that("a strength is the chance that half the rows pay for the edge", {
  withr::local_seed(1)
  x <- chain(100, 2, 0.3)
  pays <- replicate(4000, -25 * log(1 - cor(x[sample(100, 50), ])[1, 2]^2) > log(50 * 2) / 2)
  expect_true(mean(pays) > 0.1 && mean(pays) < 0.9)
  expect_lt(abs(arc_stability(x, replicates = 4000)$strength[[1]] - mean(pays)), 0.04)
})

test_that("it takes every kind of table", {
  withr::local_seed(1)
  x <- as.data.frame(chain(300, 5))
  calls <- alist(
    arc_stability(cbind(x, once = c(1, numeric(299)), k = 3), replicates = 10),
    arc_stability(cbind(as_factors(x), once = 1:300 == 2), replicates = 10),
    arc_stability(cbind(x, f = gl(3, 1, 300)), replicates = 10, covariates = gl(100, 3)),
    arc_stability(replace(x, cbind(1:40, 1:5), NA), replicates = 10, na.action = na.pass),
    arc_stability(x, replicates = 10, weights = rep(1:2, 150), max_parents = 1, independent = TRUE)
  )
  for (call in calls) {
    stability <- seeded(suppressMessages(eval(call)))
    expect_gte(strength_of(stability, "v2", "v3")[["strength"]], 0.8)
    expect_false(anyNA(stability))
  }
})

test_that("the threads change nothing, where the seed changes much", {
  x <- seeded(as.data.frame(chain(200, 12, 0.4)))
  for (x in list(x, as_factors(x), cbind(x[1:6], as_factors(x)[7:12]))) {
    run <- function(seed, threads) {
      withr::local_options(bnsparsity.threads = threads)
      withr::with_seed(seed, arc_stability(x, replicates = 60))
    }
    expect_gt(sum(run(1, 1)$strength != run(2, 1)$strength), 10)
    expect_identical(run(1, 2), run(1, 1))
  }
})

test_that("noise has hardly a stable edge, even with as many columns as rows", {
  withr::local_seed(1)
  stable <- replicate(5,
                      sum(arc_stability(matrix(rnorm(1600), 40), replicates = 40)$strength > 0.5))
  expect_lte(mean(stable) / 2, 2)
})

test_that("it plots, gives plain rows, and names bad arguments", {
  stability <- seeded(arc_stability(swiss, replicates = 20))
  expect_true(all(c(names(swiss), "Strength 1") %in% trimws(drawn_text(plot(stability)))))
  expect_true("Catholic" %in% drawn_text(plot(stability, layout = "ring", threshold = 1)))
  expect_match(printed(head(stability)), "^ from to strength direction 1 Fertility")
  expect_equal(stability[2, "to"], "Examination")
  expect_s3_class(as.data.frame(stability), "data.frame", exact = TRUE)
  expect_refusal(print(stability, threshold = 2), "argument", "threshold")
  expect_refusal(arc_stability(swiss, replicates = 0), "argument", "replicates")
  expect_refusal(arc_stability(swiss[1:6, 1:3]), "too_few_rows")
})

test_that("bnlearn averages it as it is", {
  skip_if_not_installed("bnlearn")
  stability <- seeded(arc_stability(mtcars, replicates = 50))
  averaged <- suppressWarnings(bnlearn::averaged.network(stability))
  expect_equal(edge_keys(averaged$arcs), edge_keys(stable_edges(stability, 0.5)))
  some <- suppressWarnings(bnlearn::averaged.network(stability[stability$strength > 0.2, ]))
  expect_equal(some$arcs, averaged$arcs)
  expect_gt(bnlearn::inclusion.threshold(stability), 0)
})

test_that("the print says when bnlearn's average may lose an edge to a cycle", {
  skip_if_not_installed("bnlearn")
  outcomes <- vapply(1:12, function(seed) {
    x <- if (seed %% 2 == 0) mtcars else swiss
    stability <- withr::with_seed(seed, arc_stability(x, replicates = 20))
    averaged <- suppressWarnings(bnlearn::averaged.network(stability))
    c(differs = !identical(edge_keys(averaged$arcs), edge_keys(stable_edges(stability, 0.5))),
      says = grepl("make a cycle", printed(stability)))
  }, c(NA, NA))
  expect_true(any(outcomes[1, ]) && !all(outcomes[2, ]))
  expect_true(all(outcomes[2, outcomes[1, ]]))
})

test_that("some of its rows print as a plain table, even if they keep the class", {
  stability <- seeded(arc_stability(swiss, replicates = 10))
  expected <- printed(as.data.frame(stability)[1:3, ])
  expect_equal(printed(stability[1:3, ]), expected)
  expect_equal(printed(structure(stability[1:3, ], class = class(stability))), expected)
})
