\name{predict.spinnerfit}
\alias{predict.spinnerfit}
\alias{predict.cv_spinnerfit}
\alias{coef.spinnerfit}
\alias{coef.cv_spinnerfit}
\title{Predictions and coefficients}
\description{Applies a fit to new subjects, or returns its coefficients.}
\usage{
\method{predict}{spinnerfit}(object, newx,
        type = c("link", "response", "class", "coefficients", "nonzero", "survival"),
        newcovariates = NULL, newoffset = NULL, ..., newsites = NULL, newalso = NULL,
        times = NULL, newstrata = NULL)
\method{predict}{cv_spinnerfit}(object, newx, s = NULL, ...)
\method{coef}{spinnerfit}(object, type = c("column", "matrix", "standardized", "pattern"), ...)
\method{coef}{cv_spinnerfit}(object, s = NULL, ...)
}
\arguments{
\item{object}{The result of \code{\link{spinnerfit}} or \code{\link{cv_spinnerfit}}.}
\item{newx}{Matrices in any form that \code{\link{spinnerfit}} takes, or one matrix.}
\item{type}{See \sQuote{Value}.}
\item{newcovariates}{Needed if the fit had covariates. Columns are matched by name if they have
  names, and otherwise by position.}
\item{newoffset, newsites, newalso}{Needed if the fit had an \code{offset}, \code{sites} or
  \code{also}. A new site is estimated from its own subjects, with a warning.}
\item{times, newstrata}{For \code{type = "survival"}: the times, and the strata if the fit had any.}
\item{s}{\code{"lambda.min"} or \code{"lambda.1se"}, or the object's element of that name. By
  default it follows the fit's \code{rule}.}
\item{\dots}{Passed from the methods for \code{cv_spinnerfit} to those for \code{spinnerfit}.}
}
\value{
\code{predict} returns a matrix of one column with the linear predictor (\code{"link"}), the
expected outcome or probability (\code{"response"}), or the likelier \code{"class"}. Type
\code{"nonzero"} gives a data frame of the non-zero edges, strongest first, with their entries of
\eqn{B}, and \code{"coefficients"} is \code{coef(object)}.

For the Cox family the response is the relative risk, and \code{"survival"} has a column for each
time, which is \code{NaN} beyond the follow-up. For the multinomial family, predictors and
probabilities have a column for each class, and coefficients and edges are lists by class.

\code{coef} returns a sparse \code{"column"}, as \pkg{glmnet} does: the intercept, the covariates,
and then the edges in the order of \code{A[upper.tri(A)]}, or of \code{c(A)} for general matrices.
Its product with those values is the linear predictor, so an edge of a symmetric matrix has
\emph{twice} its entry of \eqn{B}. Type \code{"matrix"} is \eqn{B} in the input's units,
\code{"standardized"} is the \eqn{B} that the penalties saw, and \code{"pattern"} has each edge's
covariance with the prediction. After \code{connectivity} or \code{sites}, coefficients apply to the
prepared edges; where fits were combined, they are the first one's.
}
\examples{
set.seed(1)
x <- array(rnorm(8 * 8 * 80), c(8, 8, 80))
x <- x + aperm(x, c(2, 1, 3))
y <- ifelse(x[1, 2, ] + x[1, 3, ] + x[2, 3, ] + rnorm(80) > 0, "patient", "control")

fit <- spinnerfit(x[, , 1:70], y[1:70], "binomial", lambda_nuclear = 2, lambda_l1 = 2)
predict(fit, x[, , 71:80], type = "response")
predict(fit, x[, , 71], type = "class")
head(coef(fit))
}
\keyword{regression}
