# The interval for what a limit misses, and those of the slopes that a search chose. All data are
# simulated.

# The correlations of a network with up to so many `parents` a node, or under one hidden cause.
true_correlations <- function(truth, p) {
  if (truth == "one hidden cause") {
    return(`diag<-`(tcrossprod(runif(p, 0.4, 0.8)), 1))
  }
  most <- c("tree" = 1, "two parents" = 2, "four parents" = 4)[[truth]]
  weights <- diag(0, p)
  for (j in 2:p) {
    parents <- sample.int(j - 1, min(j - 1, most))
    weights[parents, j] <- runif(length(parents), 0.5, 1) / sqrt(most) *
      sample(c(-1, 1), length(parents), TRUE)
  }
  cov2cor(crossprod(solve(diag(p) - weights)))
}

# The shares that limits of 1 to 3 miss of the correlations `r`, by the best graphs that are found.
true_shares <- function(r) {
  kept <- function(limit) -sum(log(best_network(r, limit, "loglik", n = 1e9)$sd))
  pmax(1 + vapply(1:3, kept, 0) / (determinant(r)$modulus[[1]] / 2), 0)
}

normal_rows <- function(n, r) matrix(rnorm(n * nrow(r)), n) %*% chol(r)

# Each gives the arguments of the assessment, for `n` rows with the correlations `r`.
missed_forms <- list(
  Gaussian = function(n, r) list(normal_rows(n, r)),
  skewed = function(n, r) list(exp(normal_rows(n, r))),
  gaps = function(n, r) list(replace(normal_rows(n, r), runif(n * nrow(r)) < 0.1, NA)),
  units = function(n, r) {
    id <- rep(seq_len(n / 5), 5)
    list(normal_rows(n / 5, r)[id, ] + normal_rows(n, r), id = id)
  },
  covariates = function(n, r) {
    z <- matrix(rnorm(2 * n), n)
    list(normal_rows(n, r) + z %*% matrix(rnorm(2 * nrow(r)), 2), covariates = z)
  },
  "covariance matrix" = function(n, r) list(cov(normal_rows(n, r)), n = n),
  "heavy tails" = function(n, r) list(normal_rows(n, r) / sqrt(rchisq(n, 5) / 5)),
  "half factors" = function(n, r) {
    x <- as.data.frame(normal_rows(n, r))
    is_cut <- seq_along(x) %% 2 == 0
    list(replace(x, is_cut, lapply(x[is_cut], `>`, 0.5)))
  }
)

# Where columns are cut, the truth is that of the indicators, from very many rows.
correlations_of_form <- function(form, r) {
  if (form == "half factors") cor(missed_forms[[form]](4e5, r)[[1]]) else r
}

# How often each limit's interval holds the truth, in the samples that get one.
missed_coverage <- function() {
  sizes <- data.frame(p = c(6, 6, 22, 22, 22, 50, 12), n = c(30, 500, 30, 60, 500, 200, 5000))
  truths <- c("tree", "two parents", "four parents", "one hidden cause")
  grid <- rbind(merge(design(form = "Gaussian", truth = truths), sizes),
                merge(design(form = names(missed_forms)[-1], truth = truths),
                      data.frame(p = c(8, 16), n = c(80, 500))))
  run_cells(if (tiny) grid[5, ] else grid, function(form, truth, p, n) {
    of_network <- function() {
      r <- true_correlations(truth, p)
      shares <- true_shares(correlations_of_form(form, r))
      do.call(rbind, replicate(replicates(10), simplify = FALSE, {
        missed <- missed_of(missed_forms[[form]](n, r))
        if (!is.null(missed)) cbind(missed, share = shares[missed$max_parents])
      }))
    }
    found <- do.call(rbind, replicate(replicates(5), of_network(), simplify = FALSE))
    of_limit <- function(own) {
      data.frame(limit = own$max_parents[[1]], samples = nrow(own),
                 t(colMeans(own[c("share", "lower", "upper")])),
                 too_high = mean(own$lower > own$share + 1e-6),
                 too_low = mean(own$upper < own$share - 1e-6))
    }
    do.call(rbind, lapply(split(found, found$max_parents), of_limit))
  })
}

# The assessment's `missed` up to three parents, without the time that its search takes.
missed_of <- function(arguments) {
  own <- asNamespace("bnsparsity")
  asked <- c(x = arguments[1], arguments[-1], list(na.action = na.pass, independent = FALSE))
  table <- quietly(own$read_data(asked, own$search_needs(asked, least_rows = 4)))
  bound <- own$least_unrefuted(own$examine(table, FALSE), B = draws)
  quietly(own$missed_fields(table, 3, bound))[["missed"]]
}

# A node `y` has one strong parent, and one whose slope is so many standard `errors`. The order is
# known. How often is that slope covered, in the samples whose search chose its arc?
chosen_slopes <- function() {
  grid <- design(errors = c(2, 3, 4, 6, 10), n = c(50, 200),
                 rows = c("independent", "units", "series"))
  run_cells(if (tiny) grid[5, ] else grid[grid$n == 200 | grid$rows == "independent", ],
            function(errors, n, rows) {
    id <- if (rows == "units") rep(seq_len(n / 5), each = 5)
    noise <- switch(rows, independent = function() rnorm(n),
                    units = function() (rnorm(n / 5)[id] + rnorm(n)) / sqrt(2),
                    series = function() c(arima.sim(list(ar = 0.6), n)) * 0.8)
    slope <- errors * sqrt(if (rows == "independent") 1 / n else 2 / n)
    covers <- unlist(replicate(replicates(if (errors < 4) 1000 else 300), simplify = FALSE, {
      x <- data.frame(a = noise(), b = noise(), c = noise(), d = noise())
      x$y <- x$a + slope * x$b + noise()
      network <- quietly(best_network(x, tiers = list(".", "y"), id = id))
      if (network$weights["b", "y"] != 0 && length(network$transformed) == 0) {
        findInterval(slope, confint(network, "y ~ b")) == 1
      }
    }))
    list(chosen = length(covers), coverage = mean(covers))
  })
}
