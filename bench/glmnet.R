# The elastic net that spinnerfit is compared with: 15 values of lambda for each of 15 values of
# alpha, tuned by cross-validation.
#
# usage: Rscript bench/glmnet.R FILE N_SUBJECTS FAMILY [ALPHAS [nested]]
# FILE holds doubles, a row for each subject: its fold, its outcome, its event and its edges.
# Prints the seconds that the cross-validation took, without R's start or the reading. With ALPHAS,
# only those places among the 15 are timed, and the time is scaled to all.
#
# With `nested` after ALPHAS, the folds are the outer ones, and the choice is among those places.
# Prints each subject's held-out probabilities.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
rows <- matrix(values, nrow = as.integer(arguments[2]), byrow = TRUE)
family <- arguments[3]
folds <- rows[, 1]
outcome <- if (family == "cox") survival::Surv(rows[, 2], rows[, 3]) else rows[, 2]
edges <- rows[, -(1:3)]
rm(values, rows)
places <- if (is.na(arguments[4])) 1:15 else as.integer(strsplit(arguments[4], ",")[[1]])
alphas <- seq(0, 1, length.out = 15)[places]

tune <- function(x, y, alpha, folds) {
  suppressWarnings(cv.glmnet(x, y, family = family, alpha = alpha, nlambda = 15, foldid = folds))
}

held_out <- function(fold) {
  y <- outcome[folds != fold]
  inner <- integer(length(y))
  inner[order(y, runif(length(y)))] <- rep_len(1:5, length(y))
  x <- edges[folds != fold, ]
  fits <- lapply(alphas, function(alpha) tune(x, y, alpha, inner))
  best <- fits[[which.min(sapply(fits, function(fit) min(fit$cvm)))]]
  found <- predict(best, edges[folds == fold, ], s = "lambda.min", type = "response")
  cbind(which(folds == fold), found[, , 1])
}

if (identical(arguments[5], "nested")) {
  set.seed(1)
  found <- do.call(rbind, lapply(sort(unique(folds)), held_out))
  write.table(found[order(found[, 1]), -1], row.names = FALSE, col.names = FALSE)
} else {
  seconds <- system.time(for (alpha in alphas) tune(edges, outcome, alpha, folds))
  cat(seconds[["elapsed"]] * 15 / length(alphas), "\n")
}
