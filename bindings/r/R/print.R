print.spinnerfit <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  check_version(x)
  if (is.null(x$standardized)) {
    size <- paste(dim(x$coefficients)[1:2], collapse = " x ")
    cat("A", x$family, "model of", size, "matrices, from a file\n")
    return(invisible(x))
  }
  print_heading(x)
  print(fit_table(list(x)), digits = digits, row.names = FALSE)
  print_warnings(x)
  invisible(x)
}

print.cv_spinnerfit <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  fit <- chosen_fit(x, NULL)
  print_heading(fit)
  cat("Measure: ", measure_name(x$measure, fit$family), ", ", max(x$foldid), " folds\n\n", sep = "")
  table <- cbind(
    fit_table(x$fits), Measure = x$cells$error[x$index], SE = x$cells$standard_error[x$index]
  )
  rownames(table) <- sub("lambda.", "", names(x$fits), fixed = TRUE)
  print(table, digits = digits)
  print_warnings(fit)
  invisible(x)
}

summary.spinnerfit <- function(object, ...) {
  chkDots(...)
  check_version(object)
  if (has_class_matrices(object)) return(for_each_class(object, summary))
  kept <- c(
    "call", "method", "family", "nobs", penalty_names, "n_edges", "rank", "relative_gap",
    "converged", "objective", "iterations", "intercept", "covariate_coefficients", "clusters",
    "warnings"
  )
  more <- list(edges = nonzero_edges(object), members = object$members)
  structure(c(object[kept], more), class = "summary.spinnerfit")
}

summary.cv_spinnerfit <- function(object, s = NULL, ...) summary(chosen_fit(object, s), ...)

print.summary.spinnerfit <- function(x, digits = max(3, getOption("digits") - 3), edges = 10, ...) {
  print_heading(x)
  print(fit_table(list(x)), digits = digits, row.names = FALSE)
  if (!is.null(x$members)) {
    cat("\nMembers, of which the other tables describe the first:\n")
    print(x$members[setdiff(names(x$members), penalty_names)], digits = digits, row.names = FALSE)
  }
  cat("\nUnpenalised coefficients:\n")
  print(c(`(Intercept)` = x$intercept, x$covariate_coefficients), digits = digits)
  if (length(x$clusters) > 0) cat("\nClusters:\n")
  for (i in seq_along(x$clusters)) {
    cluster <- x$clusters[[i]]
    direction <- if (cluster$sign > 0) "positive" else "negative"
    text <- paste0(i, " (", direction, "): ", toString(names(cluster$members)))
    writeLines(strwrap(text, indent = 1, exdent = 3))
  }
  if (x$n_edges > 0) {
    cat("\nStrongest edges (", min(edges, x$n_edges), " of ", x$n_edges, "):\n", sep = "")
    print(utils::head(x$edges[-(1:2)], edges), digits = digits, row.names = FALSE)
  }
  print_warnings(x)
  invisible(x)
}

print_heading <- function(fit) {
  # After do.call() the call holds all of the data.
  lines <- deparse(fit$call, nlines = 6)
  if (length(lines) == 6) lines[6] <- "..."
  cat("\nCall:  ", paste(lines, collapse = "\n"), "\n\n", sep = "")
  cat("Method: ", fit$method, "; family: ", fit$family, "; ", fit$nobs, " subjects\n\n", sep = "")
}

print_warnings <- function(fit) {
  for (text in fit$warnings) writeLines(c("", strwrap(text)))
}

fit_table <- function(fits) {
  ridge <- fits[[1]]$method %in% c("ridge", "elastic-net")
  shown <- penalty_names[c(!ridge, TRUE, ridge || fits[[1]]$lambda_ridge > 0)]
  if (!is.null(fits[[1]]$cpm_threshold)) shown <- "cpm_threshold"
  do.call(rbind, lapply(fits, function(fit) {
    data.frame(fit[shown], Edges = fit$n_edges, Rank = fit$rank, Gap = signif(fit$relative_gap, 2))
  }))
}
