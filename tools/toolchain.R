# Finds out what the Rust toolchain and the linker can do, and says what to do if they cannot.

give_up <- function(...) {
  stop(..., " Then install bnsparsity again.", call. = FALSE)
}

# What a command prints, with an attribute `status` if it fails.
output_of <- function(command, arguments) {
  suppressWarnings(system2(command, arguments, stdout = TRUE, stderr = TRUE))
}

find_tool <- function(name) {
  home <- Sys.getenv(if (.Platform$OS.type == "windows") "USERPROFILE" else "HOME")
  found <- Sys.which(c(name, file.path(home, ".cargo", "bin", name)))
  if (!any(nzchar(found))) {
    give_up(
      "bnsparsity needs Rust, and `", name, "` was not found. Install it from https://rustup.rs."
    )
  }
  found[nzchar(found)][[1]]
}

tool_version <- function(tool) {
  output <- output_of(tool, "--version")
  version <- grep("^(cargo|rustc) [0-9]", output, value = TRUE)
  if (length(version) == 0) {
    give_up(
      "`", basename(tool), " --version` fails:\n", paste(output, collapse = "\n"),
      "\nUsually rustup is installed, but has no default toolchain. Run `rustup default stable`."
    )
  }
  version[[1]]
}

check_version <- function(present, requirements) {
  needed <- sub(".*rustc >= ([0-9.]+).*", "\\1", requirements)
  if (present < needed) {
    give_up(
      "bnsparsity needs rustc ", needed, " or later, and this is ", format(present),
      ". Run `rustup update`."
    )
  }
}

# R on Windows links with Rtools, while rustup installs only the MSVC target by default.
check_target <- function(rustc, target) {
  folder <- output_of(rustc, c("--print", "target-libdir", "--target", target))
  if (!any(dir.exists(folder))) {
    give_up(
      "bnsparsity needs Rust's GNU target, which is missing. Run `rustup target add ", target, "`."
    )
  }
}

# Flags that drop unused code, which is much of a Rust library. CRAN forbids dropping debug data.
# Linkers differ, so the first set with which R can link an empty library is taken.
shrinking_flags <- function() {
  folder <- tempfile()
  dir.create(folder)
  old <- setwd(folder)
  on.exit(setwd(old))
  candidates <- c(
    gnu = "-Wl,--gc-sections -Wl,--exclude-libs,ALL",
    apple = "-Wl,-dead_strip -Wl,-exported_symbol,_R_init_bnsparsity"
  )
  writeLines("void R_init_bnsparsity(void *dll) {}", "probe.c")
  for (flags in candidates) {
    writeLines(paste("PKG_LIBS =", flags), "Makevars")
    output <- output_of(file.path(R.home("bin"), "R"), c("CMD", "SHLIB", "probe.c"))
    # On Windows the command can succeed although the link has failed.
    if (is.null(attr(output, "status")) && file.exists(paste0("probe", .Platform$dynlib.ext))) {
      return(flags)
    }
  }
  ""
}
