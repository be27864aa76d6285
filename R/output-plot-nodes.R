# How the nodes of a graph look, and where they stand, as the user asks.

# Light enough that a label can be read on each. The first three differ in grey too.
group_fills <- c("#F2E5A0", "#88B4E0", "#D9604C", "#44BB99", "#FFAABB", "#99DDFF", "#BBCC33",
                 "#AAAA00")

# A *look* has the `labels` and the `fills` of some of the `nodes`, by name, and the fills of any
# `groups`.
read_look <- function(nodes, labels = NULL, col = NULL, groups = NULL) {
  look <- list(labels = by_node(labels, "labels", nodes))
  if (is.null(groups)) {
    if (length(col) == 1 && is.null(names(col))) {
      col <- stats::setNames(rep(col, length(nodes)), nodes)
    }
    return(c(look, list(fills = checked_colours(by_node(col, "col", nodes)))))
  }
  members <- by_node(groups, "groups", nodes)
  kinds <- intersect(levels(as.factor(groups)), members)
  fills <- col %||% group_fills
  fills <- if (is.null(names(fills))) fills[seq_along(kinds)] else fills[kinds]
  if (anyNA(fills)) {
    abort("argument", "`col` must have a colour for each of the ", counted(length(kinds), "group"),
          ": ", quote_values(kinds), ".")
  }
  fills <- stats::setNames(checked_colours(fills), kinds)
  c(look,
    list(fills = stats::setNames(fills[match(members, kinds)], names(members)), groups = fills))
}

# The argument of that `name` as text that is named by the `nodes` that it has a value for.
by_node <- function(values, name, nodes) {
  if (length(values) > 0 && (!is.atomic(values) || !has_own_names(values))) {
    abort("argument", "`", name, "` must be a vector that is named by the nodes, which are ",
          quote_names(nodes), ".")
  }
  unknown <- setdiff(names(values), nodes)
  if (length(unknown) > 0) {
    abort("columns", "`", name, "` names ", quote_names(unknown, most = 6), ", and the nodes are ",
          quote_names(nodes), ".", columns = unknown)
  }
  stats::setNames(as.character(values), names(values))[!is.na(values)]
}

checked_colours <- function(colours) {
  if (inherits(try(grDevices::col2rgb(colours), silent = TRUE), "try-error")) {
    bad_argument("col", "colours, such as \"lightblue\" or \"#EEDD88\"", unname(colours))
  }
  colours
}

# The `nodes`, each named by the text that stands for it. A label that the user gave is never cut.
with_labels <- function(nodes, look) {
  own <- match(nodes, names(look$labels))
  labels <- short_labels(nodes)
  labels[!is.na(own)] <- encodeString(look$labels[own[!is.na(own)]])
  stats::setNames(nodes, labels)
}

short_labels <- function(nodes) {
  labels <- encodeString(nodes)
  long <- nchar(labels) > 24
  labels[long] <- paste0(
    substr(labels[long], 1, 12), "...", substring(labels[long], nchar(labels[long]) - 8)
  )
  labels
}

node_fills <- function(nodes, look) {
  c(look$fills, "white")[match(nodes, names(look$fills), length(look$fills) + 1)]
}

# Black or white, whichever can be read on each of the `fills`.
ink_on <- function(fills) {
  rgba <- grDevices::col2rgb(fills, alpha = TRUE) / 255
  darkness <- rgba[4, ] * (1 - c(c(0.3, 0.59, 0.11) %*% rgba[1:3, , drop = FALSE]))
  ifelse(darkness > 0.55, "white", "black")
}

# One of the `choices` or, from the user's coordinates, a complex place for each of the `nodes`.
read_layout <- function(layout, choices, nodes) {
  if (is.null(dim(layout))) {
    return(check_choice(layout, "layout", choices))
  }
  places <- as.matrix(layout)
  if (is.null(rownames(places)) && nrow(places) == length(nodes)) {
    rownames(places) <- nodes
  }
  is_usable <- is.numeric(places) && ncol(places) == 2 && all(nodes %in% rownames(places))
  if (!is_usable || !all(is.finite(places))) {
    abort("argument", "Coordinates in `layout` must be two columns of finite numbers, with a row ",
          "that is named for each node.")
  }
  stats::setNames(complex(real = places[, 1], imaginary = places[, 2]), rownames(places))
}

# The layout with the `nodes` at those `places`, which are named by them.
given_layout <- function(nodes, places) {
  places <- places[match(nodes, names(places))]
  cex <- max(clear_size(nodes, places), 0.45)
  boxed_layout(nodes, stretched_places(nodes, places, cex), cex)
}
