# Checks and reports the Rust toolchain, then writes src/Makevars from its template.

windows <- .Platform$OS.type == "windows"

find_tool <- function(name) {
  fallback <- file.path(Sys.getenv(if (windows) "USERPROFILE" else "HOME"), ".cargo", "bin", name)
  found <- Sys.which(c(name, fallback))
  if (!any(nzchar(found))) {
    stop(
      "bnsparsity needs Rust, and `", name, "` was not found. Install Rust from ",
      "https://rustup.rs, then install bnsparsity again.",
      call. = FALSE
    )
  }
  found[nzchar(found)][[1]]
}

tools <- vapply(c("cargo", "rustc"), find_tool, "")
versions <- vapply(tools, system2, "", args = "--version", stdout = TRUE)
writeLines(paste("Using", versions))

needed <- sub(".*rustc >= ([0-9.]+).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements"))
present <- sub("^rustc ([0-9.]+).*", "\\1", versions[["rustc"]])
if (numeric_version(present) < numeric_version(needed)) {
  stop(
    "bnsparsity needs rustc ", needed, " or later, and this is ", present, ". Run `rustup update`.",
    call. = FALSE
  )
}

# A release tarball bundles its crates. It builds offline, on two jobs, with
# Cargo's home inside the build folder. A checkout keeps Cargo's usual caches.
bundled <- file.exists("src/rust/vendor.tar.xz")
arm <- R.version$arch == "aarch64"
settings <- c(
  BUNDLED = if (bundled) "true" else "false",
  CARGO_FLAGS = if (bundled) "--jobs 2 --offline" else "",
  # Under rextendr::document() and pkgload::load_all(), the R wrappers are regenerated too.
  DOCUMENT = if (!bundled && Sys.getenv("DEVTOOLS_LOAD") == "bnsparsity") "true" else "false",
  RUST_BIN = dirname(tools[["cargo"]]),
  WINDOWS_TARGET = if (arm) "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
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
