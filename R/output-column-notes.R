# What an assessment says of its columns: those that it left out, and those that repeat others.

# Texts named by their labels. Each names at `most` so many columns or pairs.
column_notes <- function(x, most) {
  near <- x[["near.copies"]]
  c(
    "Left out" = if (length(x[["left.out"]]) > 0) {
      left_out <- stats::setNames(shortened(x$left.out, 40), shortened(names(x$left.out), 30))
      paste0(left_out_text(left_out, most), ".")
    },
    Note = if (any(near$same.ranks)) {
      paste0("the same ranks, as on another scale: ", pairs_text(near[near$same.ranks, ], most),
             ". Keep one, since either can take the other's arcs.")
    },
    Note = if (!all(near$same.ranks)) {
      paste0("near copies: ", pairs_text(near[!near$same.ranks, ], most), ". The tests allow for ",
             "that, but either can take the other's arcs.")
    },
    Note = if (length(x[["near.sum"]]) > 0) {
      paste0(quote_names(shortened(x$near.sum, 30), most = most + 1), " nearly add up to a ",
             "constant, as shares of a whole do. That alone can refute a tree.")
    }
  )
}

pairs_text <- function(pairs, most) {
  quoted <- function(names) encodeString(shortened(names, 30), quote = "`")
  enumerate(paste(quoted(pairs$from), "with", quoted(pairs$to)), most = most)
}
