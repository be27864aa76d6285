# Tests a table with gaps on its *fills*: complete tables, whose gaps are drawn from the hypothesis.

# One fill is a random draw, so a test takes the median of this many.
fill_count <- 5

# The incomplete table with its first `fills`, and the `filler` that draws any count of them.
with_fills <- function(table, filler = tree_filler(table)) {
  table[c("filler", "fills")] <- list(filler, filler(fill_count))
  table
}

# The fills from a Gaussian tree, each of which has a sample but no usable rows.
tree_filler <- function(table) {
  filled <- replace(table, "incomplete", FALSE)
  function(count) {
    job <- rs_fills_job(table$data, table$rows, covariate_basis(table), count, draw_seed(),
                        thread_count())
    handles <- lapply(run_job(job, "Filling the gaps", table$names), hold, table)
    lapply(handles, function(handle) replace(filled, "handle", list(handle)))
  }
}

# The result of `test()` on the fill whose p-value is the median. If any comes within a factor of
# two of the other side of the `level`, there are as many fills as the `most`.
median_over_fills <- function(table, test, level = NA, most = fill_count) {
  results <- lapply(table$fills, test)
  each <- function(field) vapply(results, `[[`, 0, field)
  is_near <- isTRUE(min(each("p.value")) < 2 * level && max(each("p.value")) > level / 2)
  if (is_near && most > fill_count) {
    results <- c(results, lapply(table$filler(most - fill_count), test))
  }
  results[[order(each("p.value"), -each("statistic"))[[length(results) %/% 2 + 1]]]]
}
