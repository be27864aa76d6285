# Printing the result of assess_sparsity(): at most twelve lines of 80 columns, any notes on its
# columns, and the code to run next.

#' @export
print.bnsparsity_assessment <- function(x, ...) {
  result <- upgrade(x)
  print_labelled(c(
    Verdict = paste(verdict_text(result), "summary() has the tests."), Data = data_text(result),
    conclusions(result), Caveat = main_caveat(result), column_notes(result, most = 3)
  ))
  print_code(result)
  invisible(x)
}

#' @export
as.data.frame.bnsparsity_assessment <- function(x, ...) {
  upgrade(x)$tests
}

conclusions <- function(x) {
  c(Shown = shown_text(x), Suggested = suggested_text(x), "A tree" = tree_text(x),
    Hidden = hidden_text(x))
}

print_labelled <- function(texts) {
  for (i in seq_along(texts)) {
    lines <- strwrap(texts[[i]], getOption("width") - 10)
    labels <- c(paste0(names(texts)[[i]], ":"), character(length(lines) - 1))
    writeLines(paste0(format(labels, width = 11), lines))
  }
}

# Nothing but code and comments, so that all of it can be pasted.
print_code <- function(x) {
  is_held <- !is.null(x$network) && !x$search.repeats
  stand_ins <- c(if (is_held) c(assessment = "this result"), x$placeholders)
  meanings <- enumerate(sprintf("%s as `%s`", stand_ins, names(stand_ins)))
  curved <- if (!is.null(x$network)) curved_nodes(x$network)
  lines <- c(
    if (length(stand_ins) > 0) paste("# with", meanings),
    network_code(x, is_held),
    if (!is.null(x$hidden.code)) paste("under_causes <-", x$hidden.code),
    paste0("# ", if (!is.null(x$search.code)) "or ", code_title(x$algorithm)),
    if (length(curved) > 0) {
      paste("# bnlearn fits lines, and will miss the curves or interactions of",
            counted(length(curved), "node"))
    },
    x$code
  )
  writeLines(c("Next:", paste0("  ", unlist(strsplit(lines, "\n", fixed = TRUE)))))
}

# The lines that give the result's own network: its call, unless that would find another one and it
# `is_held` by the result alone.
network_code <- function(x, is_held) {
  if (is.null(x$search.code)) {
    return(NULL)
  }
  has_mixed <- !is.null(x$network) && has_factors(x$network)
  c(
    if (has_mixed && !x$has.tiers) {
      "# add `tiers` if some columns, such as sex or site, cannot be effects"
    },
    if (is_held) {
      c("network <- assessment$network",
        paste("# or, searching in full:", gsub("\n", " ", x$search.code, fixed = TRUE)))
    } else {
      c(if (isFALSE(x$network$complete)) paste0("set.seed(", suggested_seed, ")"),
        paste("network <-", x$search.code))
    },
    "summary(network)"
  )
}

code_title <- function(algorithm) {
  switch(algorithm,
    best_network = "for bnlearn, whose own searches take rows as independent",
    chow.liu = "bnlearn's own search, which joins all the variables by undirected edges",
    "bnlearn's own search"
  )
}

verdict_titles <- c(
  "refuted" = "the tree is refuted", "not refuted" = "the tree is not refuted",
  "inconclusive" = "inconclusive"
)

# Such as " (p = 0.03)", or nothing if there is none.
p_in_brackets <- function(p) {
  if (is.na(p)) "" else paste0(" (", p_phrase(p), ")")
}

p_phrase <- function(p) {
  sub("^p = <", "p < ", paste("p =", format_p(p)))
}

verdict_text <- function(x) {
  says_little <- x$verdict == "inconclusive" || !is.null(x[["little.power"]])
  p_value <- if (!says_little) p_in_brackets(x$p.value)
  paste0(verdict_titles[[x$verdict]], p_value, if (isTRUE(x[["borderline"]])) ", a borderline case",
         ".")
}

data_text <- function(x, most = 69) {
  size <- paste0("; ", counted(x$n, "row"), " of ", counted(length(x$tree$nodes), "variable"),
                 if (!is.null(x[["comparison.rows"]])) ", with missing values")
  paste0(shortened(x$data.name, most - nchar(size)), size)
}

# What the tests show, and nothing that is estimated.
shown_text <- function(x) {
  if (!is.null(x[["little.power"]])) {
    return(paste("little, either way.", power_note(x)))
  }
  if (x$verdict == "not refuted") {
    return("nothing against a tree. That is no evidence for one.")
  }
  if (x$verdict == "refuted") {
    return(paste0(
      "some variable has at least ", x$bound, " parents.",
      if (isTRUE(x$linear.bound > x$bound)) {
        paste0(" A linear network", if (is.null(x[["units"]])) " of independent rows", " needs ",
               x$linear.bound, ".")
      }
    ))
  }
  if (identical(x$if.independent$verdict, "refuted")) {
    return(paste0(
      "if the rows are independent units, some variable has at least 2 parents",
      p_in_brackets(x$if.independent$p.value), ". If not, a tree is not ruled out."
    ))
  }
  paste0(
    if (is.na(x$linear.bound)) "the first tests reject a tree" else
      paste("a linear network needs at least", x$linear.bound, "parents"),
    ", but tests that allow for the caveat below do not rule out a tree."
  )
}

suggested_text <- function(x) {
  if (is.null(x$suggested)) {
    return(NULL)
  }
  has_ranks <- length(x$network$transformed) > 0 && !has_factors(x$network)
  paste0("maxp = ", x$suggested, suggestion_basis(x),
         if (has_ranks) " Skewed columns were searched by rank.",
         if (!is.null(x$network[["lines"]])) " The search saw only lines.")
}

suggestion_basis <- function(x) {
  estimate <- x$profile$estimate %||% in_degree(x$network)
  if (is.null(estimate)) {
    ", only the least that the tests allow."
  } else if (estimate == 0) {
    ". The best network found has no arcs at all."
  } else if (estimate > x$suggested && is.null(x$profile)) {
    paste0(", as the tests allow. The best network found has ", estimate, ".")
  } else if (estimate > x$suggested) {
    ", an estimate: more parents do not clearly predict better."
  } else if (isTRUE(in_degree(x$network) == x$suggested)) {
    ", as in the best network found. This is an estimate."
  } else if (estimate < x$suggested && x$suggested <= max(x$bound, x$linear.bound, na.rm = TRUE)) {
    paste0(", as the tests call for. The best network found has only ", in_degree(x$network), ".")
  } else {
    ". This is an estimate."
  }
}

hidden_text <- function(x) {
  network <- x[["hidden"]]
  if (!is.null(network)) {
    paste0(
      counted(network$hidden$number, "unmeasured cause"), " would leave ",
      counted(nrow(network$arcs), "arc"), " in place of ", nrow(x$network$arcs), ", and maxp = ",
      max(in_degree(network), 1), ". This is an estimate, from `hidden = ",
      network$hidden$number, "`."
    )
  } else if (isTRUE(x[["hidden.stopped"]])) {
    "the look for unmeasured causes ran out of budget. Try `hidden = \"auto\"` in `best_network()`."
  }
}
