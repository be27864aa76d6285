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

test_that("each layer uses only those below it, and some reach Rust only through the core", {
  skip_on_cran()
  skip_if(is.null(source_folder), "The package's source is not at hand.")
  skip_if_not_installed("codetools")
  layers <- layer_definitions()
  upward <- c("base", "table", "core", "input", "model", "rule", "output", "api")
  expect_setequal(names(layers), c(upward, "extendr"))
  for (place in seq_along(upward)) {
    layer <- upward[[place]]
    used <- lapply(layers[[layer]], function(code) codetools::findGlobals(as.function(list(code))))
    forbidden <- c(upward[-seq_len(place)], if (!layer %in% c("core", "rule", "api")) "extendr")
    above <- as.character(unlist(lapply(layers[forbidden], names)))
    expect_equal(intersect(unlist(used), above), character(), label = layer)
  }
})

test_that("a table has no field but those that new_table() declares", {
  skip_if(is.null(source_folder), "The package's source is not at hand.")
  code <- unlist(lapply(list.files(source_folder, "^[a-n]|^rule|^table", full.names = TRUE),
                        readLines))
  fields <- unlist(regmatches(code, gregexpr("(?<=\\btable\\$)\\w+", code, perl = TRUE)))
  expect_equal(setdiff(fields, names(new_table(diag(2), 2, c("a", "b")))), character())
})
