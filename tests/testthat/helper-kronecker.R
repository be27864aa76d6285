# The paper's estimators, with every p^2 by p^2 matrix built as it defines them.
paper_estimators <- function(x, printed = FALSE, general = FALSE, divisor = nrow(x) - ncol(x)) {
  x <- scale(as.matrix(x), scale = FALSE)
  p <- ncol(x)
  sigma <- crossprod(x) / nrow(x)
  precision <- solve(sigma)
  root <- diag(1 / sqrt(diag(precision)))
  omega <- root %*% precision %*% root

  unit <- function(i, j) diag(p)[, i] %o% diag(p)[, j]
  total <- function(f, ...) Reduce(`+`, Map(f, ...))
  K <- total(function(i, j) unit(i, j) %x% unit(j, i), c(row(sigma)), c(col(sigma)))
  D <- total(function(i) unit(i, i) %x% unit(i, i), seq_len(p))
  J <- root %x% root - (diag(p^2) + K) %*% (diag(p) %x% (omega %*% root^2)) %*% D / 2
  V <- if (general) {
    total(function(i) (x[i, ] %o% x[i, ]) %x% (x[i, ] %o% x[i, ]), seq_len(nrow(x))) / nrow(x) -
      c(sigma) %o% c(sigma)
  } else {
    (diag(p^2) + K) %*% (sigma %x% sigma)
  }
  U <- (precision %x% precision) %*% (if (printed) J else t(J))
  covariance <- t(U) %*% V %*% U / divisor

  pairs <- eigen(omega, symmetric = TRUE)
  lambda <- pairs$values
  W <- pairs$vectors
  R <- (W %x% W) %*% sapply(seq_len(p), function(i) diag(p)[, i] %x% diag(p)[, i])
  bias <- sapply(seq_len(p), function(i) {
    sum(sapply(setdiff(seq_len(p), i), function(j) {
      w <- W[, j] %x% W[, i]
      drop(t(w) %*% covariance %*% w) / (lambda[i] - lambda[j])
    }))
  })
  rho <- sum(diag(covariance)) / (sum(diag(covariance)) + sum(lambda^2) - p)
  list(
    omega = omega, lambda = lambda, rho = rho, bias = bias, vcov = t(R) %*% covariance %*% R,
    both = (1 - rho) * (lambda - bias) + rho
  )
}

# Every variance model and divisor, on data with unequal units and heavy tails.
for_each_model <- function(check) {
  withr::local_seed(1)
  for (p in c(2, 3, 6, 9)) {
    x <- network_rows(4 * p + 3, p, 2, function(n) stats::rt(n, 5)) %*% diag(stats::runif(p, 1, 4))
    for (divisor in c("n-p", "n")) {
      m <- nrow(x) - (divisor == "n-p") * p
      check(x, paper_estimators(x, divisor = m), method = "asymptotic", divisor = divisor)
      check(x, paper_estimators(x, TRUE, divisor = m), method = "paper", divisor = divisor)
      check(
        x, paper_estimators(x, general = TRUE, divisor = m),
        method = "asymptotic", covariance = "empirical", divisor = divisor
      )
    }
  }
}
