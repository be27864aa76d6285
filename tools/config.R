# Checks and reports the Rust toolchain, then writes src/Makevars from its template.

source("tools/toolchain.R")
windows <- .Platform$OS.type == "windows"
arm <- R.version$arch == "aarch64"
target <- if (arm) "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"

tools <- vapply(c("cargo", "rustc"), find_tool, "")
versions <- vapply(tools, tool_version, "")
writeLines(paste("Using", versions))
rust <- numeric_version(sub("^rustc ([0-9.]+).*", "\\1", versions[["rustc"]]))
check_version(rust, read.dcf("DESCRIPTION", "SystemRequirements"))
if (windows) {
  check_target(tools[["rustc"]], target)
}

# A release tarball bundles its crates. It builds offline, on two jobs, with
# Cargo's home inside the build folder. A checkout keeps Cargo's usual caches.
bundled <- file.exists("src/rust/vendor.tar.xz")
cargo_flags <- c(
  if (bundled) "--jobs 2 --offline",
  # This leaves out the AVX-512 kernels, which need Rust 1.89.
  if (rust < "1.89") "--no-default-features"
)
settings <- c(
  BUNDLED = if (bundled) "true" else "false",
  CARGO_FLAGS = paste(cargo_flags, collapse = " "),
  # Under rextendr::document() and pkgload::load_all(), the R wrappers are regenerated too.
  DOCUMENT = if (!bundled && Sys.getenv("DEVTOOLS_LOAD") == "bnsparsity") "true" else "false",
  LINKER_FLAGS = shrinking_flags(),
  RUST_BIN = dirname(tools[["cargo"]]),
  # Builds from a checkout can share their work through Cargo's own variable.
  TARGET_DIR = if (bundled) "rust/target" else Sys.getenv("CARGO_TARGET_DIR", "rust/target"),
  WINDOWS_TARGET = target
)

makevars <- if (windows) "src/Makevars.win" else "src/Makevars"
text <- readLines(paste0(makevars, ".in"))
for (name in names(settings)) {
  text <- gsub(paste0("@", name, "@"), settings[[name]], text, fixed = TRUE)
}
# Binary mode keeps the line endings that make expects on Windows.
connection <- file(makevars, "wb")
writeLines(text, connection)
close(connection)
