# Answers from rows with gaps, the fits of factors to such rows, and the warnings about a series.

# How often 95% intervals hold a new value, and how often a factor has its likeliest level beside
# how often it was said to. Networks are learned from 2,000 rows, and `missing` is the share of each
# new row.
query_coverage <- function() {
  grid <- design(law = c("additive", "additive, exp() of each number"), missing = c(0.1, 0.45, 0.8))
  n <- if (tiny) 150 else 2000
  run_cells(grid, function(law, missing) {
    found <- replicate(replicates(50), {
      x <- mixed_network(law, n + if (tiny) 10 else 100)$rows
      network <- quietly(best_network(x[seq_len(n), ], transform = "auto"))
      new <- x[-seq_len(n), ]
      models <- Filter(is.factor, network$recipe$nodes)
      new[names(models)] <- Map(function(values, model) factor(values, levels(model)),
                                new[names(models)], models)
      holed <- with_gaps(new, missing, "nothing")
      is_rough <- FALSE
      ask <- function(...) {
        note <- function(warning) is_rough <<- TRUE
        quietly(withCallingHandlers(predict(network, holed, ...),
                                    bnsparsity_warning_approximate = note))
      }
      number <- sample(names(Filter(is.numeric, x)), 1)
      ends <- ask(number, interval = "prediction")
      factor <- sample(names(models), 1)
      chances <- ask(factor, "prob")
      c(covered = mean(ends[, "lwr"] <= new[[number]] & new[[number]] <= ends[, "upr"]),
        said = mean(apply(chances, 1, max)),
        right = mean(max.col(chances, "first") == as.integer(new[[factor]]), na.rm = TRUE),
        warned = is_rough)
    })
    c(as.list(rowMeans(found)), se = sd(found["covered", ]) / sqrt(ncol(found)))
  })
}

# A table's `a` and `b` cause `c`, and a logit's `a` and `x` cause `y`. `b` and `x` depend on `a`.
factor_rows <- function(n) {
  coin <- function(chance) factor(runif(n) < chance, c(FALSE, TRUE), c("no", "yes"))
  a <- coin(0.4)
  b <- coin(ifelse(a == "yes", 0.7, 0.2))
  x <- (a == "yes") + rnorm(n)
  data.frame(a, b, c = coin(0.15 + 0.3 * (a == "yes") + 0.4 * (b == "yes")), x,
             y = coin(plogis(-1 + x - 0.8 * (a == "yes"))))
}

factor_truths <- c(
  "a[yes] ~ (Share)" = 0.4, "b[yes] ~ a = no" = 0.2, "b[yes] ~ a = yes" = 0.7,
  "c[yes] ~ a = no, b = no" = 0.15, "c[yes] ~ a = yes, b = no" = 0.45,
  "c[yes] ~ a = no, b = yes" = 0.55, "c[yes] ~ a = yes, b = yes" = 0.85,
  "y[yes] ~ (Intercept)" = -1, "y[yes] ~ ayes" = -0.8, "y[yes] ~ x" = 1
)

# The largest bias of the shares and of the log odds, and how often their 95% intervals hold the
# truth. `a`, `b` and `x` lack about 30% of their values. The graph is true, or lacks the arcs among
# those.
factor_gaps <- function() {
  grid <- design(n = if (tiny) 300 else c(300, 3000), follows = c("nothing", "a child"),
                 graph = c("true", "arcs among parents left out"))
  arcs <- cbind(c("a", "b", "a", "x", "a", "a"), c("c", "c", "y", "y", "b", "x"))
  run_cells(grid, function(n, follows, graph) {
    truths <- factor_truths[graph == "true" | !startsWith(names(factor_truths), "b")]
    found <- replicate(replicates(200), {
      x <- factor_rows(n)
      for (pair in list(c("a", "c"), c("b", "c"), c("x", "y"))) {
        chance <- if (follows == "nothing") 0.3 else ifelse(x[[pair[[2]]]] == "yes", 0.6, 0.1)
        x[[pair[[1]]]][runif(n) < chance] <- NA
      }
      own <- arcs[seq_len(if (graph == "true") 6 else 4), ]
      fit <- function(na.action) quietly(as_network(own, data = x, na.action = na.action))
      network <- fit(na.pass)
      ends <- quietly(confint(network))[names(truths), ]
      cbind(error = quietly(coef(network))[names(truths)] - truths,
            covered = ends[, 1] <= truths & truths <= ends[, 2],
            omitted = coef(fit(na.omit))[names(truths)] - truths)
    })
    means <- apply(found, 1:2, mean, na.rm = TRUE)
    terms <- ifelse(startsWith(names(truths), "y"), "log odds", "shares")
    each <- function(column, summary) c(tapply(means[, column], terms, summary))
    worst <- function(biases) max(abs(biases))
    list(terms = sort(unique(terms)), bias = each("error", worst), covered = each("covered", mean),
         least.covered = each("covered", min), omitted.bias = each("omitted", worst))
  })
}

# How often a search with `lags` gives an arc between two columns, and how often it warns. The three
# columns are independent, each with an autocorrelation of 0.5.
series_warnings <- function() {
  grid <- data.frame(
    rows = c("steady", "steady", "a shared trend", "a shared trend", "a trend in one column",
             rep("units with shared levels", 2), "units with no levels"),
    units = c(1, 1, 1, 1, 1, 500, 500, 500), length = c(50, 1000, 50, 200, 200, 2, 4, 4)
  )
  run_cells(grid, function(rows, units, length) {
    found <- replicate(replicates(200), {
      x <- replicate(3, c(replicate(units, arima.sim(list(ar = 0.5), length))))
      trend <- 8 * seq_len(nrow(x)) / length
      x <- x + switch(rows, "a shared trend" = trend, "a trend in one column" = cbind(trend, 0, 0),
                      "units with shared levels" = rep(rnorm(units), each = length), 0)
      id <- if (units > 1) rep(seq_len(units), each = length)
      is_warned <- FALSE
      note <- function(warning) is_warned <<- TRUE
      search <- function() best_network(unname(x), id = id, lags = 1)
      arcs <- quietly(withCallingHandlers(search(), warning = note))$arcs
      is_false <- any(sub("_lag1", "", arcs$from) != arcs$to)
      c(false = is_false, warned = is_warned, silent = is_false && !is_warned)
    })
    as.list(rowMeans(found))
  })
}
