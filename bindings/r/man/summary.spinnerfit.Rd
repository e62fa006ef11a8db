\name{summary.spinnerfit}
\alias{summary.spinnerfit}
\alias{summary.cv_spinnerfit}
\alias{print.summary.spinnerfit}
\alias{print.spinnerfit}
\alias{print.cv_spinnerfit}
\title{Print and summarise a fit}
\description{
\code{print} shows the penalties, the number of edges, the rank and the duality gap.
\code{summary} adds the unpenalised coefficients, the clusters and the strongest edges. There are no
p-values, and a non-zero edge is not a significant one.
}
\usage{
\method{summary}{spinnerfit}(object, ...)
\method{summary}{cv_spinnerfit}(object, s = NULL, ...)
\method{print}{summary.spinnerfit}(x, digits = max(3, getOption("digits") - 3), edges = 10, ...)
\method{print}{spinnerfit}(x, digits = max(3, getOption("digits") - 3), ...)
\method{print}{cv_spinnerfit}(x, digits = max(3, getOption("digits") - 3), ...)
}
\arguments{
\item{object, x}{A fit, or its summary.}
\item{s}{\code{"lambda.min"} or \code{"lambda.1se"}. By default it follows the fit's \code{rule}.}
\item{digits}{The number of significant digits.}
\item{edges}{How many edges to show.}
\item{\dots}{Not used.}
}
\value{
\code{summary} returns a list with the fit's main elements and \code{edges}, a data frame of every
non-zero edge, strongest first. \code{print} returns its argument invisibly.
}
\examples{
set.seed(1)
x <- array(rnorm(8 * 8 * 80), c(8, 8, 80))
x <- x + aperm(x, c(2, 1, 3))
y <- x[1, 2, ] + x[1, 3, ] + x[2, 3, ] + rnorm(80)

summary(spinnerfit(x, y, lambda_nuclear = 10, lambda_l1 = 15))
}
\keyword{print}
