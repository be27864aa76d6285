# A table whose `kinds` of column each follow the one before, with what a search needs to read it.
varied_case <- function(kinds, has_gaps, relation, n = 600) {
  unit <- gl(n / 3, 3)
  latent <- chain(n, length(kinds)) + 0.3 * rnorm(n / 3)[unit] * (relation == "id")
  age <- rnorm(n)
  as_kind <- function(z, kind) {
    z <- z + 0.5 * age * (relation == "covariates")
    grade <- cut(z + rlogis(n) / 2, c(-Inf, -0.6, 0.6, Inf), c("low", "mid", "high"))
    list(number = z, skewed = exp(z), logical = grade == "high", text = as.character(grade),
         factor = grade, ordered = as.ordered(grade))[[kind]]
  }
  x <- list2DF(setNames(Map(as_kind, asplit(latent, 2), kinds), paste0("v", seq_along(kinds))))
  x[] <- lapply(x, function(column) if (is.array(column)) c(column) else column)
  x <- if (has_gaps) with_random_gaps(x, 0.08) else x
  switch(relation, none = list(x), id = list(data.frame(x, unit), id = ~unit),
         covariates = list(data.frame(x, age), covariates = ~age))
}

test_that("a refit, an unrelated column, another order and one gap barely change an estimate", {
  skip_on_cran()
  withr::local_seed(1)
  withr::local_options(bnsparsity.threads = 1)
  quietly <- function(code) suppressMessages(suppressWarnings(code))
  kinds <- c("number", "skewed", "logical", "text", "factor", "ordered")
  grid <- expand.grid(has_gaps = c(FALSE, TRUE), relation = c("none", "covariates", "id"),
                      is_mixed = c(FALSE, TRUE, TRUE), stringsAsFactors = FALSE)
  for (i in seq_len(nrow(grid))) {
    case <- varied_case(c("number", sample(kinds[1:(2 + 4 * grid$is_mixed[[i]])], 4, TRUE)),
                        grid$has_gaps[[i]], grid$relation[[i]])
    x <- case[[1]]
    network <- quietly(do.call(best_network, c(case, na.action = na.pass, transform = "auto")))
    terms <- network_terms(network)
    refit <- function(x, graph = network, ...) {
      quietly(as_network(graph, data = x, na.action = na.pass, ...))
    }
    # The largest change in a term that both have, in standard errors.
    change <- function(other) {
      max(abs(quietly(coef(other))[term_names(terms)] - terms$estimate) / terms$std.error,
          na.rm = TRUE)
    }
    expect_lt(change(refit(x)), 1e-8)
    expect_lt(change(refit(x[sample(nrow(x)), ])), 1e-3)
    expect_lt(change(refit(replace(x, "v2", list(replace(x$v2, 5, NA))))), 0.5)

    wider <- network
    wider$nodes <- c(network$nodes, "coin")
    wider$weights <- rbind(cbind(network$weights, coin = 0), coin = 0)
    expect_lt(change(refit(data.frame(x, coin = sample(gl(2, nrow(x) / 2))), wider)), 0.3)
    noise <- reformulate(c(all.vars(case$covariates), "noise"))
    adjusted <- refit(data.frame(x, noise = rnorm(nrow(x))), covariates = noise)
    is_linear_term <- terms$node %in% names(Filter(is_linear, network$families))
    shift <- quietly(coef(adjusted))[term_names(terms)] - terms$estimate
    expect_lt(max(abs(shift / terms$std.error)[is_linear_term]), 0.5)

    turned <- lapply(x, function(column) {
      if (is.factor(column) && !is.ordered(column)) factor(column, rev(levels(column))) else column
    })
    rows <- na.omit(x)[1:20, ]
    numbers <- function(network) Filter(is.numeric, quietly(fitted(network, rows)))
    expect_equal(numbers(refit(list2DF(turned))), numbers(network), tolerance = 0.01)
  }
})
