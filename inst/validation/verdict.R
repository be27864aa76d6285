# The power of the verdict, on data that break the Gaussian tests.

read_as <- function(x, method, ..., caller = parent.frame()) {
  asked <- c(list(x = x), list(...), list(na.action = na.pass))
  bnsparsity:::read_data(asked, bnsparsity:::parents_needs(method), caller = caller)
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

# The verdict's power against two parents a node, on each kind of column and where the rows are at
# fault.
verdict <- function() {
  rows <- c("AR(1), 0.5", "AR(1), 0.9", "random walks", "repeated rows")
  grid <- design(kind = c(column_kinds, rows), p = 7, n = c(5000, 1000, 300, 100, 50))
  run_cells(grid, function(kind, p, n) {
    shares(function() verdict_of(network_rows(kind, n, p, 2)), 100)
  })
}
