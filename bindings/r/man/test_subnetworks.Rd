\name{test_subnetworks}
\alias{test_subnetworks}
\alias{print.spinnerfit_test}
\alias{print.spinnerfit_origin}
\title{Permutation tests of edges and subnetworks}
\description{
Tests which subnetworks relate to a number, to groups or to the time to an event, given the covariates, as
the command \code{spinnerfit test} does.
}
\usage{
test_subnetworks(x, y, family = "gaussian", covariates = NULL, groups = NULL,
                 blocks = NULL, sites = NULL, statistics = NULL, factors = NULL,
                 variances = NULL, height = 3.1, intensity = FALSE, tail = "both",
                 permutations = 5000, alpha = 0.05, networks = NULL, clusters = NULL,
                 split = NULL, method = "spinner", connectivity = "given",
                 shrinkage = NULL, reference = NULL, shape = "symmetric",
                 missing = "error", seed = NULL, threads = 0, progress = interactive(),
                 strata = NULL)
}
\arguments{
\item{x, y, family, covariates, sites, connectivity, shrinkage, reference, shape, missing, seed,
  threads, progress, strata}{As in \code{\link{spinnerfit}}.}
\item{groups, blocks}{Subjects of one group, such as a family, depend on each other. Each block, such
  as a person's visits, has a mean of its own.}
\item{statistics}{Any of \code{"scan"}, \code{"global"}, \code{"nbs"}, \code{"tfnbs"},
  \code{"max-t"}, \code{"fdr"}, \code{"network"} and \code{"clusters"}. By default the first two, or
  \code{"clusters"} and \code{"global"} if there are clusters to test.}
\item{factors}{How many of the edges' leading components the local statistics adjust for. By default
  only \code{"scan"} does, and their number is chosen without \code{y}. 0 gives the published
  statistics, with equal weights for the subjects.}
\item{variances}{Of the subjects: \code{"equal"}, the default if \code{factors} is 0, or
  \code{"unequal"}.}
\item{height, intensity}{The t that an edge of an \code{"nbs"} component exceeds, and whether the
  excess is its score.}
\item{tail}{\code{"both"}, \code{"positive"} or \code{"negative"}. A positive t means that an edge
  rises with \code{y}, or is higher in its second level.}
\item{permutations}{Their number.}
\item{alpha}{The level at which subnetworks are listed and edges called.}
\item{networks}{Each region's network, for \code{"network"}.}
\item{clusters}{The \code{clusters} of a fit that saw none of these subjects. They are tested in the
  fit's connectivity, unless partial correlations or tangent space are asked for.}
\item{split, method}{Fits this method to this share of the groups, and tests its clusters on the
  rest.}
}
\value{
A plain list of class \code{spinnerfit_test}, which includes
\item{statistics}{Each statistic's best \code{score}, its \code{p_value} and the \code{meaning} of
  that.}
\item{subnetworks}{The best candidates, significant or not, with a \code{p_value} that is corrected
  within their statistic. Selection makes their \code{correlation} and \code{cohens_d} optimistic.
  These are beyond the statistic's \code{factors}; \code{plain_correlation} and
  \code{plain_cohens_d} leave the factors in.}
\item{edges, regions}{The members of each subnetwork.}
\item{t}{The matrix of t values, given the covariates and any \code{factors} that were asked for.}
\item{plain_t, t_beyond_factors}{If factors were removed, the t values without them and with them.}
\item{edge_p_values, edge_scores}{A matrix for each edgewise statistic.}
\item{permuted}{Each statistic's best score in each permutation.}
\item{subjects, clusters}{Those that were tested.}
\item{classes}{For the multinomial family, all that concerns regions, for each class against the
  rest. The p-values are corrected for all classes.}
\item{scheme}{What was permuted and how, for a paper's methods.}
}
\examples{
set.seed(1)
x <- array(rnorm(12 * 12 * 80), c(12, 12, 80))
x <- x + aperm(x, c(2, 1, 3))
y <- apply(x[1:4, 1:4, ], 3, sum) + rnorm(80)

test_subnetworks(x, y, permutations = 199, threads = 1)
}
\keyword{htest}
