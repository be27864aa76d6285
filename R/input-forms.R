# Other packages' containers, opened to a matrix or a data frame with one row an observation.

# For a container with its samples in columns: functions that take out its values and sample data.
container_readers <- function(x) {
  if (inherits(x, "SummarizedExperiment")) {
    samples <- function(x) as.data.frame(SummarizedExperiment::colData(x), optional = TRUE)
    list(values = SummarizedExperiment::assay, samples = samples)
  } else if (inherits(x, "ExpressionSet")) {
    list(values = Biobase::exprs, samples = Biobase::pData)
  } else if (inherits(x, "EList")) {
    list(values = function(x) x$E, samples = function(x) x$targets)
  }
}

# A list of the `values`, the `name` of their argument and, for a container, its `samples`.
open_form <- function(x, name) {
  if (!is.object(x)) {
    return(list(values = x, name = name))
  }
  refuse_raw_expression(x, name)
  home <- attr(class(x), "package")
  if (isS4(x) && length(home) == 1 && home != ".GlobalEnv") {
    need_package(home, paste0("to read `", name, "`"), bioconductor = home != "Matrix")
  }
  readers <- container_readers(x)
  if (!is.null(readers)) {
    return(c(open_container(x, readers, name), list(name = name)))
  }
  if (inherits(x, "Matrix")) {
    check_width(ncol(x), name)
    x <- as.matrix(x)
  }
  list(values = x, name = name)
}

open_container <- function(x, readers, name) {
  check_width(nrow(x), name)
  values <- tryCatch(as.matrix(readers$values(x)), error = function(e) {
    abort("type", "`", name, "` has no assay to read. Add one, or pass a matrix.")
  })
  if (looks_like_counts(values)) {
    abort(
      "counts", "`", name, "` seems to hold raw counts, which all rise with the library size and ",
      "so depend on each other. ", normalising_advice("counts"), " To use them as they are, pass ",
      "the transposed matrix."
    )
  }
  list(values = t(values), samples = as.data.frame(readers$samples(x)))
}

looks_like_counts <- function(values) {
  some <- values[seq_len(min(length(values), 1e4))]
  is.numeric(some) && all(some >= 0 & some == floor(some), na.rm = TRUE)
}

normalising_advice <- function(counts) {
  paste0(
    "Pass normalised log values, such as `t(edgeR::cpm(edgeR::calcNormFactors(",
    "edgeR::DGEList(", counts, ")), log = TRUE))`, or the result of `limma::voom()` or ",
    "`DESeq2::vst()`."
  )
}

# The class is read directly, since inherits() would need the package that defines it.
refuse_raw_expression <- function(x, name) {
  class <- class(x)[[1]]
  if (class == "DGEList") {
    abort(
      "counts", "`", name, "` is a DGEList of raw counts. ",
      normalising_advice(paste0(name, "$counts"))
    )
  }
  if (class %in% c("EListRaw", "RGList")) {
    abort(
      "counts", "`", name, "` holds raw intensities. Normalise them to log values with ",
      "`limma::normalizeBetweenArrays()`."
    )
  }
}

check_form <- function(x, name) {
  if (is.numeric(x) && length(dim(x)) < 2) {
    check_width(1, name)
  }
  if (!is.data.frame(x) && !is.matrix(x)) {
    abort("type", "`", name, "` must be a numeric matrix or a data frame, not an object of class ",
          quote_values(class(x)[[1]]), ". See `?\"bnsparsity-input\"` for the accepted forms.")
  }
  check_width(ncol(x), name)
}

# dplyr's groups mean nothing here, and a grouping column would silently become a node.
warn_of_groups <- function(x, nodes) {
  grouping <- if (inherits(x, c("grouped_df", "rowwise_df"))) names(attr(x, "groups"))
  grouping <- intersect(grouping, nodes)
  if (length(grouping) > 0) {
    warn(
      "grouped", "The data are grouped by ", quote_names(grouping), ", but the groups are ",
      "ignored, and each grouping column is treated as a node. Adjust for it with `covariates`, ",
      "compare the groups with `network_equality_test()`, or ungroup the data.",
      columns = grouping
    )
  }
}
