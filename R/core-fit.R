# Fits families in the core. Each of the `members` lists a family's node and then its parents, by
# their places.

fit_sample <- function(table, members) {
  unwrap(rs_fit_sample(table$handle, members), table$names)
}

# The same for a list of `columns`, with the `shared` model matrix in every family. Columns outside
# the families are needed only to fill the families' gaps. A search may have left the columns'
# `moments`, which spares the EM algorithm.
fit_rows <- function(columns, shared, members, moments = NULL) {
  if (length(members) == 0) {
    return(NULL)
  }
  read <- sort(unique(unlist(members)))
  read <- if (anyNA(columns[read], recursive = TRUE)) seq_along(columns) else read
  given <- length(read) + seq_len(ncol(shared) - 1)
  families <- lapply(members, function(own) append(match(own, read), given, 1))
  data <- c(lapply(columns[read], unclass), if (length(given) > 0) list(shared[, -1]))
  levels <- c(vapply(columns[read], nlevels, 0L), integer(length(given)))
  job <- rs_fit_rows_job(data, nrow(shared), levels, families, as.double(moments), thread_count())
  run_job(job, "Fitting", c(names(columns)[read], colnames(shared)[-1]))
}

# The multinomial logit of `child` on the standardised `terms`, each of which has one of the
# `owners`.
run_logit <- function(terms, owners, child, prior) {
  job <- rs_logit_job(terms, owners, as.integer(child), nlevels(child), prior, thread_count())
  run_job(job, "Fitting a logit")
}

# The searches' priors: a logit's `logit_sd`, and a table's `strengths` for each level of its node.
priors <- function() {
  unwrap(rs_priors())
}

warn_of_unsettled <- function(is_unsettled, where = "") {
  if (is_unsettled) {
    warn("convergence", "The EM algorithm did not converge", where, ", so the arcs and weights of ",
         "columns with many missing values may be wrong. Leave out the columns with the fewest ",
         "values.")
  }
}

# Each of Newton's steps forms and factors the information of all the coefficients. A fit takes
# about ten, and a few more for each parent's deviance.
logit_cost <- function(child, design) {
  size <- (nlevels(child) - 1) * ncol(design)
  steps <- 10 + 3 * length(unique(stats::na.omit(attr(design, "owner"))))
  steps * rs_logit_step_cost(nrow(design), size, nlevels(child))
}

# For each of the `members`, whether its number looks linear and normal in these `columns`. The
# list `given` has the covariates' terms.
look_plain <- function(columns, given, members) {
  unwrap(rs_plain_families(list(columns = lapply(columns, as.double), given = given,
                                rows = as.double(length(columns[[1]])),
                                families = lapply(members, as.double)))) == 1
}

# The shape of each of those families, or an empty list. A ranked column has its `plain` values too.
# Each family has one of the `discounts`, and is of a network of so many `nodes`.
run_shapes <- function(columns, plain, given, members, discounts, nodes) {
  job <- rs_shapes_job(list(
    columns = lapply(columns, as.double), levels = vapply(columns, nlevels, 0), given = given,
    plain = lapply(plain, as.double), rows = as.double(length(columns[[1]])),
    nodes = as.double(nodes),
    families = lapply(members, as.double), discounts = discounts,
    threads = as.double(thread_count())
  ))
  run_job(job, "Fitting curves")$fits
}
