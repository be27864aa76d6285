# The verdict where only some columns are at fault, where groups differ, and where one node alone
# has a second parent.

chain <- function(n, p, r = 0.7) {
  x <- matrix(rnorm(n * p), n)
  for (j in seq_len(p)[-1]) {
    x[, j] <- r * x[, j - 1] + sqrt(1 - r^2) * x[, j]
  }
  x
}

# A share of 30 noise terms is AR(1) with coefficient 0.98. They stand alone, or drive a chain,
# with or without a column for the time.
some_series <- function() {
  grid <- design(share = c(0.2, 0.25, 0.5, 1), graph = c("empty", "chain"), time = c(FALSE, TRUE))
  run_cells(grid, function(share, graph, time) {
    shares(count = 500, function() {
      x <- matrix(rnorm(30000), 1000)
      slow <- sample(30, round(30 * share))
      x[, slow] <- scale(apply(x[, slow], 2, stats::filter, 0.98, "recursive"))
      for (j in if (graph == "chain") 2:30) {
        x[, j] <- 0.7 * x[, j - 1] + sqrt(0.51) * x[, j]
      }
      suppressWarnings(verdict_of(if (time) cbind(seq_len(1000), x) else x))
    })
  })
}

# Two groups share a chain with p = 6, and the group is a covariate.
group_slopes <- function() {
  grid <- design(case = c("equal", "all differ", "one differs", "skewed, with age"),
                 n = c(100, 400))
  run_cells(grid, function(case, n) {
    shares(count = 500, function() {
      group <- gl(2, n / 2)
      x <- rbind(chain(n / 2, 6, if (case == "all differ") 0.3 else 0.8), chain(n / 2, 6, 0.8))
      if (case == "one differs") {
        x[, 1] <- ifelse(group == 1, 0.3 * x[, 2] + sqrt(0.91) * rnorm(n), x[, 1])
      }
      age <- rnorm(n)
      if (case == "skewed, with age") verdict_of(exp(x + 0.6 * age), covariates = age) else
        verdict_of(x, covariates = group)
    })
  })
}

# The verdict's power beside that of its two first tests alone.
gaussian_power <- function() {
  grid <- data.frame(
    case = c("one extra parent", rep("two parents everywhere", 3)), p = c(200, 7, 7, 20),
    n = c(1000, 50, 100, 30)
  )
  run_cells(grid, function(case, p, n) {
    shares(count = if (p > 100) 200 else 500, function() {
      x <- if (p > 100) chain(n, p) else network_rows("Gaussian", n, p, 2)
      if (p > 100) {
        x[, p] <- x[, 1] + x[, 100] + 3 * rnorm(n)
      }
      alone <- vapply(c(exact = "exact", local = "local"), function(m) tree_test(x, m)$p.value, 0)
      c(verdict_of(x)["refuted"], alone <= 0.05)
    })
  })
}

# Groups of 1,000 rows with equal networks given age, whose distribution differs between them.
skewed_groups <- function() {
  grid <- design(scale = c("skewed", "logs"), network = c("empty", "chain"))
  run_cells(grid, function(scale, network) {
    shares(count = 500, function() {
      group <- rep(1:2, each = 1000)
      age <- rnorm(2000, group - 1, group)
      x <- chain(2000, 4, if (network == "chain") 0.7 else 0) + 0.6 * age
      long <- data.frame(group, age, if (scale == "skewed") exp(x) else x)
      test <- function(...) network_equality_test(. ~ group, long, covariates = ~age, B = 99, ...)
      c(correlation = test(statistic = "correlation")$p.value,
        rank = test(adjust = "rank")$p.value) <= 0.05
    })
  })
}

# Trees with p = 7 in a table that has a key. Only in the "sorted" ones are the rows independent.
keyed_rows <- function(case, n) {
  driven <- function(noise) {
    for (j in seq_len(ncol(noise))[-1]) {
      noise[, j] <- 0.7 * noise[, j - 1] + sqrt(0.51) * noise[, j]
    }
    noise
  }
  white <- matrix(rnorm(7 * n), n)
  series <- function(rho) scale(apply(white, 2, stats::filter, rho, "recursive"))
  group <- sort(factor(sample(3, n, TRUE)))
  subject <- ceiling(seq_len(n) / 5)
  x <- switch(case,
    "sorted by a number" = driven(white)[order(white[, 1]), ],
    "sorted by a factor" = data.frame(group, driven(cbind(as.integer(group), white))[, 2:7]),
    "time, AR(1) 0.3" = cbind(seq_len(n), driven(series(0.3))),
    "time, AR(1) 0.5" = cbind(seq_len(n), driven(series(0.5))),
    "time, AR(1) 0.9" = cbind(seq_len(n), driven(series(0.9))),
    "time, random walks" = cbind(seq_len(n), driven(series(1))),
    "time, two slow series" = cbind(seq_len(n), driven(cbind(white[, 1:5], series(0.98)[, 6:7]))),
    "uneven times, two slow series" = cbind(
      cumsum(rexp(n)), driven(cbind(white[, 1:5], series(0.98)[, 6:7]))
    ),
    "groups of subjects" = data.frame(
      subject > n / 10, driven(0.8 * white + 0.6 * matrix(rnorm(7 * n), n)[subject, ])
    ),
    "a series in each of ten cells" = data.frame(gl(10, n / 10), driven(series(0.6)))
  )
  setNames(as.data.frame(x), paste0("X", seq_len(ncol(x))))
}

# `cleared` is how often the rows get no discount, and every refutation is false.
sorted <- function() {
  cases <- c(
    "sorted by a number", "sorted by a factor", paste("time, AR(1)", c(0.3, 0.5, 0.9)),
    "time, random walks", "time, two slow series", "uneven times, two slow series",
    "groups of subjects", "a series in each of ten cells"
  )
  run_cells(design(case = cases, n = c(50, 150, 1000)), function(case, n) {
    shares(count = 300, function() {
      x <- keyed_rows(case, n)
      suppressWarnings(c(
        cleared = is.null(bnsparsity:::diagnose(read_as(x, "auto"), FALSE)$table$discounts),
        verdict_of(x)["refuted"]
      ))
    })
  })
}
