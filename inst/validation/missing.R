# The direct tests on incomplete rows, with na.pass and with na.omit.

# Each value is missing with a chance that averages `share`, and that rises with what it follows.
with_gaps <- function(x, share, follows) {
  z <- scale(data.matrix(x))
  chance <- function(j) {
    driver <- switch(follows,
      "nothing" = 0, "one column" = z[, 1], "the value" = z[, j],
      "a sum of two" = z[, 1] + z[, ncol(z)]
    )
    if (follows == "nothing") share else
      2 * share * (rank(driver, ties.method = "random") > nrow(z) / 2)
  }
  kept <- switch(follows, "one column" = 1, "a sum of two" = c(1, ncol(z)))
  for (j in setdiff(seq_along(x), kept)) {
    x[[j]][runif(nrow(x)) < chance(j)] <- NA
  }
  x
}

# Whether `test` rejects k parents. Too few rows, or one that is left constant, reject nothing.
rejects_with <- function(x, test, k, na.action) {
  tryCatch(
    direct_rejects(x, test, k, na.action = na.action),
    bnsparsity_error = function(error) if (identical(na.action, na.omit)) FALSE else stop(error)
  )
}

incomplete <- function() {
  tests <- data.frame(kind = c("Gaussian", "Gaussian", "factors"),
                      method = c("local", "robust", "robust"))
  grid <- rbind(
    merge(tests, design(follows = "nothing", share = c(0.1, 0.3), k = 1:2, extra = 0:1)),
    merge(tests, design(follows = c("one column", "the value", "a sum of two"), share = 0.3, k = 1,
                        extra = 0))
  )
  run_cells(grid, function(kind, method, follows, share, k, extra) {
    shares(count = if (extra == 0) 100 else 40, function() {
      x <- with_gaps(network_rows(kind, 1500, 10, k + extra), share, follows)
      c(
        na.pass = rejects_with(x, method, k, na.pass),
        na.omit = rejects_with(x, method, k, na.omit),
        verdict = if (k == 1 && (method == "local" || kind == "factors")) {
          verdict_of(x, na.action = na.pass)[["refuted"]]
        }
      )
    })
  })
}
