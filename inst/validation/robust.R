# The robust test, the bootstrap and the verdict, on data that break the Gaussian tests.

read_as <- function(x, method, ..., caller = parent.frame()) {
  asked <- c(list(x = x), list(...), list(na.action = na.pass))
  bnsparsity:::read_data(asked, bnsparsity:::parents_needs(method), caller = caller)
}

# The decision of parents_test(x, k, test), which is far quicker to find than its p-value.
direct_rejects <- function(x, test, k, ...) {
  table <- read_as(x, test, ...)
  bnsparsity:::run_test(test, table, k, level = 0.05, decide = TRUE)$p.value <= 0.05
}

# The tests of a tree in assess_sparsity(x), without all that follows them.
judged <- function(x, ..., B = draws) {
  table <- read_as(x, "auto", ...)
  found <- bnsparsity:::examine(table, independent = FALSE)
  bnsparsity:::judge_tree(found, level = 0.05, B = B)
}

verdict_of <- function(x, ...) {
  verdict <- judged(x, ...)$verdict
  c(
    first = verdict != "not refuted", refuted = verdict == "refuted",
    inconclusive = verdict == "inconclusive"
  )
}

# Each data set gives the level of the tests of its own k, and the power of those of k - 1.
robust <- function() {
  grid <- design(kind = column_kinds, truth = 3:1, n = c(5000, 1000, 300, 100, 50))
  run_cells(grid, function(kind, truth, n) {
    tested <- setNames(nm = intersect(1:2, truth - 0:1))
    shares(count = 100, function() {
      x <- network_rows(kind, n, 7, truth)
      c(
        robust = vapply(tested, direct_rejects, NA, x = x, test = "robust"),
        tabu = if (has_bnlearn && n %in% c(100, 1000)) tabu_parents(x) > tested
      )
    })
  })
}

# The verdict's power against two parents a node: on each kind of column, where the rows are at
# fault, and on larger and wider networks.
verdict <- function() {
  rows <- c("AR(1), 0.5", "AR(1), 0.9", "random walks", "repeated rows")
  grid <- rbind(
    design(kind = c(column_kinds, rows), p = 7, n = c(5000, 1000, 300, 100, 50)),
    design(kind = c("Gaussian", "t2", "Cauchy"), p = 20, n = c(30, 100)),
    design(kind = c("Gaussian", "Cauchy"), p = 60, n = 50)
  )
  run_cells(grid, function(kind, p, n) {
    shares(function() verdict_of(network_rows(kind, n, p, 2)), 100)
  })
}

bootstrap <- function() {
  grid <- rbind(
    design(kind = column_kinds[1:10], n = c(1500, 500, 200, 100, 50), truth = 1),
    design(kind = column_kinds[1:10], n = 50, truth = 2)
  )
  run_cells(grid, function(kind, n, truth) {
    rates(function(n) network_rows(kind, n, 12, truth), n, "bootstrap", 500)
  })
}

# Each of `batches` shifts every column of a tree by its own amount, and so does age.
covariates <- function() {
  grid <- design(kind = c("Gaussian", "t2"), batches = c(2, 10), n = c(40, 300))
  run_cells(grid, function(kind, batches, n) {
    shares(function() {
      given <- data.frame(batch = gl(batches, n / batches), age = rnorm(n))
      shift <- function(x) x + rnorm(batches, sd = 2)[given$batch] + rnorm(1) * given$age
      x <- list2DF(lapply(network_rows(kind, n, 6, 1), shift))
      methods <- setNames(nm = c("exact", "local", "permutation", "bootstrap"))
      tests <- c(
        list(unadjusted = tree_test(x, "exact")),
        lapply(methods, tree_test, x = x, B = draws, covariates = given),
        list(
          eigenvalue = max_eigen_test(x, B = draws, covariates = given),
          robust = parents_test(x, 1, "robust", covariates = given)
        )
      )
      vapply(tests, `[[`, 0, "p.value") <= 0.05
    }, 500)
  })
}
