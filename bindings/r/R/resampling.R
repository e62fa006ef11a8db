# Nested cross-validation and stability, which repeat the fit that spinnerfit() would make.

evaluate_spinnerfit <- function(x, y, ..., methods = NULL, outer_folds = NULL, repeats = 1,
                                permutations = 0, stop_after = 0, tolerance = 1e-4,
                                progress = interactive()) {
  request <- request_for(x, y, ...)
  plan <- mget(names(core("defaults")$EvaluationOptions))
  found <- run_tasks("evaluate", request, plan, progress)
  classes <- if (request$options$family == "multinomial") classes_in(request$data)
  subjects <- request$data$matrices$subjects
  found$predictions <- lapply(found$predictions, function(values) {
    if (is.null(classes)) return(structure(t(values), dimnames = list(subjects, NULL)))
    array(t(values), c(NROW(y), length(classes), repeats), list(subjects, classes, NULL))
  })
  found$folds <- do.call(cbind, found$folds)
  found <- as_tables(found, c("scores", "comparisons", "fits"))
  structure(c(found, call = match.call()), class = "spinnerfit_evaluation")
}

stability_spinnerfit <- function(x, y, ..., resamples = 100, bootstrap = FALSE, fraction = 0.8,
                                 threshold = 0.1, max_edges = NULL, tolerance = 1e-4,
                                 progress = interactive()) {
  request <- request_for(x, y, ...)
  plan <- mget(names(core("defaults")$StabilityOptions))
  found <- run_tasks("stability", request, plan, progress)
  own <- found[c("seed", "format_version")]
  found <- utils::modifyList(for_classes(found, request$data, label_stability), own)
  structure(c(found, call = match.call()), class = "spinnerfit_stability")
}

# What spinnerfit() makes of these arguments.
request_for <- function(...) {
  reader <- spinnerfit
  body(reader) <- quote({
    refuse_other_arguments(...)
    as_request(environment())
  })
  reader(...)
}

run_tasks <- function(kind, request, plan, progress) {
  found <- core(
    "run", kind = kind, data = request$data, options = request$options, plan = plan,
    progress = progress
  )
  warn(found$warnings)
  c(found, list(seed = request$options$seed, format_version = format_version))
}

label_stability <- function(found, labels) {
  for (name in c("frequency", "sign_agreement", "median", "estimate")) {
    dimnames(found[[name]]) <- labels
  }
  regions <- unlist(region_names(list(coefficients = found$frequency)))
  found$regions$name <- regions[seq_along(found$regions$frequency)]
  found$clusters <- label_clusters(found$clusters, regions)
  as_tables(found, c("regions", "fits"))
}

print.spinnerfit_evaluation <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  check_version(x)
  cat("\nHeld-out scores, with 95% intervals:\n")
  shown <- Filter(function(column) !all(is.na(column)), x$scores)
  print(shown[names(shown) != "standard_error"], digits = digits, row.names = FALSE)
  print_warnings(x)
  invisible(x)
}

print.spinnerfit_stability <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  check_version(x)
  parts <- if (is.null(x$classes)) list(x) else x$classes
  for (k in seq_along(parts)) {
    part <- parts[[k]]
    of_class <- if (!is.null(x$classes)) paste(" of", names(parts)[k])
    cat("\nClusters", of_class, " in ", nrow(x$fits) - 1, " resamples:\n", sep = "")
    clusters <- data.frame(
      sign = vapply(part$clusters, `[[`, 0, "sign"),
      regions = lengths(lapply(part$clusters, `[[`, "members")),
      frequency = part$cluster_frequency, overlap = part$cluster_overlap
    )
    if (nrow(clusters) > 0) print(clusters, digits = digits) else cat("none\n")
  }
  print_warnings(x)
  invisible(x)
}
