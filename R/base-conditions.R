# Every error, warning and message is raised here. Text is pasted, never
# interpolated, so a column name cannot be read as a format or as code.

new_condition <- function(type, kind, text, columns, call) {
  family <- paste0("bnsparsity_", type)
  structure(
    list(message = text, call = call, kind = kind, columns = columns),
    class = c(paste0(family, "_", kind), family, type, "condition")
  )
}

# A `remedy` is a call that works, from remedy_call(). It ends the message, and is kept in the
# error.
abort <- function(kind, ..., columns = character(), remedy = NULL) {
  advice <- if (!is.null(remedy)) paste0("\nTry: ", code_line(remedy))
  error <- new_condition("error", kind, paste0(..., advice), columns, user_call())
  error$remedy <- remedy
  stop(error)
}

warn <- function(kind, ..., columns = character()) {
  warning(new_condition("warning", kind, paste0(...), columns, user_call()))
}

inform <- function(kind, ..., columns = character()) {
  message(new_condition("message", kind, paste0(..., "\n"), columns, NULL))
}

# The frame of the outermost call to this package, among the callers of the current one.
user_frame <- function() {
  parents <- sys.parents()
  frame <- sys.nframe()
  found <- NULL
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), environment(user_frame))) {
      found <- frame
    }
    frame <- min(parents[[frame]], frame - 1)
  }
  found
}

user_call <- function() {
  sys.call(user_frame())
}

need_package <- function(package, purpose, bioconductor = FALSE) {
  if (!requireNamespace(package, quietly = TRUE)) {
    installer <- if (bioconductor) "BiocManager::install" else "install.packages"
    abort(
      "package", "The ", package, " package is needed ", purpose, ". Install it with `",
      installer, "(\"", package, "\")`."
    )
  }
}
