cv_spinnerfit <- function(x, y, family = "gaussian", lambda_nuclear = NULL, lambda_l1 = NULL,
                          lambda_ridge = NULL, ..., seed = NULL, progress = interactive(),
                          lambda = NULL) {
  if (!is.null(lambda)) refuse_other_arguments(lambda = lambda)
  tuned <- spinnerfit(
    x, y, family, lambda_nuclear, lambda_l1, lambda_ridge, ..., seed = seed, progress = progress
  )
  tuning <- tuned$tuning
  if (is.null(tuning)) refuse("every penalty is fixed, so there is nothing to cross-validate")
  call <- match.call()
  tuned$tuning <- NULL
  # CPM's threshold is no penalty, so only the chosen one's model is kept.
  if (!is.null(tuned$cpm_threshold)) tuning$index <- tuning$index[1]
  chosen <- lapply(tuning$index, function(cell) unlist(tuning$cells[cell, penalty_names]))

  # The second rule's model. Only its failure to converge is news.
  refit <- function(lambda) {
    fit <- suppressWarnings(classes = "spinnerfit_warning", spinnerfit(
      x, y, family, lambda[[1]], lambda[[2]], lambda[[3]], ..., seed = tuning$seed, progress = FALSE
    ))
    if (!fit$converged) warn(fit$warnings[1])
    fit
  }
  fits <- lapply(chosen, function(lambda) {
    fit <- if (identical(lambda, chosen[[1]])) tuned else refit(lambda)
    fit$call <- call
    fit
  })

  on_grid <- function(values) matrix(values[seq_len(prod(tuning$dim))], tuning$dim[1])
  result <- list(
    cvm = on_grid(tuning$cells$error), cvsd = on_grid(tuning$cells$standard_error), fits = fits,
    call = call, format_version = format_version
  )
  structure(c(chosen, result, tuning[names(tuning) != "dim"]), class = "cv_spinnerfit")
}

# The model that `s` names; by default, that of the rule that was asked for.
chosen_fit <- function(object, s) {
  check_version(object)
  if (is.null(s)) return(object$fits[[1]])
  if (is.numeric(s)) {
    s <- Find(function(name) identical(unname(object[[name]]), unname(s)), names(object$fits))
    if (is.null(s)) {
      refuse("s must be lambda.min or lambda.1se; spinnerfit() fits at other penalties")
    }
  }
  fit <- object$fits[[as_name(s, "s", choice_names)]]
  if (is.null(fit)) {
    refuse(
      "this method keeps one rule's model; for ", s, ", fit with rule = \"",
      names(which(choice_names == s)), "\""
    )
  }
  fit
}

measure_name <- function(measure, family) {
  if (measure == "auc") return("1 - AUC")
  switch(family,
    gaussian = "Mean squared error", binomial = "Binomial deviance", poisson = "Poisson deviance",
    multinomial = "Multinomial deviance", cox = "Partial likelihood deviance"
  )
}
