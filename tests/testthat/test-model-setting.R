trial <- seeded(data.frame(arm = gl(2, 1, 200), base = rnorm(200), noise = rnorm(200)))
trial$y <- trial$base + seeded(sample(trial$noise))

test_that("a what-if across an undirected edge is refused, in any order of the columns", {
  x <- seeded(as.data.frame(chain(300, 3)))
  for (own in list(x, rev(x))) {
    network <- best_network(own)
    expect_refusal(predict(network, node = "v3", set = list(v2 = 1)), "direction", "`tiers`")
    expect_refusal(simulate(network, set = list(v2 = 1)), "direction", "as_network")
  }
  directed <- best_network(x, tiers = list("v1", "v2"))
  expect_equal(predict(directed, node = "v3", set = list(v2 = 1)),
               sum(coef(lm(v3 ~ v2, x))))
})

test_that("a missing path is no evidence of no effect, unless the tiers rule one out", {
  network <- best_network(trial, tiers = list(".", "y"))
  expect_refusal(predict(network, node = "y", set = list(arm = "2")), "unreached",
                 "no evidence of no effect", c("arm", "y"))
  expect_message(simulate(network, set = list(arm = "2")), "`y`",
                 class = "bnsparsity_message_unreached")
  expect_equal(predict(network, node = "base", set = list(y = 3)), mean(trial$base))
  required <- best_network(trial, tiers = list(".", "y"), whitelist = c("arm", "y"))
  set_to <- function(arm) predict(required, node = "y", set = list(arm = arm))
  effect <- set_to("2") - set_to("1")
  expect_equal(effect[[1]], coef(lm(y ~ arm + base, trial))[["arm2"]])
})
