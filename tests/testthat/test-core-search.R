test_that("the core refuses a setting that it does not know", {
  table <- table_of(iris, needs(categories = TRUE))
  plan <- search_plan(table, read_arc_lists(NULL, NULL, table), 2)
  search <- function(plan) found_networks(run_search(table, plan), list(), 2)[[1]]
  expect_s3_class(search(plan), "bnsparsity_network")
  for (setting in c("score", "kind", "transform")) {
    expect_refusal(search(replace(plan, setting, "misspelt")), "setting", "reinstall")
  }
})

test_that("an EM algorithm that has not settled is reported", {
  expect_warning(warn_of_unsettled(TRUE, " in 3 halves"), "did not converge in 3 halves",
                 class = "bnsparsity_warning_convergence")
  expect_silent(warn_of_unsettled(FALSE))
})
