test_that("a number that the table cannot identify is refused", {
  withr::local_seed(1)
  # 15 correlations, less 5 for a tree, leave room for 6 loadings and not for 11.
  expect_refusal(best_network(chain(100, 6), hidden = 2), "limit", "at most 1 hidden cause")
  expect_refusal(best_network(chain(100, 4), hidden = 1), "limit", "no hidden cause")
  expect_refusal(best_network(chain(14, 13), hidden = 3), "limit", "at most 2 hidden causes")
  expect_refusal(best_network(chain(100, 8), score = "loglik", hidden = 1), "argument", "`score`")
})

test_that("the assessment names a cause as an estimate, and its call runs", {
  x <- seeded(chain_under_causes())
  result <- seeded(assess_sparsity(x))
  expect_equal(result$verdict, "refuted")
  expect_gt(result$suggested, 2)
  expect_equal(edge_keys(result$hidden$arcs), chain_edges())
  expect_match(printed(result), paste0(
    "Hidden: 1 unmeasured cause would leave 13 arcs in place of ", nrow(result$network$arcs),
    ", and maxp = [12]. This is an estimate"
  ))
  expect_equal(edge_keys(seeded(eval(str2lang(result$hidden.code)))$arcs), chain_edges())
})

test_that("the assessment is silent on a tree, on few columns, and where there is no cause", {
  withr::local_seed(1)
  for (x in list(chain(300, 12), chain_under_causes(p = 9), network_rows(1000, 12, 2))) {
    result <- assess_sparsity(x)
    expect_null(result[["hidden"]])
    expect_null(result$hidden.code)
    expect_no_match(printed(result), "Hidden:")
  }
})
