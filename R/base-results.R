# Stamps a result with the version of its format. R/model-upgrade.R converts the earlier ones.

current_format <- 2L

# The `fields` as a result of that `class`. A data frame has its format as an attribute.
new_result <- function(fields, class) {
  if (is.data.frame(fields)) {
    return(structure(fields, format = current_format, class = class))
  }
  fields$format <- current_format
  structure(fields, class = class)
}

# A stability keeps as attributes what a network or a tree keeps as fields.
result_part <- function(x, name) {
  is_list <- inherits(x, c("bnsparsity_network", "bnsparsity_tree", "bnsparsity_assessment",
                           "bnsparsity_profile", "bnsparsity_bound", "bnsparsity_spectrum",
                           "htest"))
  if (is_list) x[[name]] else attr(x, name, TRUE)
}
