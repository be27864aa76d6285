# Published tables, passed to assess_sparsity() just as they come.

raw_names <- unlist(Map(paste0, c("ISLR::", "modeldata::", "mlbench::", "carData::", "survival::",
                                  "MASS::"), list(
  c("Auto", "Carseats", "College", "Credit", "Default", "Hitters", "OJ", "Smarket", "Wage"),
  c("Sacramento", "attrition", "biomass", "car_prices", "concrete", "credit_data", "penguins",
    "scat", "oils", "ischemic_stroke", "hpc_data", "mlc_churn"),
  c("Glass", "BreastCancer", "Ozone", "Soybean", "Zoo", "Vehicle", "PimaIndiansDiabetes2"),
  c("Salaries", "Wong", "UN", "Davis", "Mroz"),
  c("pbc", "lung", "jasa", "cgd", "colon"),
  c("Cars93", "birthwt", "survey", "biopsy", "Boston")
)), use.names = FALSE)

# The table "package::name", or NULL if its package is not installed.
published_table <- function(name) {
  parts <- strsplit(name, "::", fixed = TRUE)[[1]]
  if (!nzchar(system.file(package = parts[[1]]))) {
    message("Skipped ", name, ", for lack of its package.")
    return(NULL)
  }
  found <- new.env()
  suppressWarnings(utils::data(list = parts[[2]], package = parts[[1]], envir = found))
  x <- found[[parts[[2]]]]
  if (is.null(x)) getExportedValue(parts[[1]], parts[[2]]) else x
}

# A tiny run takes the first few that are there.
published_tables <- function(names) {
  tables <- Filter(Negate(is.null), lapply(setNames(nm = unique(names)), published_table))
  if (tiny) utils::head(tables, 2) else tables
}

# The tables run one at a time, on two threads, so that their times are a user's.
raw_tables <- function() {
  old <- options(bnsparsity.threads = 2)
  on.exit(options(old))
  tables <- published_tables(raw_names)
  do.call(rbind, unname(Map(function(name, x) {
    assess <- function() tryCatch(quietly(assess_sparsity(x)), bnsparsity_error = identity)
    seconds <- system.time(result <- assess())[["elapsed"]]
    is_refused <- inherits(result, "error")
    data.frame(
      table = name, rows = nrow(x), columns = ncol(x), left.out = length(result$left.out),
      outcome = if (is_refused) paste("refused:", result$kind) else result$verdict, seconds
    )
  }, names(tables), tables)))
}
