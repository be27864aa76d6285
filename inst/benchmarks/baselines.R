# The fastest plain R that we could write for each job. None checks its input.

gram <- function(x) {
  crossprod(x - rep(colMeans(x), each = nrow(x)))
}

unit_diagonal <- function(a) {
  a * tcrossprod(1 / sqrt(diag(a)))
}

t_statistic <- function(lambda, variance, bias, trace, excess, m) {
  rho <- trace / (trace + m * excess)
  ((1 - rho) * (lambda - bias / m) + rho - 2) / ((1 - rho) * sqrt(variance / m))
}

# The test from the covariance of vec(omega).
t_from_covariance <- function(omega, covariance, n) {
  p <- ncol(omega)
  pairs <- eigen(omega, symmetric = TRUE)
  lambda <- pairs$values
  w <- pairs$vectors %x% pairs$vectors[, 1]
  q <- colSums(w * (covariance %*% w))
  bias <- sum(q[-1] / (lambda[1] - lambda[-1]))
  t_statistic(lambda[1], q[1], bias, sum(diag(covariance)), sum(lambda^2) - p, n - p)
}

# The paper's matrices, each built and multiplied as it is written, but in the right order.
literal_kronecker_t <- function(x) {
  p <- ncol(x)
  sigma <- gram(x) / nrow(x)
  precision <- chol2inv(chol(sigma))
  d <- diag(1 / sqrt(diag(precision)))
  omega <- d %*% precision %*% d
  both <- diag(p^2) + diag(p^2)[c(t(matrix(seq_len(p^2), p))), ]
  jacobian <- d %x% d - both %*% (diag(p) %x% (omega %*% d^2)) %*% diag(c(diag(p))) / 2
  u <- tcrossprod(precision %x% precision, jacobian)
  t_from_covariance(omega, crossprod(u, both %*% (sigma %x% sigma) %*% u), nrow(x))
}

dense_t <- function(x) {
  p <- ncol(x)
  omega <- unit_diagonal(chol2inv(chol(gram(x))))
  h <- omega * omega
  pairs <- eigen(omega, symmetric = TRUE)
  lambda <- pairs$values
  top <- lambda[1]
  u <- pairs$vectors * pairs$vectors[, 1]
  q <- top * lambda * (1 - 2 * (top + lambda) * colSums(u * u)) +
    (top + lambda)^2 / 2 * colSums(u * (h %*% u))
  bias <- sum(q[-1] / (top - lambda[-1]))
  t_statistic(top, q[1] + top^2, bias, sum((1 - h)^2), sum(h) - p, nrow(x) - p)
}

lanczos <- function(a) {
  p <- nrow(a)
  basis <- matrix(0, p, min(p, 300))
  alpha <- beta <- numeric(ncol(basis))
  v <- sin(seq_len(p)^2)
  v <- v / sqrt(sum(v * v))
  for (k in seq_len(ncol(basis))) {
    basis[, k] <- v
    known <- basis[, seq_len(k), drop = FALSE]
    y <- a %*% v
    alpha[k] <- sum(y * v)
    y <- y - alpha[k] * v - if (k > 1) beta[k - 1] * basis[, k - 1] else 0
    y <- y - known %*% crossprod(known, y)
    beta[k] <- sqrt(sum(y * y))
    if (k == ncol(basis) || (k >= 30 && k %% 10 == 0)) {
      tridiagonal <- diag(alpha[seq_len(k)])
      tridiagonal[cbind(2:k, 2:k - 1)] <- beta[2:k - 1]
      small <- eigen(tridiagonal, symmetric = TRUE)
      if (k == ncol(basis) || abs(beta[k] * small$vectors[k, 1]) < 1e-12) {
        return(list(value = small$values[1], vector = drop(known %*% small$vectors[, 1])))
      }
    }
    v <- y / beta[k]
  }
}

top_pair_t <- function(x) {
  old <- options(matprod = "blas")
  on.exit(options(old))
  p <- ncol(x)
  omega <- unit_diagonal(chol2inv(chol(gram(x))))
  h <- omega * omega
  top <- lanczos(omega)
  lambda <- top$value
  w <- top$vector
  v <- w * w
  diagonal <- seq(1, p^2, by = p + 1)
  shifted <- tcrossprod(w) - omega
  shifted[diagonal] <- shifted[diagonal] + lambda
  inverse <- chol2inv(chol(shifted))
  g <- inverse[diagonal] - v
  form <- sum(v * (h %*% v))
  all_terms <- sum(w * ((h * (4 * lambda^2 * inverse - omega)) %*% w)) +
    4 * lambda * (1 - lambda) * form - 3 * lambda
  bias <- lambda^2 * sum(g) - lambda * (p - 1) + all_terms / 2 -
    2 * lambda * sum(v * (2 * lambda^2 * g - 3 * lambda * (1 - v) + lambda - 1))
  variance <- 2 * lambda^2 * (1 - 2 * lambda * sum(v * v) + form)
  t_statistic(lambda, variance, bias, sum((1 - h)^2), sum(h) - p, nrow(x) - p)
}

# The maximum spanning tree: its nodes as they join, and their parents.
prim <- function(weights) {
  p <- nrow(weights)
  order <- parent <- rep(1L, p)
  best <- weights[, 1]
  best[1] <- NA
  for (k in 2:p) {
    order[k] <- node <- which.max(best)
    best[node] <- NA
    better <- which(weights[, node] > best)
    best[better] <- weights[better, node]
    parent[better] <- node
  }
  list(order = order, parent = parent)
}

# The simulated p-value of the calibrated test, with every draw made.
calibration_p <- function(x, B) {
  p <- ncol(x)
  r <- unit_diagonal(gram(x))
  lambda <- eigen(unit_diagonal(chol2inv(chol(r))), TRUE, only.values = TRUE)$values[1]
  tree <- prim(abs(r))
  edges <- cbind(tree$order, tree$parent[tree$order])[-1, ]
  root <- diag(p)
  root[edges] <- -r[edges]
  root <- (root / sqrt(1 - (rowSums(root) - 1)^2))[tree$order, tree$order]
  a <- diag(p)
  upper <- which(upper.tri(a))
  diagonal <- seq(1, p^2, by = p + 1)
  df <- nrow(x) - seq_len(p)
  reached <- 0
  for (b in seq_len(B)) {
    a[upper] <- rnorm(length(upper))
    a[diagonal] <- sqrt(rchisq(p, df))
    shifted <- -crossprod(backsolve(a, root, transpose = TRUE))
    shifted[diagonal] <- (1 - lambda) * shifted[diagonal]
    reached <- reached + tryCatch(is.null(chol.default(shifted)), error = function(e) TRUE)
  }
  (reached + 1) / (B + 1)
}

tree_score <- function(z) {
  n <- nrow(z)
  p <- ncol(z)
  sums <- .colSums(z, n, p)
  covariance <- crossprod(z) - tcrossprod(sums) / n
  variances <- covariance[seq.int(1, p * p, p + 1)]
  weights <- covariance * covariance / tcrossprod(variances)
  best <- weights[, 1]
  best[1] <- NA
  unexplained <- 1
  for (k in 2:p) {
    node <- which.max(best)
    unexplained <- unexplained * (1 - best[node])
    best[node] <- NA
    best <- pmax.int(best, weights[, node])
  }
  -n / 2 * (sum(log(variances / n)) + log(unexplained))
}

# The observed statistic of the paired equality test, and the mean of its permutations.
equality_summary <- function(x, y, B) {
  n <- nrow(x)
  z <- unname(rbind(scale(x, scale = FALSE), scale(y, scale = FALSE)))
  pooled <- tree_score(z)
  rows <- seq_len(n)
  statistic <- function(swap) {
    2 * (tree_score(z[rows + swap, ]) + tree_score(z[rows + n - swap, ]) - pooled)
  }
  permuted <- numeric(B)
  for (b in seq_len(B)) {
    permuted[b] <- statistic(n * (runif(n) < 0.5))
  }
  c(statistic(0), mean(permuted))
}

local_evidence <- function(x) {
  p <- ncol(x)
  r <- unname(unit_diagonal(gram(x)))
  diag(r) <- 0
  gain <- 1 / sqrt(1 - r * r)
  diag(gain) <- NA
  # Only the lower triangle is searched, a column at a time.
  strength <- matrix(0, p, p)
  for (a in seq_len(p - 1)) {
    b <- (a + 1):p
    through <- r[b, , drop = FALSE] * rep(r[, a] * gain[, a], each = p - a)
    scaled <- -abs(gain[b, , drop = FALSE] * (tcrossprod(r[b, a], gain[, a]) - through))
    scaled[, a] <- scaled[cbind(seq_along(b), b)] <- -1
    strength[b, a] <- -scaled[cbind(seq_along(b), max.col(scaled, "first"))]
  }
  strength <- strength + t(strength)
  tree <- prim(strength)
  # toward[a, b] is a's neighbour on the path to b.
  weakest <- matrix(Inf, p, p)
  toward <- matrix(1L, p, p)
  for (k in 2:p) {
    node <- tree$order[k]
    parent <- tree$parent[node]
    earlier <- tree$order[seq_len(k - 1)]
    weakest[earlier, node] <- pmin.int(weakest[earlier, parent], strength[node, parent])
    weakest[node, earlier] <- weakest[earlier, node]
    toward[earlier, node] <- toward[earlier, parent]
    toward[parent, node] <- node
    toward[node, earlier] <- parent
  }
  ac <- cbind(c(row(r)), c(toward))
  bc <- cbind(c(col(r)), c(toward))
  partial <- abs(r - r[ac] * r[bc]) * gain[ac] * gain[bc]
  diag(partial) <- NA
  max(pmin(weakest, partial, t(partial)), na.rm = TRUE)
}

# The paired correlation test: the observed sum of the pairs' statistics, the p-value of that sum,
# and the mean adjusted p-value. Each permuted group is ranked afresh, by cumulative sums.
correlation_summary <- function(x, y, B) {
  n <- nrow(x)
  p <- ncol(x)
  ranks <- rbind(apply(x, 2, rank), apply(y, 2, rank))
  sorted <- apply(ranks, 2, order)
  # Each rank occurs once in each group, so the pooled order is made of tied pairs.
  ends <- 2 * ranks + 2 * n * (col(ranks) - 1)
  offsets <- rep(2 * n * (seq_len(p) - 1), each = n)
  scores <- qnorm(seq_len(2 * n) / 2 / (n + 1))
  lower <- which(lower.tri(diag(p)))
  fisher <- function(members) {
    counts <- c(0L, cumsum((tabulate(members, 2 * n))[sorted]))
    own <- ends[members, ]
    z <- matrix(scores[counts[own + 1] + counts[own - 1] + 1 - offsets], n)
    atanh(unit_diagonal(gram(z))[lower])
  }
  rows <- seq_len(n)
  statistics <- function(swap) (n - 3) / 2 * (fisher(rows + swap) - fisher(rows + n - swap))^2
  observed <- statistics(0)
  weakest_first <- order(observed)
  bars <- observed[weakest_first]
  reached <- 1
  sums <- numeric(B)
  for (b in seq_len(B)) {
    drawn <- statistics(n * (runif(n) < 0.5))
    reached <- reached + (cummax(drawn[weakest_first]) >= bars)
    sums[b] <- sum(drawn)
  }
  c(sum(observed), mean(c(TRUE, sums >= sum(observed))), mean(cummax(rev(reached))) / (B + 1))
}

# The BIC of the graph with this adjacency matrix, up to a constant.
graph_bic <- function(x, arcs) {
  squares <- function(j) sum(lm.fit(cbind(1, x[, arcs[, j] != 0]), x[, j])$residuals^2)
  nrow(x) * sum(log(vapply(seq_len(ncol(x)), squares, 0))) + log(nrow(x)) * sum(arcs != 0)
}

# causal-learn's best graph, with the time of its search alone as the attribute `seconds`.
causal_learn_graph <- function(x, max_parents) {
  file <- tempfile()
  write.csv(scale(x, scale = FALSE), file, row.names = FALSE)
  output <- python(c("causal-learn.py", file, max_parents), stdout = TRUE)
  values <- scan(text = output, quiet = TRUE)
  structure(matrix(values[-1], ncol(x)), seconds = values[[1]])
}

# FLOP's network, with its undirected edges given a direction. `penalty` is in units of the BIC's.
flop_graph <- function(x, penalty, restarts) {
  file <- tempfile()
  write.csv(x, file, row.names = FALSE)
  values <- scan(text = python(c("flop.py", file, penalty, restarts), stdout = TRUE), quiet = TRUE)
  arcs <- matrix(values[-1] != 0, ncol(x))
  structure(directed(arcs), seconds = values[[1]])
}

# The number of arcs that TOPIC finds.
topic_arcs <- function(x) {
  file <- tempfile()
  write.csv(x, file, row.names = FALSE)
  values <- scan(text = python(c("topic.py", file), stdout = TRUE), quiet = TRUE)
  structure(values[[2]], seconds = values[[1]])
}

# Dor and Tarsi's extension: again and again, take a node with no arc out whose undirected
# neighbours are adjacent to all its neighbours, and point its edges at it.
directed <- function(arcs) {
  left <- seq_len(nrow(arcs))
  can_be_last <- function(j) {
    loose <- left[arcs[j, left]]
    near <- left[arcs[left, j]]
    linked <- arcs[loose, near, drop = FALSE] | t(arcs[near, loose, drop = FALSE]) |
      outer(loose, near, `==`)
    all(arcs[loose, j]) && all(linked)
  }
  while (length(left) > 0) {
    last <- Find(can_be_last, left)
    left <- setdiff(left, last)
    arcs[last, left] <- FALSE
  }
  arcs
}

# One formula for any side's graph: the log-likelihood, less log(n) / 2 a parameter and `extra` an
# arc.
network_score <- function(x, arcs, extra = 0) {
  n <- nrow(x)
  covariance <- if (is.numeric(x[[1]])) cov(x) * (n - 1) / n
  term <- function(j, parents) {
    if (is.null(covariance)) {
      counts <- table(x[[j]], do.call(paste, c(list(character(n)), x[parents])))
      size <- (nlevels(x[[j]]) - 1) * prod(vapply(x[parents], nlevels, 0))
      return(sum(counts * log(proportions(counts, 2)), na.rm = TRUE) - size * log(n) / 2)
    }
    variance <- 1 / solve(covariance[c(j, parents), c(j, parents)])[[1]]
    -n / 2 * (log(2 * pi * variance) + 1) - (length(parents) + 2) * log(n) / 2
  }
  sum(vapply(seq_along(x), function(j) term(j, which(arcs[, j] != 0)), 0)) - extra * sum(arcs != 0)
}

# The score "dirichlet" of a graph of factors, by the formula in vignette("methods").
dirichlet_score <- function(x, arcs) {
  term <- function(j, parents) {
    shares <- c(proportions(table(x[[j]])))
    if (length(parents) == 0) {
      return(nrow(x) * sum(shares * log(shares)))
    }
    counts <- table(x[[j]], do.call(paste, x[parents]))
    logs <- vapply(length(shares) * c(1 / 8, 1 / 2, 2, 8), function(a) {
      sum(lgamma(a) - lgamma(a + colSums(counts)), lgamma(a * shares + counts) - lgamma(a * shares))
    }, 0)
    max(logs) + log(mean(exp(logs - max(logs)))) - length(parents) * log(ncol(x))
  }
  sum(vapply(seq_along(x), function(j) term(j, which(arcs[, j] != 0)), 0))
}

# R's own library path can make Python load another installation's library.
python <- function(arguments, ...) {
  system2("python3", arguments, env = "LD_LIBRARY_PATH=", ...)
}
