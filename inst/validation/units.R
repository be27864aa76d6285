# Repeated measures: the verdict and the searches with `id`, and without it.

# Each row's unit. Unequal units have from 2 to 20 rows, and the smaller are the commoner.
draw_units <- function(units, size) {
  sizes <- if (size == "unequal") sample(2:20, units, TRUE, prob = 1 / (2:20)) else
    rep(as.numeric(size), units)
  rep(seq_len(units), sizes)
}

# Independent columns of variance 1, whose rows are `alike` within each `unit` in one of four ways.
unit_noise <- function(unit, p, alike) {
  n <- length(unit)
  white <- matrix(rnorm(n * p), n)
  shared <- matrix(rnorm(n * p), n)[unit, ]
  mix <- function(shares) t(sqrt(shares) * t(shared) + sqrt(1 - shares) * t(white))
  visit <- stats::ave(unit, unit, FUN = seq_along)
  switch(alike,
    "all, 0.8" = mix(rep(0.8, p)),
    "0 to 1" = mix(sample(c(0, 1, runif(p - 2)))),
    "own slopes" = cbind(scale(visit), 0.6 * white[, -1] + 0.8 * shared[, -1] * c(scale(visit))),
    "drift" = {
      for (i in which(visit > 1)) white[i, ] <- 0.8 * white[i - 1, ] + 0.6 * white[i, ]
      white
    }
  )
}

# Each of six nodes has so many `parents`: the nodes just before it. In a mixed table the last node
# and a copy of the second are cut into factors, which keeps the limit.
unit_table <- function(units, size, alike, kind, parents) {
  unit <- draw_units(units, size)
  x <- unit_noise(unit, 7, alike)
  for (j in 2:6) {
    for (parent in utils::tail(seq_len(j - 1), parents)) {
      x[, j] <- x[, j] + 0.7 / parents * x[, parent] * (-1)^(j - parent + 1)
    }
  }
  x <- data.frame(unit, x[, 1:6], leaf = x[, 7] + (parents > 0) * x[, 2])
  if (kind == "mixed") {
    x$X6 <- cut(rank(x$X6), 3)
    x$leaf <- x$leaf > stats::median(x$leaf)
  }
  if (runif(1) < 0.5) x[sample(nrow(x)), ] else x
}

unit_designs <- function(alike = c("all, 0.8", "0 to 1", "own slopes", "drift")) {
  design(alike = alike, kind = c("numbers", "mixed"), size = c("2", "unequal", "20"),
         units = c(200, 30, 8))
}

# With two parents a node, beside the verdict on one random row of each unit.
units_power <- function() {
  run_cells(unit_designs(c("all, 0.8", "0 to 1")), function(alike, kind, size, units) {
    shares(count = 100, function() {
      x <- unit_table(units, size, alike, kind, 2)
      shuffled <- x[sample(nrow(x)), ]
      quietly(c(id = verdict_of(x, id = ~unit)[["refuted"]],
                "one row" = verdict_of(shuffled[!duplicated(shuffled$unit), -1])[["refuted"]]))
    })
  })
}

# The mean number of arcs among seven independent columns.
units_noise <- function() {
  run_cells(unit_designs(), function(alike, kind, size, units) {
    found <- shares(count = 100, function() {
      x <- unit_table(units, size, alike, kind, 0)
      quietly(c(id = nrow(best_network(x, id = ~unit)$arcs), none = nrow(best_network(x[-1])$arcs)))
    })
    data.frame(search = found$test, arcs = found$rate)
  })
}

# A tree in subjects of eight rows, with no `id`. A subject's own part has that `spread`, beside a
# row's 1. The table is sorted by the subjects' age, wholly or nearly, or by group and then by age.
# With no spread the rows are independent, and each has its own age.
visits_by_age <- function() {
  grid <- design(subjects = c(100, 30, 8), sorting = c("age", "nearly age", "group, age"),
                 spread = c(3, 0.7, 0))
  run_cells(grid, function(subjects, sorting, spread) {
    shares(count = 300, function() {
      n <- 8 * subjects
      subject <- if (spread > 0) rep(seq_len(subjects), each = 8) else seq_len(n)
      x <- data.frame(age = runif(n, 20, 80)[subject],
                      spread * chain(n, 8)[subject, ] + chain(n, 8))
      if (sorting == "group, age") {
        x$group <- subject %% 2
      }
      x <- x[order(if (is.null(x$group)) numeric(n) else x$group, x$age), ]
      if (sorting == "nearly age") {
        moved <- sample(n, max(n / 50, 2))
        x[moved, ] <- x[rev(moved), ]
      }
      table <- read_as(x, "auto")
      searched <- bnsparsity:::table_to_search(bnsparsity:::examine_rows(table, FALSE))
      c(verdict_of(x)["refuted"], warned = bnsparsity:::is_serial(searched))
    })
  })
}
