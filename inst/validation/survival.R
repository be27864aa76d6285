# Whether the verdict on a real table survives a small change to it.

small_changes <- list(
  "one missing cell" = function(x) {
    x[sample(nrow(x), 1), sample(ncol(x), 1)] <- NA
    x
  },
  "a coin flip" = function(x) data.frame(x, coin = sample(gl(2, 1, nrow(x)))),
  "two near copies" = function(x) with_near_copies(x, 2),
  "3% missing" = function(x) with_gaps(x, 0.03, "nothing")
)

# Besides the tables of the other real studies.
more_tables <- paste0("datasets::", c("state.x77", "USJudgeRatings", "longley", "stackloss",
                                      "trees", "rock"))

# No table is picked by how it fares: all that have two numbers and are refuted as they are go in.
verdict_survival <- function() {
  names <- c(more_tables, paste0(real_tables$package, "::", real_tables$table), raw_names)
  tables <- published_tables(setdiff(names, "datasets::Titanic"))
  tables <- lapply(tables, function(x) try(quietly(assessed_part(x)), silent = TRUE))
  p_value <- function(x) quietly(judged(x, na.action = na.pass, B = 999))$p.value
  tables <- Filter(function(x) is.data.frame(x) && sum(vapply(x, is.numeric, NA)) >= 2, tables)
  as_it_is <- vapply(tables, p_value, 0)
  grid <- design(table = names(which(as_it_is <= 0.05)), change = names(small_changes))
  run_cells(grid, function(table, change) {
    x <- tables[[table]]
    stands <- replicate(replicates(10), p_value(small_changes[[change]](x)) <= 0.05)
    list(rows = nrow(x), columns = ncol(x), p.value = as_it_is[[table]], rate = mean(stands))
  })
}

# The columns that the assessment keeps.
assessed_part <- function(x) {
  table <- read_as(x, "auto")
  as.data.frame(x)[table$places[table$names]]
}
