# The elastic net that spinnerfit is timed against: 15 values of lambda for each of 15 values of
# alpha. Prints the seconds that the cross-validation took, without R's start or the reading.
#
# usage: Rscript bench/glmnet.R FILE N_SUBJECTS
# FILE holds doubles, a row for each subject: its fold, its outcome and its edges.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
rows <- matrix(values, nrow = as.integer(arguments[2]), byrow = TRUE)
edges <- rows[, -(1:2)]
seconds <- system.time(
  for (alpha in seq(0, 1, length.out = 15)) {
    cv.glmnet(edges, rows[, 2], alpha = alpha, nlambda = 15, foldid = rows[, 1])
  }
)
cat(seconds[["elapsed"]], "\n")
