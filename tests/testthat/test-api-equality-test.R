genes <- psoriasis_sim[-(1:3)]
x <- genes[1:30, ]
y <- genes[31:60, ]

tree_likelihood <- function(z) {
  as.numeric(logLik(chow_liu(z)))
}

likelihood_ratio <- function(x, y) {
  2 * (tree_likelihood(x) + tree_likelihood(y) - tree_likelihood(rbind(x, y)))
}

numbers <- function(...) {
  suppressMessages(seeded(network_equality_test(..., B = 49)))[c("statistic", "permutations")]
}

test_that("the statistic is the likelihood ratio of the adjusted groups", {
  scores <- function(z) {
    scale(apply(z, 2, function(v) qnorm(rank(v) / (length(v) + 1)))) / sqrt(1 - 1 / nrow(z))
  }
  adjustments <- list(center = function(z) scale(z, scale = FALSE), rank = scores, none = as.matrix)
  a <- round(x, 1)
  b <- round(y[1:21, ], 1)
  for (adjust in names(adjustments)) {
    expect_equal(
      network_equality_test(a, b, adjust = adjust, B = 1)$statistic[[1]],
      likelihood_ratio(adjustments[[adjust]](a), adjustments[[adjust]](b))
    )
  }
})

test_that("the permutations are all the relabellings, equally often", {
  z <- as.matrix(genes[c(1:4, 31:34), 1:3])
  swaps <- 4 * t(expand.grid(rep(list(0:1), 4))) + 1:4
  for (paired in c(TRUE, FALSE)) {
    firsts <- if (paired) swaps else combn(8, 4)
    possible <- apply(firsts, 2, function(first) likelihood_ratio(z[first, ], z[-first, ]))
    result <- suppressWarnings(
      seeded(network_equality_test(z[1:4, ], z[5:8, ], paired, "none", B = 4000)),
      "bnsparsity_warning_design"
    )
    counts <- table(round(result$permutations, 6))
    expect_equal(as.numeric(names(counts)), sort(unique(round(possible, 6))))
    expect_gt(chisq.test(counts)$p.value, 0.001)
    expect_equal(result$p.value, (sum(result$permutations > result$statistic - 1e-8) + 1) / 4001)
  }
})

test_that("a difference in means alone is ignored unless asked for", {
  skip_on_cran()
  withr::local_seed(1)
  p <- replicate(300, {
    z <- network_rows(60, 10)
    sapply(c("center", "rank", "none"), function(adjust) {
      network_equality_test(z[1:30, ], z[31:60, ] + 5, adjust = adjust, B = 59)$p.value
    })
  })
  expect_level(p["center", ] <= 0.05)
  expect_level(p["rank", ] <= 0.05)
  expect_equal(max(p["none", ]), 1 / 60)
})

test_that("the real networks differ under every adjustment", {
  data <- real_data()
  for (adjust in c("center", "rank", "none")) {
    result <- seeded(network_equality_test(~ skin | patient, data[-1], adjust = adjust, B = 1999,
                                           independent = TRUE))
    expect_lte(result$p.value, 0.002)
  }
})

test_that("a column that goes constant counts against rejecting", {
  a <- cbind(x[1:6, 1:2], item = c(1, 1, 1, 1, 1, 2))
  b <- cbind(y[1:6, 1:2], item = c(1, 3, 1, 1, 1, 1))
  expect_warning(result <- seeded(network_equality_test(a, b, adjust = "none")), "`item`")
  expect_gt(result$degenerate, 0)
  expect_gte(result$p.value, result$degenerate / 1000)
  expect_match(printed(result), "counted against rejecting")
  expect_match(drawn_text(plot(result)), "infinite, not shown", all = FALSE)
})

test_that("columns with the same ranks are named", {
  x$G05 <- exp(x$G02)
  expect_refusal(network_equality_test(x, y, FALSE, "rank"), "degenerate", "ranks", c("G02", "G05"))
})

test_that("columns are matched by name", {
  expect_equal(numbers(x, y[22:1]), numbers(x, y))
  expect_equal(numbers(unname(as.matrix(x)), unname(as.matrix(y))), numbers(x, y))
  expect_refusal(network_equality_test(x[-1], y[-2]), "columns", columns = c("G02", "G01"))
  names(x)[1:2] <- names(y)[1:2] <- "twin"
  expect_refusal(network_equality_test(x, as.matrix(y)[, 22:1]), "columns", columns = "twin")
})

test_that("the formula takes a long table as it comes", {
  shuffled <- psoriasis_sim[c(1:30, seeded(sample(31:60))), ]
  paired <- numbers(x, y, paired = TRUE)
  expect_equal(numbers(. ~ skin | patient, shuffled), paired)
  expect_equal(numbers(~ skin | patient, data = shuffled), paired)
  expect_equal(numbers(. ~ skin, psoriasis_sim), numbers(x, y))
  expect_equal(numbers(G01 + G02 + G03 ~ skin, psoriasis_sim), numbers(x[1:3], y[1:3]))
  expect_equal(numbers(cbind(G01, G02) ~ skin, psoriasis_sim), numbers(x[1:2], y[1:2]))
  expect_equal(numbers(. - G01 ~ skin, psoriasis_sim), numbers(x[-1], y[-1]))
  expect_message(network_equality_test(. ~ skin, shuffled, B = 1),
                 "`patient` \\(an identifier.*`sample`")
})

test_that("a bad design is named", {
  long <- psoriasis_sim[-1]
  test <- function(data, formula = . ~ skin | patient, ...) {
    suppressMessages(network_equality_test(formula, data, ...))
  }
  expect_refusal(test(long[-37, ]), "pairs", "only one group: \"P07\"")
  expect_refusal(test(long[c(1:60, 4), ]), "pairs", "repeated within a group: \"P04\"")
  expect_refusal(test(long, . ~ patient, statistic = "tree"), "groups", "has 30", "patient")
  expect_refusal(test(long[1:30, ]), "groups", "has 1")
  expect_refusal(test(long, . ~ tissue), "formula", columns = "tissue")
  expect_refusal(test(long, log(G01) + G02 ~ skin), "formula")
  expect_refusal(test(long, . ~ skin, paired = TRUE), "formula", "ID column")
  expect_refusal(test(within(long, G05[3] <- "n/a")), "type", columns = "G05")
  expect_refusal(test(within(long, G05[31:60] <- 1)), "constant", "In `lesion`", "G05")
  expect_refusal(test(within(long, skin[3] <- "")), "missing", columns = "skin")
  expect_refusal(test(long, permutations = 10), "argument", "`permutations`")
  expect_refusal(network_equality_test(x, y[-1, ], paired = TRUE), "pairs", "30 .* 29")
  expect_refusal(network_equality_test(x), "argument", "`y`")
  expect_refusal(network_equality_test(cor(x), cor(y)), "covariance")
  expect_refusal(network_equality_test(x, cor(y)), "covariance", "`y` is square")
})

test_that("na.omit drops whole pairs", {
  holed <- psoriasis_sim[-40, -1]
  holed$G03[c(2, 35)] <- NA
  expected <- numbers(x[-c(2, 5, 10), ], y[-c(2, 5, 10), ], paired = TRUE)
  expect_equal(numbers(. ~ skin | patient, holed, na.action = na.omit), expected)
  expect_message(
    network_equality_test(. ~ skin | patient, holed, na.action = na.omit), "3 pairs .* of 30"
  )
  x[4, 1] <- NA
  expect_equal(numbers(x, y, TRUE, na.action = na.omit), numbers(x[-4, ], y[-4, ], TRUE))
  expect_equal(numbers(x, y, na.action = na.omit), numbers(x[-4, ], y))
})

test_that("the plot counts the shared edges", {
  shared <- length(intersect(edge_keys(chow_liu(x)$edges), edge_keys(chow_liu(y)$edges)))
  text <- drawn_text(plot(network_equality_test(x, y, B = 19, statistic = "tree")))
  expect_true(sprintf("In both trees (%d)", shared) %in% text)
  expect_equal(sum(text == "G01"), 2)
})

test_that("a repeat of the observed split always counts, and a tiny design says so", {
  for (seed in 660:670) {
    withr::local_seed(seed)
    a <- matrix(rnorm(60), 3)
    b <- matrix(rnorm(60), 3)
    expect_warning(
      result <- suppressMessages(network_equality_test(a, b, adjust = "none", B = 9999)),
      "only 10 ways"
    )
    # Four standard errors under a tenth.
    expect_gt(sum(result$permutations == result$statistic), 880)
    expect_gt(result$p.value, 0.088)
  }
})

test_that("pairs whose row names come in two orders are refused", {
  rownames(y) <- rev(rownames(x))
  expect_refusal(network_equality_test(x, y, TRUE, B = 1), "row_order")
  expect_silent(network_equality_test(x, y, B = 1))
})

test_that("groups and IDs may be dates, times or long numbers", {
  skip_if_not_installed("bit64")
  expected <- numbers(x, y, paired = TRUE)
  second <- rep(0:1, each = 30)
  groups <- list(
    as.Date("2020-01-01") + second, as.POSIXct("2020-01-01 12:00", "UTC") + second / 10,
    bit64::as.integer64("9007199254740992") + second, 1e15 + second
  )
  ids <- list(1e15 + 1:30, bit64::as.integer64("9007199254740992") + 1:30)
  for (group in groups) {
    for (id in ids) {
      expect_equal(numbers(. ~ group | id, data.frame(genes, group, id = rep(id, 2))), expected)
    }
  }
})

test_that("the data may come first, with a formula or a vector of groups", {
  expect_equal(numbers(psoriasis_sim, . ~ skin | patient), numbers(x, y, paired = TRUE))
  expect_equal(numbers(genes, psoriasis_sim$skin), numbers(x, y))
  piped <- iris |> network_equality_test(. ~ Species, subset = Species != "setosa", B = 9)
  expect_equal(piped$data.name, "iris by Species (versicolor and virginica)")
  expect_refusal(network_equality_test(genes, 1:2), "groups", "each of the 60 rows")
})

test_that("empty rows are dropped without breaking the pairs", {
  padded <- psoriasis_sim[c(1:20, NA, 21:60, NA), ]
  expect_equal(numbers(. ~ skin | patient, padded), numbers(x, y, paired = TRUE))
  expect_equal(numbers(rbind(x, NA), rbind(y, NA), TRUE), numbers(x, y, TRUE))
  expect_refusal(network_equality_test(rbind(x, NA), rbind(NA, y), TRUE), "missing")
})

test_that("the dot keeps a factor of two levels, and refuses one of more with a call that runs", {
  cars <- transform(mtcars[c("mpg", "wt", "qsec", "am")], engine = c("V", "line")[mtcars$vs + 1])
  expect_true("engine" %in% network_equality_test(. ~ am, cars, B = 19)$trees[[1]]$nodes)
  cars$cyl <- factor(mtcars$cyl)
  error <- expect_error(network_equality_test(. ~ am, cars, B = 19), "`cyl` is categorical")
  expect_length(eval(error$remedy)$trees[[1]]$nodes, 4)
})
