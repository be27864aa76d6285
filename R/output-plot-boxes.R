# What the layouts in the plane share: each node is its name in a box, and an edge runs from box to
# box, clear of the others. Places and sizes are complex numbers, in inches.

# Makes the plot's units inches, and returns its width and its height.
window_in_inches <- function() {
  size <- graphics::par("pin")
  graphics::plot.window(c(0, size[[1]]), c(0, size[[2]]), xaxs = "i", yaxs = "i")
  size
}

# Half the width and half the height of each node's box, for labels of size `cex`.
label_boxes <- function(nodes, cex = 1) {
  height <- graphics::strheight("M", "inches", cex = cex)
  widths <- graphics::strwidth(names(nodes), "inches", cex = cex)
  complex(real = 0.5 * widths + 0.5 * height, imaginary = height)
}

# The `places` of the `nodes` in inches, stretched until boxes of size `cex` reach the plot's edges.
stretched_places <- function(nodes, places, cex) {
  boxes <- label_boxes(nodes, cex)
  margins <- c(max(Re(boxes)), max(Im(boxes))) + 0.05
  room <- window_in_inches() - 2 * margins
  complex(real = margins[[1]] + room[[1]] * from_0_to_1(Re(places), 0),
          imaginary = margins[[2]] + room[[2]] * from_0_to_1(Im(places), 0))
}

# The largest size of label at which no two boxes then meet, or 0. Each box counts as `wider` times
# its width, and `taller` times its height.
clear_size <- function(nodes, places, wider = 1.2, taller = 1.2) {
  is_clear <- function(cex) {
    at <- stretched_places(nodes, places, cex)
    offsets <- outer(at, at, `-`)
    room <- outer(label_boxes(nodes, cex), label_boxes(nodes, cex), `+`)
    meet <- abs(Re(offsets)) < wider * Re(room) & abs(Im(offsets)) < taller * Im(room)
    sum(meet) == length(nodes)
  }
  Find(is_clear, seq(0.9, 0.4, by = -0.05)) %||% 0
}

# See ring_layout() for what it returns.
boxed_layout <- function(nodes, at, cex) {
  is_labelled <- cex >= least_label
  boxes <- if (is_labelled) label_boxes(nodes, cex) else rep(0.02 + 0.02i, length(nodes))
  list(
    cex = cex,
    path = function(ends) {
      path <- if (is_labelled) clear_path(ends, at, boxes) else bowed_path(at[ends], mean(at[ends]))
      between_boxes(path, at[ends], boxes[ends])
    },
    head = function(path, width) {
      tip <- path[[length(path)]]
      size <- min((0.1 + 0.012 * width) * sqrt(max(cex, 0.3)), 0.7 * Mod(tip - path[[1]]))
      line <- path[Mod(path - tip) > 0.7 * size]
      list(line = line, corners = head_corners(line[[length(line)]], tip, size))
    },
    nodes = function(fills) {
      graphics::rect(Re(at - boxes), Im(at - boxes), Re(at + boxes), Im(at + boxes), col = fills,
                     border = "grey35", lwd = 0.7, xpd = NA)
      if (is_labelled) {
        graphics::text(at, labels = names(nodes), col = ink_on(fills), cex = cex, xpd = NA)
      }
    }
  )
}

# Whether each of the `points` (rows) is in each box (columns).
in_boxes <- function(points, at, boxes) {
  offsets <- outer(points, at, `-`)
  sizes <- rep(boxes, each = length(points))
  abs(Re(offsets)) < Re(sizes) & abs(Im(offsets)) < Im(sizes)
}

# The straightest path between two nodes that misses the other boxes, or else that meets fewest.
clear_path <- function(ends, at, boxes) {
  middle <- mean(at[ends])
  span <- diff(at[ends])
  near <- setdiff(which(Mod(at - middle) < 0.6 * Mod(span) + Mod(boxes)), ends)
  size <- graphics::par("pin")
  best <- list(faults = Inf)
  for (bow in c(0, outer(c(1, -1), c(0.07, 0.14, 0.22, 0.32, 0.45, 0.6, 0.8)))) {
    path <- bowed_path(at[ends], middle + 1i * bow * span)
    is_outside <- Re(path) < 0 | Im(path) < 0 | Re(path) > size[[1]] | Im(path) > size[[2]]
    faults <- sum(in_boxes(path, at[near], boxes[near] + 0.02 + 0.02i)) + 5 * sum(is_outside)
    if (faults < best$faults) {
      best <- list(faults = faults, path = path)
    }
    if (faults == 0) {
      break
    }
  }
  best$path
}

# The part of `path` outside the boxes at its ends, in fine steps.
between_boxes <- function(path, at, boxes) {
  finely <- function(values) stats::approx(values, n = 400)$y
  path <- complex(real = finely(Re(path)), imaginary = finely(Im(path)))
  outside <- path[rowSums(in_boxes(path, at, boxes)) == 0]
  if (length(outside) > 2) outside else path
}
