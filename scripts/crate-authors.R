# Reads the output of `cargo metadata`, and lists each bundled crate's licence and authors.

crates <- jsonlite::fromJSON(paste(readLines("stdin"), collapse = ""), FALSE)$packages
cat("The Rust crates in src/rust/vendor.tar.xz, which holds their licence texts.\n")
for (crate in Filter(function(crate) !is.null(crate$source), crates)) {
  stopifnot(is.character(crate$license))
  authors <- sub(" *<.*>", "", unlist(crate$authors))
  if (length(authors) == 0) {
    authors <- paste("the contributors to", crate$repository)
  }
  cat("\n", crate$name, " ", crate$version, "\n  Licence: ", crate$license, "\n", sep = "")
  cat("  Authors: ", toString(authors), "\n", sep = "")
}
