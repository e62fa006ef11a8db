\name{cv_spinnerfit}
\alias{cv_spinnerfit}
\title{Cross-validate the penalties}
\description{
Tunes the penalties as \code{\link{spinnerfit}} does, and keeps the error of every candidate with
two models: that of the least error, and the most penalised one within a standard error of it.
}
\usage{
cv_spinnerfit(x, y, family = "gaussian", lambda_nuclear = NULL, lambda_l1 = NULL,
              lambda_ridge = NULL, ..., seed = NULL, progress = interactive(), lambda = NULL)
}
\arguments{
\item{x, y, family, seed, progress}{As in \code{\link{spinnerfit}}.}
\item{lambda_nuclear, lambda_l1, lambda_ridge}{As in \code{\link{spinnerfit}}. At least one of the
  method's penalties must be left to tune.}
\item{lambda}{Refused, since there are two penalties.}
\item{\dots}{Other arguments of \code{\link{spinnerfit}}, by name, such as \code{nfolds},
  \code{foldid}, \code{groups}, \code{measure} and \code{covariates}.}
}
\details{
Methods use \code{s = "lambda.min"} by default, where \pkg{glmnet}'s use \code{"lambda.1se"}.
\code{rule = "one-se"} makes the latter the default, and also solves the cells that compete for it
beyond \code{cv_tolerance}. The adaptive method and a stack keep only the model of their \code{rule}.

The errors chose the penalties, so they are optimistic as a measure of prediction.
}
\value{
A plain list of class \code{cv_spinnerfit}, which includes
\item{lambda.min, lambda.1se}{The penalties of the two models.}
\item{fits}{The two models, under the same names, as \code{\link{spinnerfit}} returns them.}
\item{cvm, cvsd}{Matrices of the error and its standard error. The nuclear penalty rises down a
  column (for the elastic net, the l1 penalty's share), and the l1 penalty along a row.}
\item{cells}{A data frame of every candidate's penalties, \code{error}, \code{standard_error} and
  worst \code{relative_gap}.}
\item{index}{The two models' rows in \code{cells}, which are also their places in \code{cvm}.}
\item{foldid, seed}{Each subject's fold, and the seed of random folds.}
\item{held_out}{Each subject's held-out prediction at the default model's penalties.}
}
\seealso{\code{\link{predict.cv_spinnerfit}}, \code{\link{plot.cv_spinnerfit}}}
\examples{
set.seed(1)
x <- array(rnorm(8 * 8 * 80), c(8, 8, 80))
x <- x + aperm(x, c(2, 1, 3))
y <- x[1, 2, ] + x[1, 3, ] + x[2, 3, ] + rnorm(80)

cv <- cv_spinnerfit(x, y, grid_size = 8, threads = 1)
cv
cv$lambda.1se
}
\keyword{regression}
