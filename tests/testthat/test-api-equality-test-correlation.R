a <- seeded(chain(50, 5, 0.7))
b <- withr::with_seed(2, cbind(chain(40, 4, 0.7), v5 = rnorm(40)))

compare <- function(..., B = 199) {
  seeded(network_equality_test(..., statistic = "correlation", B = B))
}

scores_of <- function(x) qnorm(apply(x, 2, rank) / (nrow(x) + 1))

# Every pair's statistic, for a list of groups.
pair_statistics <- function(groups) {
  z <- sapply(groups, function(x) atanh(cor(scores_of(x))[lower.tri(diag(ncol(x)))]))
  w <- sapply(groups, nrow) - 3
  c((z - c(z %*% w) / sum(w))^2 %*% w)
}

long_table <- function(...) {
  groups <- list(...)
  sizes <- sapply(groups, nrow)
  group <- rep(letters[seq_along(sizes)], sizes)
  data.frame(do.call(rbind, groups), group, id = sequence(sizes))
}

test_that("the statistics and the table of pairs are their formulas", {
  result <- compare(a, b)
  expected <- pair_statistics(list(a, b))
  expect_equal(result$components$statistic, c(max(expected), sum(expected)))
  pairs <- result$pairs
  ends <- cbind(pairs$from, pairs$to)
  expect_equal(pairs$cor.a, cor(scores_of(a))[ends])
  expect_equal(pairs$cor.b, cor(scores_of(b))[ends])
  expect_false(is.unsorted(-abs(atanh(pairs$cor.a) - atanh(pairs$cor.b))))
  expect_false(is.unsorted(pairs$p.adjusted))
  expect_equal(edge_keys(ends[grepl("b", pairs$trees), ]), edge_keys(chow_liu(b)$edges))
  expect_equal(result$p.value, mean(c(TRUE, result$permutations >= result$statistic)))
  expect_true(all(pairs$to[pairs$p.adjusted <= 0.05] == "v5"))
  expect_match(printed(result), "adjusted over 10 pairs: .* v4 v5 .* need not be an edge")
  expect_match(drawn_text(plot(result)), "differs? at level 0.05", all = FALSE)
})

test_that("the p-values are those of all relabellings, ranked afresh", {
  x <- a[1:7, 1:3]
  y <- b[1:7, c(1, 3, 5)]
  colnames(y) <- colnames(x)
  pooled <- rbind(scores_of(x), scores_of(y))
  all <- apply(7 * expand.grid(rep(list(0:1), 7)), 1, function(swap) {
    pair_statistics(list(pooled[1:7 + swap, ], pooled[8:14 - swap, ]))
  })
  reaching <- function(values) mean(values >= values[[1]] - 1e-9)
  expect_equal(
    compare(x, y, paired = TRUE, B = 39999)$components$p.value,
    c(reaching(apply(all, 2, max)), reaching(colSums(all))), tolerance = 0.03
  )
})

test_that("means, scales and monotone transforms change nothing", {
  expect_equal(compare(a, exp(3 * b) + 7)$p.value, compare(a, b)$p.value)
  expect_refusal(compare(a, b, adjust = "center"), "argument", "normal scores")
})

test_that("the level holds for unequal sizes, very strong correlations and three groups", {
  skip_on_cran()
  withr::local_seed(1)
  p <- replicate(300, {
    three <- long_table(chain(20, 6, 0.5), chain(20, 6, 0.5), chain(20, 6, 0.5))
    results <- list(
      network_equality_test(chain(20, 6, 0.98), chain(150, 6, 0.98), statistic = "c", B = 99),
      network_equality_test(. ~ group | id, three, statistic = "c", B = 99)
    )
    sapply(results, function(result) c(result$p.value, result$pairs$p.adjusted[[1]]))
  })
  apply(p <= 0.05, 1:2, expect_level)
})

test_that("the formula takes several groups and a subset", {
  long <- long_table(a, b, a[1:30, ] + b[1:30, ])
  three <- compare(. - id ~ group, long)
  expect_equal(three$components$statistic[[2]], sum(pair_statistics(split(long[1:5], long$group))))
  expect_true(all(names(three$trees) %in% drawn_text(plot(three))))
  expect_refusal(network_equality_test(. - id ~ group, long, statistic = "tree"), "groups",
                 "\"correlation\"")
  two <- network_equality_test(. - id ~ group, long, subset = group != "c", statistic = "c", B = 9)
  expect_equal(two$pairs[1:4], compare(a, b)$pairs[1:4])
  expect_refusal(network_equality_test(. ~ group, long, subset = "a"), "argument", "subset")
  expect_refusal(compare(. ~ group | id, long), "pairs", "only some groups")
})

test_that("rare items warn the tree statistic, and do not blind this one", {
  withr::local_seed(1)
  items <- function(n, r, ones) {
    rare <- replicate(3, sample(n) <= ones) + 0
    cbind(pmin(pmax(round(chain(n, 10, r)), -2), 2), `colnames<-`(rare, paste0("rare", 1:3)))
  }
  x <- items(175, 0.4, 2)
  y <- items(838, 0.7, 8)
  expect_warning(network_equality_test(x, y, B = 19, statistic = "tree"),
                 "`rare1`, `rare2` and `rare3`")
  expect_lte(expect_silent(compare(x, y))$p.value, 0.02)
})

test_that("it runs on 706 genes", {
  data <- real_data("gse13355_706_genes.csv")
  result <- compare(. - sample ~ skin | patient, data, B = 99)
  expect_equal(c(nrow(result$pairs), result$p.value), c(choose(706, 2), 0.01))
})

test_that("with covariates, monotone transforms still do not count", {
  skip_on_cran()
  withr::local_seed(1)
  draw <- function() {
    group <- rep(1:2, each = 300)
    age <- rnorm(600, group - 1, group)
    data.frame(group, age, matrix(rnorm(2400), 600) + 0.6 * age)
  }
  compare <- function(x) {
    network_equality_test(. ~ group, x, covariates = ~age, statistic = "correlation", B = 99)
  }
  skewed <- function(x) cbind(x[1:2], exp(x[-(1:2)]))
  x <- draw()
  expect_equal(seeded(compare(skewed(x)))$components, seeded(compare(x))$components)
  # These columns are linear in age as they stand, so little but the adjustment is done to them.
  residual <- residuals(lm(as.matrix(x[3:6]) ~ age, x, group == 1))
  residual <- cor(qnorm(apply(residual, 2, rank) / 301))
  pairs <- compare(x)$pairs
  expect_lt(max(abs(pairs$cor.1 - residual[cbind(pairs$from, pairs$to)])), 0.02)
  expect_level(replicate(100, compare(skewed(draw()))$p.value <= 0.05))
})
