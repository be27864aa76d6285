# The print and the plot of a test of a given graph.

# A data frame of all its edges, each with its `mark`.
graph_edges <- function(graph) {
  parts <- graph[c("arcs", "edges", "shared")]
  data.frame(do.call(rbind, unname(parts)),
             mark = rep(c("->", "--", "<->"), vapply(parts, nrow, 0)),
             row.names = NULL)
}

# No pair is named unless the graph as a whole is rejected.
failing_pairs <- function(x) {
  x$pairs[x$pairs$p.adjusted <= x$level & x$p.value <= x$level, ]
}

#' @export
print.bnsparsity_graph_test <- function(x, ...) {
  NextMethod()
  failing <- failing_pairs(x)
  if (nrow(failing) > 0) {
    paragraph(big_number(nrow(failing)), " of ", counted(nrow(x$pairs), "pair"), " ",
              plural(nrow(failing), "fails", "fail"), " at level ", x$level, ":")
    shown <- utils::head(failing, 8)
    print(row.names = FALSE, data.frame(
      lapply(shown[c("from", "to", "given")], function(text) shortened(encodeString(text), 28)),
      size = round(shown$size, 2), p.adjusted = format_p(shown$p.adjusted)
    ))
    if (nrow(failing) > nrow(shown)) {
      cat("... and", big_number(nrow(failing) - nrow(shown)), "more: see `pairs`.\n")
    }
  }
  lapply(graph_test_notes(x, nrow(failing)), note)
  invisible(x)
}

# So many pairs are `failing`.
graph_test_notes <- function(x, failing) {
  if (nrow(x$pairs) == 0) {
    return(paste("The graph implies no independence among the measured columns, so no data could",
                 "contradict it."))
  }
  if (!is.null(x[["doubt"]])) {
    return(paste0("Inconclusive: ", x$doubt, "."))
  }
  finding <- if (failing > 0) {
    paste0("A pair fails if an arc is missing, an arc points the wrong way, or there is a hidden ",
           "common cause. A size is like a partial correlation",
           if (names(x$p.values)[[1]] == "robust") ", but understates a strong dependence", ".")
  } else if (x$p.value <= x$level) {
    "The graph fails as a whole, though no one pair does. `pairs` has the strongest first."
  } else if (isTRUE(x[["if.independent"]] <= x$level)) {
    paste0("Inconclusive: the rows repeat or follow each other, as in a series or a sorted table, ",
           "and so count as fewer. If they are independent units, the graph fails (p ",
           sub("= <", "< ", paste("=", format_p(x$if.independent))), "): pass ",
           "`independent = TRUE`.")
  } else if (identical(x[["verdict"]], "inconclusive")) {
    NULL
  } else if (all(x$pairs$rows < 4)) {
    "No pair has rows enough to be tested."
  } else {
    "The data do not contradict the graph. That does not show that it is right."
  }
  thin <- if (failing == 0) sum(x$pairs$rows < least_checked) else 0
  caveats <- c(
    paste0("The robust test ran because ", x$reason, "."),
    paste("Related rows count as fewer:", format(x$discount, digits = 2), "as one, on average."),
    paste(counted(x$repeats, "repeated row was", "repeated rows were"), "left out. If they are",
          "separate observations, pass `independent = TRUE`."),
    paste(counted(thin, "pair has", "pairs have"), "under", least_checked,
          "rows, which show little."),
    paste0("Even a strong dependence can be missed here: ", x$little.power, ".")
  )
  applies <- c(!is.null(x$reason), x$discount >= 1.1, x$repeats > 0, thin > 0,
               !is.null(x$little.power))
  c(finding, verdict_notes(x), caveats[applies])
}

#' Plot a test of a graph
#'
#' Draws the graph in grey, and each pair that fails as a dashed line. A wider line is a larger
#' size. The names of unmeasured nodes are in brackets.
#'
#' @param x A result of [graph_test()].
#' @param main `NULL`, or a string: the title.
#' @param layout A string: `"layers"`, `"ring"`, or `"force"`, which needs igraph. It may also be
#' your own coordinates, as for a [network][network-methods].
#' @inheritParams network-methods
#' @param max_pairs A whole number: how many of the failing pairs to draw, from the strongest down.
#' @param ... Unused.
#' @return `x`, invisibly.
#' @examples
#' # Given the weight, the horsepower still tells of the mileage, so that pair is marked.
#' plot(graph_test("[hp][wt|hp][mpg|wt]", mtcars, method = "local"))
#' @export
plot.bnsparsity_graph_test <- function(x, main = NULL, ..., layout = c("layers", "ring", "force"),
                                       max_pairs = 10, labels = NULL, col = NULL, groups = NULL) {
  check_dots_empty(...)
  layout <- read_layout(layout, c("layers", "ring", "force"), x$nodes)
  check_count(max_pairs, "max_pairs")
  failing <- failing_pairs(x)
  drawn <- utils::head(failing, max_pairs)
  look <- read_look(x$nodes, labels, col, groups)
  shown <- names(with_labels(x$unmeasured, look))
  look$labels[x$unmeasured] <- sprintf("(%s)", shown)
  kinds <- c(ifelse(x$edges$mark == "<->", "cause", "graph"), rep("fails", nrow(drawn)))
  marks <- data.frame(line_marks[c("unsigned", "limit", "negative"), ],
                      row.names = c("graph", "cause", "fails"),
                      label = c("In the graph", "Hidden cause", "Fails"))
  edges <- data.frame(from = c(x$edges$from, drawn$from),
                      to = c(x$edges$to, drawn$to),
                      directed = c(x$edges$mark == "->", logical(nrow(drawn))), marks[kinds, 1:3])
  edges$strength <- ifelse(kinds == "fails", 0.1, 0.5)
  edges$lwd[kinds == "fails"] <- 1.5 + 3 * drawn$size
  left <- nrow(failing) - nrow(drawn)
  caption <- c(
    paste0("No one pair fails at level ", x$level, "."),
    paste(counted(left, "weaker pair fails", "weaker pairs fail"), "too: see `max_pairs`.")
  )
  draw_graph(depth_first(x$nodes, edges), edges, main, layout,
             marks[rownames(marks) %in% kinds, ],
             caption[c(nrow(failing) == 0, left > 0)], look = look)
  invisible(x)
}
