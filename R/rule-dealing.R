# Which rows network_equality_test() may exchange between the groups.
#
# Rows that depend on each other move together, as a *block*. A *stratum* is some blocks of one size
# that may take each other's places.

# A block of a series is this many times as long as the rows that count as one.
dealt_discounts <- 6

# Cutting a series into such blocks loses a twelfth of a correlation's variance. A short series
# hides much of its memory, and so loses up to three times that. Permuted values make up for it.
cut_inflation <- 4 / 3

# With fewer different permutations than this, no p-value can reach 0.05.
least_permutations <- 20

# The `rows` of all the groups' `samples`, counted end to end, by stratum and then by block. Each
# stratum has its `counts` of blocks of those `sizes`. `label` says what moves, unless rows do.
deal_rows <- function(samples, paired, independent) {
  blocks <- group_blocks(samples, paired, independent)
  groups <- rep(seq_along(samples), lengths(blocks$numbers))
  own <- unlist(blocks$numbers, use.names = FALSE)
  block <- match(paste(groups, own), unique(paste(groups, own)))
  size <- tabulate(block)[block]
  stratum <- if (paired) own else size
  stratum <- match(stratum, unique(stratum))
  is_first <- !duplicated(block)
  check_permutations(table(stratum[is_first], groups[is_first]), blocks$label)
  list(rows = as.double(order(stratum, block)), counts = as.double(tabulate(stratum[is_first])),
       sizes = as.double(size[!duplicated(stratum)]), label = blocks$label,
       inflation = blocks$inflation %||% 1)
}

# For each group, the `numbers` of its rows' blocks.
group_blocks <- function(samples, paired, independent) {
  units <- lapply(samples, `[[`, "units")
  if (!is.null(units[[1]])) {
    check_group_units(units, paired)
    # Centring a group of few units makes them less unlike, which permuted groups then inherit.
    fewest <- max(min(vapply(samples, count_units, 0)), 2)
    return(list(numbers = units, label = "units", inflation = fewest / (fewest - 1)))
  }
  discount_of <- function(sample) eigen_discount(examine_rows(sample, independent)$table)
  discount <- max(vapply(samples, discount_of, 0))
  span <- ceiling(dealt_discounts * (discount - 1 / discount) + 1)
  c(list(numbers = lapply(samples, function(sample) ceiling(seq_len(sample$rows) / span))),
    if (span > 1) list(label = paste("blocks of", span, "related rows"), inflation = cut_inflation))
}

check_group_units <- function(units, paired) {
  if (paired && !all(vapply(units, identical, NA, units[[1]]))) {
    abort("id", "The rows of a pair must have the same `id`, which names a cluster of pairs.")
  }
  if (!paired && anyDuplicated(unlist(lapply(units, unique)))) {
    abort("id", "Some units of `id` have rows in several groups. If those are the same subjects, ",
          "keep or average to one row for each subject and group, and write ",
          "`. ~ group | subject`. If they are different subjects, give them different labels. ",
          independent_advice, remedy = as_independent())
  }
}

# `blocks` has the number of blocks in each stratum, by group. Groups that are alike in those can
# change names without changing the statistic. `label` is from group_blocks().
check_permutations <- function(blocks, label) {
  alike <- table(apply(blocks, 2, paste, collapse = " "))
  different <- round(exp(sum(lfactorial(rowSums(blocks))) - sum(lfactorial(blocks)) -
                           sum(lfactorial(alike))))
  if (different >= least_permutations) {
    return(invisible())
  }
  ways <- paste0("dealt out in only ", counted(different, "way"), ", so no p-value can reach 0.05.")
  if (is.null(label)) {
    warn("design", "These groups can be ", ways, " Collect more rows.")
  } else if (label == "units") {
    abort("too_few_rows", "Whole units change places with others of their size, and can be ", ways,
          " Keep as many rows of each unit, or average to one. ", independent_advice,
          remedy = as_independent())
  } else {
    abort("too_few_rows", "Neighbouring rows are alike, and so must move as ", label, ". Those ",
          "can be ", ways, " Take differences of a series, or pass `id` for repeated measures. ",
          independent_advice, remedy = as_independent())
  }
}

independent_advice <- "If the rows are independent, pass `independent = TRUE`."

as_independent <- function() {
  remedy_call(id = NULL, independent = TRUE)
}
