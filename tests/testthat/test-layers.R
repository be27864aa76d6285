# The rules of "Architecture" in CONTRIBUTING.md. They need the source, which R CMD check keeps.
source_folder <- Find(function(folder) file.exists(file.path(folder, "api-package.R")),
                      test_path(c("../../R", "../../00_pkg_src/bnsparsity/R")))

# Each layer's top-level definitions, by name.
layer_definitions <- function() {
  files <- list.files(source_folder, full.names = TRUE)
  lapply(split(files, sub("-.*", "", basename(files))), function(own) {
    calls <- Filter(is.call, unlist(lapply(own, function(file) as.list(parse(file)))))
    calls <- Filter(function(call) identical(call[[1]], quote(`<-`)), calls)
    setNames(lapply(calls, `[[`, 3), vapply(calls, function(call) as.character(call[[2]]), ""))
  })
}

test_that("no layer uses one that lies above it, and only three call Rust", {
  skip_on_cran()
  skip_if(is.null(source_folder), "The package's source is not at hand.")
  skip_if_not_installed("codetools")
  layers <- layer_definitions()
  forbidden <- list(rule = "api", core = c("api", "rule", "model"), input = c("api", "extendr"),
                    model = c("api", "extendr"), output = c("api", "extendr"))
  expect_setequal(names(layers), c(names(forbidden), "api", "extendr"))
  for (layer in names(forbidden)) {
    used <- lapply(layers[[layer]], function(code) codetools::findGlobals(as.function(list(code))))
    above <- unlist(lapply(layers[forbidden[[layer]]], names))
    expect_equal(intersect(unlist(used), above), character(), label = layer)
  }
})
