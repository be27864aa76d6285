# The psoriasis report's reader, on files as spreadsheets and people save them.

study <- psoriasis_sim[c(1:4, 31:34), 1:6]
lines <- utils::capture.output(write.csv(study, row.names = FALSE, quote = FALSE))

reader <- new.env()
sys.source(system.file("scripts", "read-study.R", package = "bnsparsity"), reader)

read_study_lines <- function(lines, encoding = "UTF-8") {
  file <- withr::local_tempfile()
  writeBin(iconv(paste0(lines, "\r\n", collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]], file)
  suppressMessages(reader$read_study(file))
}

test_that("every variant gives the clean table, unless it is not in UTF-8", {
  european <- chartr(",.", ";,", lines)
  marked <- c(paste0("\ufeff", lines[1]), lines[-1])
  untidy <- c(
    "Skin sample values, by patient", "", paste0(european[1], ";remarks;"), european[2:4],
    ";;;;;;;", paste0(european[5], ";\"re-run; 2,5 \u00b5g\";"), "", european[-(1:5)]
  )
  variants <- list(
    list(lines), list(european), list(gsub(",", "\t", lines)), list(marked),
    list(untidy)
  )
  for (variant in variants) {
    expect_equal(do.call(read_study_lines, variant), study, ignore_attr = "row.names")
  }
  others <- list(list(marked, "UTF-16LE"), list(marked, "UTF-16BE"), list(lines, "UTF-16LE"),
                 list(untidy, "CP1252"))
  for (variant in others) {
    expect_error(do.call(read_study_lines, variant), "UTF-16.*CSV UTF-8")
  }
})

test_that("a bad cell, a stray row and a missing header are named", {
  expect_error(read_study_lines(sub(",[^,]*$", ",n/a", lines[1:4])[-1]), "No line")
  expect_error(read_study_lines(c(lines, "S9,P9,lesion,1,n/a,3")), "`G02`, sample S9 has \"n/a\"")
  expect_error(read_study_lines(c(lines, "Total,,,1,2,3")), "\"Total\" has no `patient`")
  expect_error(read_study_lines(c(lines, "S9,P9,Lesion,1,2,3")), "two values, but has 3.*Lesion")
})

test_that("a late remark, and a quoted comma in the header, lose nothing", {
  long <- psoriasis_sim[rep(1:60, 2), 1:6]
  lines <- utils::capture.output(write.csv(long, row.names = FALSE, quote = FALSE))
  lines[[111]] <- paste0(lines[[111]], ",re-run")
  expect_equal(read_study_lines(lines), long, ignore_attr = "row.names")
  noted <- paste0(c("\"site, room\",", rep("north,", 120)), lines)
  expect_equal(read_study_lines(noted), long, ignore_attr = "row.names")
  lines[c(20, 30)] <- paste0(lines[c(20, 30)], ",5\" punch")
  expect_error(read_study_lines(lines), "quote")
})

test_that("two spellings of an accent are one label", {
  skip_if_not_installed("utf8")
  accented <- sub(",lesion,", ",l\u00e9sion,", lines)
  both <- c(accented[1:7], sub("\u00e9", "e\u0301", accented[8:9]))
  expect_false(identical(both, accented))
  expect_identical(read_study_lines(both), read_study_lines(accented))
})

test_that("empty cells are gaps, and a comparison keeps as many values as it can", {
  study <- read_study_lines(c(lines, "S9,P9,lesion,1,,3", "S10,P9,nonlesion,NA,2,3"))
  expect_equal(unname(colSums(is.na(study))), c(0, 0, 0, 1, 1, 0))
  expect_equal(reader$without_gaps(study), study[study$patient != "P9", ])
  study$G02[study$skin == "lesion"] <- NA
  expect_named(reader$without_gaps(study), c("sample", "patient", "skin", "G03"))
})
