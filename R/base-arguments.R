# Checks on arguments other than the data.

limits <- list(
  variables = 20000, draws = 1e7, observations = 1e15, counts = 1e7, threads = 1024, work = 2e10,
  tested_nodes = 3000, drawn_values = 1e8
)

bad_argument <- function(name, expected, value) {
  plain <- is.null(value) || (is.atomic(value) && length(value) <= 3 && !is.object(value))
  given <- if (plain) shortened(deparse1(value), longest_quote) else
    paste("a value of class", class(value)[[1]])
  abort("argument", "`", name, "` must be ", expected, ", not ", given, ".")
}

is_number <- function(value) {
  is.numeric(value) && length(value) == 1 && is.finite(value)
}

# Like match.arg(), with a classed error.
check_choice <- function(value, name, choices) {
  if (identical(value, choices)) {
    return(choices[[1]])
  }
  place <- if (is.character(value) && length(value) == 1) pmatch(value, choices) else NA
  if (is.na(place)) {
    bad_argument(name, paste("one of", quote_values(choices, "or")), value)
  }
  choices[[place]]
}

check_count <- function(value, name, least = 1, most = .Machine$integer.max) {
  if (!is_number(value) || value != floor(value) || value < least || value > most) {
    bad_argument(name, paste("a whole number from", least, "to", big_number(most)), value)
  }
}

check_limit <- function(max_parents) {
  if (!identical(unname(max_parents), Inf)) {
    check_count(max_parents, "max_parents", most = limits$variables)
  }
}

check_draws <- function(B) {
  check_count(B, "B", most = limits$draws)
}

check_probability <- function(value, name) {
  if (!is_number(value) || value <= 0 || value >= 1) {
    bad_argument(name, "a number strictly between 0 and 1", value)
  }
}

check_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    bad_argument(name, "TRUE or FALSE", value)
  }
}

check_dots_empty <- function(...) {
  if (...length() > 0) {
    given <- setdiff(...names(), c("", NA))
    abort(
      "argument",
      if (length(given)) paste0("Unknown argument ", quote_names(given), ". ") else
        "Too many unnamed arguments. ",
      if ("maxp" %in% given) maxp_hint else
        "Check the names against the help page, and spell them in full."
    )
  }
}

maxp_hint <- paste(
  "bnlearn's `maxp` is called `max_parents` here, in `best_network()`, `parents_test()` and the",
  "other functions that take a limit."
)

# A simulated p-value is at least 1 / (B + 1), so too few draws could never reject.
check_resolution <- function(B, level) {
  if (1 / (B + 1) > level) {
    abort(
      "argument", "With `B` = ", B, " no p-value can reach the level ", level,
      ". Use `B` of at least ", big_number(ceiling(1 / level) - 1), "."
    )
  }
}

# What `na.action` asks for incomplete rows: "fail", "omit" or "pass".
missing_action <- function(na.action) {
  actions <- c(na.fail = "fail", na.omit = "omit", na.exclude = "omit", na.pass = "pass")
  is_it <- function(name) {
    identical(na.action, name) || identical(na.action, getExportedValue("stats", name))
  }
  name <- Find(is_it, names(actions))
  if (is.null(name)) {
    bad_argument("na.action", "`na.fail`, `na.omit` or `na.pass`", na.action)
  }
  actions[[name]]
}

# Base R has this only from version 4.4.
`%||%` <- function(x, default) { # nolint: object_name_linter.
  if (is.null(x)) default else x
}

# The arguments of the function that calls this, by name.
own_arguments <- function() {
  mget(setdiff(names(formals(sys.function(sys.parent()))), "..."), parent.frame())
}

# Whether causes are to be looked for.
check_hidden <- function(hidden) {
  if (identical(unname(hidden), "auto")) {
    return(TRUE)
  }
  if (!is_number(hidden) || hidden < 0 || hidden != floor(hidden)) {
    bad_argument("hidden", "\"auto\" or a whole number", hidden)
  }
  hidden > 0
}
