\name{plot.spinnerfit}
\alias{plot.spinnerfit}
\alias{plot.cv_spinnerfit}
\title{Plot the estimate or the cross-validation}
\description{
For a fit, draws the standardised estimate as a heat map, without the diagonal if it is symmetric.
For a cross-validation, draws the error: a curve with standard errors if one penalty was tuned, and
a heat map if two were. Errors above 1.25 times that of the heaviest penalties share one colour.
The elastic net's lowest row is ridge regression, along which the ridge penalty rises instead.
}
\usage{
\method{plot}{spinnerfit}(x, order = c("clusters", "input"), ..., class = NULL)
\method{plot}{cv_spinnerfit}(x, ...)
}
\arguments{
\item{x}{The result of \code{\link{spinnerfit}} or \code{\link{cv_spinnerfit}}.}
\item{order}{Whether the members of each cluster stand together, or regions keep their order.}
\item{class}{For the multinomial family, the class whose matrix is drawn.}
\item{\dots}{Graphical parameters, such as \code{main} and \code{col}.}
}
\value{Invisibly, the matrix as it was drawn, or the cross-validation.}
\examples{
set.seed(1)
x <- array(rnorm(8 * 8 * 80), c(8, 8, 80))
x <- x + aperm(x, c(2, 1, 3))
y <- x[1, 2, ] + x[1, 3, ] + x[2, 3, ] + rnorm(80)

cv <- cv_spinnerfit(x, y, grid_size = 8, threads = 1)
plot(cv)
plot(cv$fits$lambda.min)
}
\keyword{hplot}
