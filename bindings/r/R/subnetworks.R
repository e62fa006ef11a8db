test_subnetworks <- function(x, y, family = "gaussian", covariates = NULL, groups = NULL,
                             blocks = NULL, sites = NULL, statistics = NULL, factors = NULL,
                             variances = NULL, height = 3.1, intensity = FALSE, tail = "both",
                             permutations = 5000, alpha = 0.05, networks = NULL, clusters = NULL,
                             split = NULL, method = "spinner", connectivity = "given",
                             shrinkage = NULL, reference = NULL, shape = "symmetric",
                             missing = "error", seed = NULL, threads = 0,
                             progress = interactive(), strata = NULL) {
  family <- as_family(family)
  data <- as_training(x, y, family, shape, missing, covariates, NULL, groups, sites, NULL, strata)
  data$blocks <- as_column(blocks, "blocks")
  if (is.null(seed)) seed <- sample.int(.Machine$integer.max, 1)
  own <- mget(names(formals()))
  plan <- own[names(core("defaults")$TestOptions)]
  plan$networks <- as.vector(networks)
  plan$clusters <- if (!is.null(clusters)) unname(lapply(clusters, function(cluster) {
    if (!is.list(cluster) || !is.numeric(cluster$members)) refuse("clusters must be fit$clusters")
    places <- list(members = cluster$members - 1, of_class = c(cluster$of_class, 1)[1] - 1)
    c(replace(cluster, names(places), places), list(origin = unclass(attr(cluster, "origin"))))
  }))
  found <- core(
    "run", kind = "test", data = data, options = as_options(own), plan = plan, progress = progress
  )
  warn(found$warnings)
  for (k in seq_along(clusters)) {
    attr(found$clusters[[k]], "origin") <- attr(clusters[[k]], "origin")
  }
  result <- c(for_classes(found, data, label_test), list(
    seed = seed, call = match.call(), format_version = format_version
  ))
  structure(result, class = "spinnerfit_test")
}

label_test <- function(found, labels) {
  for (name in c("t", "plain_t", "t_beyond_factors")) {
    if (!is.null(found[[name]])) dimnames(found[[name]]) <- labels
  }
  for (name in c("edge_p_values", "edge_scores")) {
    found[[name]] <- lapply(found[[name]], structure, dimnames = labels)
  }
  regions <- region_names(list(coefficients = found$t))
  found$edges$region_a <- regions[[1]][found$edges$index_a]
  found$edges$region_b <- regions[[2]][found$edges$index_b]
  found$regions$name <- unlist(regions)[found$regions$region]
  found$clusters <- label_clusters(found$clusters, unlist(regions))
  as_tables(found, c("statistics", "subnetworks", "edges", "regions"))
}

print.spinnerfit_test <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  check_version(x)
  writeLines(c("", strwrap(x$scheme), ""))
  print(x$statistics[c("statistic", "score", "p_value")], digits = digits, row.names = FALSE)
  parts <- if (is.null(x$classes)) list(x) else x$classes
  for (k in seq_along(parts)) {
    if (nrow(parts[[k]]$subnetworks) == 0) next
    of_class <- if (!is.null(x$classes)) paste(" of", names(parts)[k])
    cat("\nBest candidates", of_class, sep = "")
    cat(", with p-values corrected within each statistic:\n")
    columns <- c(1:7, which(names(parts[[k]]$subnetworks) %in% c("factors", "plain_correlation")))
    print(parts[[k]]$subnetworks[columns], digits = digits, row.names = FALSE)
  }
  print_warnings(x)
  invisible(x)
}
