# The linear families of a true graph, fitted to simulated rows with values missing at random.

# `p` numbers with up to two parents each, and a complete number `last` that is a child of the
# first two. `beside` adds a factor `g` or covariates. It gives the `rows`, the `arcs`, and the
# `truth` of each linear term.
linear_truth <- function(n, p, beside) {
  nodes <- c(paste0("x", seq_len(p - 1)), "last")
  x <- data.frame(row.names = seq_len(n))
  shares <- if (beside == "a gappy parent") c(0.6, 0.15, 0.25)
  x$g <- if (grepl("parent|covariates", beside)) factor(sample(3, n, TRUE, shares))
  x$age <- if (beside == "covariates") runif(n, -2, 2)
  truth <- arcs <- NULL
  for (j in seq_len(p)) {
    own <- nodes[if (j == p) 1:2 else sample.int(j - 1, min(j - 1, 2))]
    has_g <- !is.null(x$g) && j %% 3 == 2
    given <- c(own, if (beside == "covariates") c("g", "age") else if (has_g) "g")
    design <- model.matrix(reformulate(c("1", given)), x)
    # A gappy factor has strong effects, since only those bend its regression on its child.
    sizes <- ifelse(beside == "a gappy parent" & startsWith(colnames(design), "g"), 2, 0.7)
    terms <- sizes * signed_weights(ncol(design))
    names(terms) <- paste(nodes[[j]], "~", colnames(design))
    noise <- if (beside == "skewed noise") rexp(n) - 1 else rnorm(n)
    x[[nodes[[j]]]] <- c(design %*% terms) + noise
    truth <- c(truth, terms)
    from <- if (beside == "covariates") own else given
    arcs <- rbind(arcs, cbind(from, rep(nodes[[j]], length(from))))
  }
  if (beside == "a factor child") {
    x$g <- factor(2 * (x$x1 - mean(x$x1)) + rlogis(n) > 0)
    arcs <- rbind(arcs, c("x1", "g"))
  }
  list(rows = x, arcs = unname(arcs), truth = truth)
}

# Every second number loses about 30% of its values. So does a factor parent that is gappy.
with_gaps_following <- function(x, follows, beside) {
  gappy <- c(grep("^x.*[13579]$", names(x), value = TRUE), if (beside == "a gappy parent") "g")
  x$other <- rnorm(nrow(x))
  cause <- switch(follows, nothing = NULL, "a child" = x$last, "an unrelated column" = x$other)
  if (follows == "a child" && beside == "a factor child") {
    cause <- as.integer(x$g)
  }
  chance <- if (is.null(cause)) 0.3 else ifelse(cause > mean(cause), 0.55, 0.05)
  for (name in gappy) {
    x[[name]][runif(nrow(x)) < chance] <- NA
  }
  x
}

# `slope.bias` is the slopes' mean error away from 0, `error` is the root mean square over all the
# terms, and the intervals are at 95%. The `rows` figures are of lm() on a family's complete rows.
gap_fits <- function() {
  besides <- c("nothing", "skewed noise", "covariates", "a factor parent", "a gappy parent",
               "a factor child")
  follows <- c("nothing", "a child", "an unrelated column")
  grid <- rbind(design(beside = besides, follows = follows, p = 8, n = c(100, 2000)),
                design(beside = "nothing", follows = follows[1:2], p = c(22, 60), n = 58),
                design(beside = "nothing", follows = follows[1:2], p = 60, n = 500))
  run_cells(grid, function(beside, follows, p, n) {
    found <- do.call(rbind, replicate(replicates(1600 %/% p), simplify = FALSE, {
      drawn <- linear_truth(n, p, beside)
      gap_errors(drawn, with_gaps_following(drawn$rows, follows, beside), beside == "covariates")
    }))
    slopes <- found[!found$is_intercept, ]
    list(slope.bias = mean(slopes$error * sign(slopes$truth)),
         slopes.covered = mean(slopes$covered),
         intercepts.covered = mean(found$covered[found$is_intercept]),
         error = sqrt(mean(found$error^2)),
         rows.error = sqrt(mean(found$rows_error^2, na.rm = TRUE)),
         rows.covered = mean(found$rows_covered, na.rm = TRUE))
  })
}

# A row for each linear term.
gap_errors <- function(drawn, x, is_adjusted) {
  covariates <- if (is_adjusted) c("g", "age")
  network <- quietly(as_network(drawn$arcs, data = x, na.action = na.pass, independent = TRUE,
                                covariates = if (is_adjusted) reformulate(covariates)))
  truth <- drawn$truth
  by_rows <- do.call(rbind, lapply(unique(sub(" ~.*", "", names(truth))), function(node) {
    fit <- lm(reformulate(c("1", drawn$arcs[drawn$arcs[, 2] == node, 1], covariates), node), x)
    `rownames<-`(cbind(coef(fit), confint(fit)), paste(node, "~", names(coef(fit))))
  }))
  # A family's complete rows may lack a level, which then has no term.
  by_rows <- by_rows[match(names(truth), rownames(by_rows)), ]
  covers <- function(ends) ends[, 1] <= truth & truth <= ends[, 2]
  data.frame(truth, is_intercept = endsWith(names(truth), "(Intercept)"),
             error = coef(network)[names(truth)] - truth,
             covered = covers(confint(network, names(truth))),
             rows_error = by_rows[, 1] - truth, rows_covered = covers(by_rows[, 2:3]))
}
