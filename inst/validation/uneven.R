# The search on rows with uneven gaps, and on ordered scales.

# Each leaves the first two columns complete, and makes gaps in the others.
gap_patterns <- list(
  "none" = function(x) x,
  "80% of the other columns" = function(x) cbind(x[1:2], with_gaps(x[-(1:2)], 0.8, "nothing")),
  "whole blocks" = function(x) {
    form <- sample(3, nrow(x), TRUE)
    x[form == 1, 3:5] <- x[form == 2, 6:8] <- x[form == 3, 9:10] <- NA
    x
  },
  "skipped questions" = function(x) {
    x[as.double(x[[3]]) <= quantile(as.double(x[[3]]), 0.6, type = 1), 4:7] <- NA
    x
  },
  "one column 95% missing" = function(x) replace(x, cbind(sample(nrow(x), 0.95 * nrow(x)), 5), NA),
  "gaps that follow a column" = function(x) {
    chance <- plogis(2.5 * standardised(as.double(x[[1]])))
    x[4:10] <- lapply(x[4:10], function(column) replace(column, runif(nrow(x)) < chance, NA))
    x
  },
  "a level with hardly any answers" = function(x) {
    silent <- which(rank(as.double(x[[3]]), ties.method = "first") > 2 * nrow(x) / 3)
    x[silent[-seq_len(sample(8, 1))], 4:10] <- NA
    x
  }
)

# The columns numbered in `cut` are factors of three levels, and their children depend on the level.
chain_rows <- function(n, correlations, cut = NULL) {
  x <- list(rnorm(n))
  for (r in correlations) {
    value <- r * standardised(as.double(x[[length(x)]])) + sqrt(1 - r^2) * rnorm(n)
    x[[length(x) + 1]] <- if ((length(x) + 1) %in% cut) base::cut(rank(value), 3) else value
  }
  list2DF(setNames(x, paste0("X", seq_along(x))))
}

# The edges between neighbouring columns that `network` has, and the number of its others.
chain_edges <- function(network) {
  edges <- network$weights != 0 | t(network$weights != 0)
  found <- edges[cbind(seq_len(ncol(edges) - 1), 2:ncol(edges))]
  list(found = found, others = sum(edges) / 2 - sum(found))
}

# Ten columns, of which the first two have a weak edge. The others are independent, or a chain.
uneven_gaps <- function() {
  grid <- design(gaps = names(gap_patterns), columns = c("numbers", "mixed", "factors"),
                 n = if (tiny) 300 else c(300, 2000))
  run_cells(grid, function(gaps, columns, n) {
    search <- function(r) {
      cut <- switch(columns, numbers = NULL, mixed = c(3, 6, 9), factors = 3:10)
      holed <- gap_patterns[[gaps]](chain_rows(n, c(5 / sqrt(n), 0, rep(r, 7)), cut))
      network <- suppressWarnings(suppressMessages(best_network(holed, na.action = na.pass)))
      chain_edges(network)
    }
    as.list(rowMeans(replicate(replicates(50), {
      noise <- search(0)
      chain <- search(0.6)
      c(noise = sum(noise$found[-1]) + noise$others, weak = noise$found[[1]],
        true = sum(chain$found[3:9]), false = chain$found[[2]] + chain$others)
    })))
  })
}

# A chain of twelve ratings, or as many independent ones, declared in three ways. With `u_shaped`,
# a thirteenth is high at both ends of the twelfth.
ordered_scales <- function() {
  types <- list(ordered = ordered, numbers = as.double, factors = factor)
  grid <- design(declared = names(types), points = c(3, 5, 7), n = if (tiny) 150 else c(150, 1000))
  run_cells(grid, function(declared, points, n) {
    rate <- function(x) findInterval(x, qnorm(seq_len(points - 1) / points, sd = 1.3))
    search <- function(x) {
      x <- list2DF(lapply(x, function(column) types[[declared]](rate(column))))
      chain_edges(suppressMessages(best_network(x, max_parents = 3)))
    }
    as.list(rowMeans(replicate(replicates(40), {
      x <- chain_rows(n, rep(0.45, 11))
      chain <- search(x)
      noise <- search(chain_rows(n, numeric(11)))
      x$X13 <- standardised(standardised(x$X12^2) + 0.7 * rnorm(n))
      c(true = sum(chain$found), false = chain$others, noise = sum(noise$found) + noise$others,
        u_shaped = search(x)$found[[12]])
    })))
  })
}
