#' Test whether data contradict a given graph
#'
#' A graph says that some pairs of its nodes are independent, given others. `graph_test()` tests all
#' those pairs, gives one p-value for the whole graph, and names the pairs that fail. A pair fails
#' because an arc is missing, an arc points the wrong way, or there is a hidden common cause. The
#' test cannot say which.
#'
#' **Passing does not make a graph right.** Every Markov equivalent graph passes with it, and so
#' does any graph with arcs to spare. A weak missing arc takes many rows to find. With very many
#' rows nearly every graph fails, so look at the sizes.
#'
#' **The p-value is for a graph that was chosen without these rows.** A search under the BIC adds
#' the arcs that would fail, so its graph nearly always passes on the same rows, right or wrong. The
#' default of [best_network()] leaves out weak arcs, so its graph often fails. Test a learned graph
#' on other rows.
#'
#' @section Methods:
#' Each pair of nodes that no arc joins is tested for independence, given the parents of whichever
#' comes later in a causal order. Where the arcs allow several orders, the nodes' names decide. If
#' one of those parents is unmeasured, the pair is tested given a minimal set of measured nodes that
#' d-separates it, and is skipped if there is no such set.
#'
#' | Method | Assumes | The p-value is from |
#' |---|---|---|
#' | `"exact"` | Linear, Gaussian, `n > p`, no gap or unmeasured node | The deviance's exact law |
#' | `"local"` | Linear, Gaussian | Partial correlations, by Holm's rule |
#' | `"robust"` | Smooth dependence, in any kind of column | Residuals from curves, by Holm's rule |
#'
#' The default, `"auto"`, checks the data and runs the [tests that suit them][bnsparsity-verdict],
#' as [assess_sparsity()] does. A method that you name runs alone. Every method allows for [related
#' rows][bnsparsity-related]. `"robust"` is conservative, and has the limits that [parents_test()]
#' lists. It can reject a true graph in which two parents act through a threshold on their sum.
#'
#' **The first two miss a dependence that has no overall trend**, such as a symmetric U. `"robust"`
#' sees a U from 100 rows on, unless the pair is tested given several numbers. It can miss a strong
#' dependence on a factor that has under about 15 rows for each level, or for each pair of levels if
#' both nodes are factors. The print warns of that for factors of ten or more levels.
#'
#' With `na.action = na.pass`, `"auto"` fills the gaps from the graph, and a method that you name
#' tests each pair in the rows that have it. [bnsparsity-missing] says what those assume.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @param graph A graph: bnlearn's model string, a dagitty graph, a table of arcs, or another of the
#'   forms in [bnsparsity-graphs].
#' @param data A data frame or another of the [accepted forms][bnsparsity-input], or a covariance
#' matrix with `n`. Columns that the graph does not name are ignored.
#' @param method A string: `"auto"`, `"exact"`, `"local"` or `"robust"`.
#' @param unmeasured `NULL`, or a character vector: the nodes that `data` has no values of.
#' @param level A number between 0 and 1: the level of the verdict, and at which the print and the
#'   plot name a pair.
#' @return An `htest`, with a [plot()][plot.bnsparsity_graph_test] method. Its `statistic` is the
#' `deviance` if the exact test ran, and otherwise the `size` of the strongest pair. A graph that
#' implies nothing has the p-value 1. It also has:
#' \item{pairs}{A data frame with a row for each pair, the strongest first. It has the nodes `from`
#' and `to`, what they were tested `given`, the `size` of their dependence, the `rows` that they
#' were tested in, their `p.value`, and `p.adjusted` by Holm's rule. A size is the absolute partial
#' correlation. In the robust test it is the correlation that would be as surprising, which
#' understates a strong dependence, above all on a factor of many levels.}
#' \item{p.values}{The p-value of each test that ran.}
#' \item{verdict, borderline, tests}{For `"auto"`: as in [parents_test()].}
#' \item{if.independent}{If the graph passed with the rows counted as fewer, and there was no `id`:
#' its p-value under `independent = TRUE`.}
#' \item{reason}{Why `"auto"` took `"robust"`, if it did.}
#' \item{little.power}{If some factor has too many levels for its pairs to be tested well: which.}
#' \item{doubt}{If the verdict is "inconclusive" since the gaps could not be filled: why.}
#' \item{discount, repeats}{How many rows counted as one, on average, and how many repeated rows
#' were left out.}
#' \item{nodes, edges, unmeasured, level}{The graph and the level, for the plot.}
#' \item{n, dropped}{As in [max_eigen_test()].}
#' @seealso [as_network()] fits a graph. `vignette("validation")` has this test's errors and power.
#' @examples
#' # Simulated rows, in which age affects both exercise and blood pressure.
#' set.seed(1)
#' age <- rnorm(300)
#' exercise <- rnorm(300) - 0.6 * age
#' x <- data.frame(age, exercise, pressure = rnorm(300) + 0.5 * age - 0.4 * exercise)
#' x$headache <- rnorm(300) + 0.7 * x$pressure
#'
#' # The true graph passes.
#' graph_test("[age][exercise|age][pressure|age:exercise][headache|pressure]", x)
#'
#' # Without the arc from age to pressure it fails, and that pair is named.
#' wrong <- graph_test("[age][exercise|age][pressure|exercise][headache|pressure]", x)
#' wrong
#' plot(wrong)
#' @export
graph_test <- function(graph, data, method = c("auto", "exact", "local", "robust"), ...,
                       unmeasured = NULL, level = 0.05, n = NULL, covariates = NULL,
                       na.action = na.pass, weights = NULL, id = NULL, independent = FALSE) {
  check_dots_empty(...)
  if (missing(graph) || missing(data)) {
    abort("argument", "Pass the graph and then the data, as in `graph_test(\"[a][b|a][c|b]\", x)`.")
  }
  label <- data_label(substitute(data))
  method <- check_choice(method, "method", parents_methods)
  check_probability(level, "level")
  graph <- upgrade(graph)
  own <- graph_to_test(graph, unmeasured)
  asked <- graph_test_arguments(own, own_arguments(), names(match.call()))
  table <- read_data(asked, parents_needs(method, kept = own$nodes, only = TRUE), "data")
  refuse_absent_nodes(own$nodes, node_names(table), unmeasured_remedy)
  found <- if (method == "auto") examine(table, independent) else examine_rows(table, independent)
  hypothesis <- given_graph(implied_by(own, table), length(own$unmeasured) + nrow(own$shared) == 0)
  result <- if (method == "auto") planned_graph_fields(found, hypothesis, level) else
    named_graph_fields(method, found, hypothesis, level)
  result$pairs <- strongest_first(result$pairs)
  fields <- list(
    alternative = "some pair is dependent where the graph says that it is not",
    method = paste0("Test of a given graph (", enumerate(names(result$p.values)), ")"),
    little.power = why_weak_pairs(found, result$pairs),
    repeats = table$rows - found$table$rows,
    nodes = graph_nodes(own), unmeasured = own$unmeasured, edges = graph_edges(own), level = level
  )
  new_result(c(result, Filter(Negate(is.null), fields), data_fields(found$table, label, table)),
             c("bnsparsity_graph_test", "htest"))
}
