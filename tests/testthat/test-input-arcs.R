test_that("no arc runs into an earlier tier, and the other columns come last or at the dot", {
  x <- seeded(as.data.frame(chain(300, 4)))
  arcs <- function(...) with(best_network(x, ...)$arcs, paste(from, to))
  expect_setequal(arcs(tiers = list("v4", "v3", "v2")), c("v4 v3", "v3 v2", "v2 v1"))
  expect_false(any(startsWith(arcs(tiers = list("v1", ".", "v3")), "v3")))
  expect_true("v2 v1" %in% arcs(tiers = list("v1"), whitelist = c("v2", "v1")))
  expect_false("v1 v2" %in% arcs(tiers = list("v1"), blacklist = c("v1", "v2")))
  expect_equal(seeded(sparsity_profile(x, tiers = list("v4")))$network$arcs$from,
               c("v2", "v3", "v4"))
  stability <- seeded(arc_stability(x, replicates = 5, tiers = list("v1")))
  expect_equal(sum(stability$direction[stability$to == "v1"]), 0)
})

test_that("tiers reach both printed calls, as bnlearn's own blacklist", {
  skip_if_not_installed("bnlearn")
  tiers <- list("supp", "dose", "len")
  expect_setequal(apply(attr(bnlearn_data(ToothGrowth, tiers = tiers), "blacklist"), 1, toString),
                  apply(bnlearn::tiers2blacklist(tiers), 1, toString))
  result <- assess_sparsity(ToothGrowth, tiers = tiers)
  expect_equal(nrow(eval(str2lang(result$code))$learning$blacklist), 3)
  expect_equal(eval(str2lang(result$search.code))$arcs, result$network$arcs)
})

test_that("bad tiers are named", {
  expect_refusal(best_network(trees, tiers = "Girth"), "argument", "a list")
  expect_refusal(best_network(trees, tiers = list("girth")), "arcs", "no node", "girth")
  expect_refusal(best_network(trees, tiers = list("Girth", "Girth")), "arcs", "more than once",
                 "Girth")
})
