\name{evaluate_spinnerfit}
\alias{evaluate_spinnerfit}
\alias{stability_spinnerfit}
\alias{print.spinnerfit_evaluation}
\alias{print.spinnerfit_stability}
\title{Nested cross-validation, and stability in resamples}
\description{
\code{evaluate_spinnerfit} scores methods on subjects whom neither tuning nor fitting saw, beside a
baseline of the covariates alone. \code{stability_spinnerfit} counts how often edges, regions and
clusters recur in resamples. They are the commands \code{spinnerfit evaluate} and
\code{spinnerfit stability}.
}
\usage{
evaluate_spinnerfit(x, y, ..., methods = NULL, outer_folds = NULL, repeats = 1,
                    permutations = 0, stop_after = 0, tolerance = 1e-4,
                    progress = interactive())
stability_spinnerfit(x, y, ..., resamples = 100, bootstrap = FALSE, fraction = 0.8,
                     threshold = 0.1, max_edges = NULL, tolerance = 1e-4,
                     progress = interactive())
}
\arguments{
\item{x, y, \dots, progress}{As in \code{\link{spinnerfit}}. In an evaluation, \code{nfolds} counts
  the inner folds and \code{foldid} gives the outer ones. \code{search} is \code{"quick"} by default.}
\item{methods}{Compared on the same folds. By default \code{method} alone.}
\item{outer_folds, repeats}{How many outer folds are drawn, by default \code{nfolds}, and how often.}
\item{permutations}{Their number, in a test of whether the matrices add to the covariates.}
\item{stop_after}{If positive, a p-value is settled once so many permutations have done as well as
  the data.}
\item{tolerance}{The relative duality gap of each fit.}
\item{resamples, bootstrap, fraction}{Their number, and whether each is drawn with replacement or
  holds this share of the groups.}
\item{threshold, max_edges}{A fit selects the edges whose size is at least this share of the largest,
  but no more than this many: by default five times the number of regions.}
}
\value{
Plain lists. An evaluation includes
\item{scores, comparisons}{Each method's metrics, and the differences between methods, with 95\%
  intervals.}
\item{predictions, folds}{A row for each subject and a column for each repeat. Multinomial
  predictions have the classes as their second axis.}
A stability analysis includes
\item{frequency, sign_agreement, median}{For each edge, the share of resamples that select it, the
  share of those with the commoner sign, and the median standardised coefficient.}
\item{regions}{Each region's \code{frequency}, \code{cluster_frequency} and \code{mean_degree}.}
\item{clusters, cluster_frequency, cluster_overlap}{The clusters of the whole cohort, the share of
  resamples that have each, and its mean Jaccard index.}
\item{classes}{For the multinomial family, those elements for each class.}
}
\examples{
set.seed(1)
x <- array(rnorm(8 * 8 * 80), c(8, 8, 80))
x <- x + aperm(x, c(2, 1, 3))
y <- x[1, 2, ] + x[1, 3, ] + x[2, 3, ] + rnorm(80)

evaluate_spinnerfit(x, y, methods = c("spinner", "ridge"), threads = 1)
stability_spinnerfit(x, y, resamples = 20, threads = 1)
}
\keyword{regression}
