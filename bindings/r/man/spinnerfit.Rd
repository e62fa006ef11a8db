\name{spinnerfit}
\alias{spinnerfit}
\title{Sparse, low-rank regression on connectivity matrices}
\description{
Regresses an outcome on each subject's matrix, with a nuclear-norm and an l1 penalty on the matrix
of coefficients. A penalty that is given is fixed, and one that is not is tuned by cross-validation.
}
\usage{
spinnerfit(x, y, family = "gaussian", lambda_nuclear = NULL, lambda_l1 = NULL,
           lambda_ridge = NULL, method = "spinner", covariates = NULL,
           weights = NULL, offset = NULL, penalty_weights = NULL,
           standardize = TRUE, intercept = TRUE, shape = "symmetric",
           missing = "error", nfolds = 5, foldid = NULL, groups = NULL,
           measure = "deviance", rule = "min",
           grid_size = NULL, grid_ratio = NULL, seed = NULL,
           tolerance = NULL, cv_tolerance = NULL, max_iterations = NULL,
           threads = 0, progress = interactive(), ...,
           connectivity = "given", shrinkage = NULL, reference = NULL,
           background = FALSE, search = NULL, sites = NULL, also = NULL,
           strata = NULL, cpm_threshold = NULL, lambda = NULL)
}
\arguments{
\item{x}{The matrices of \eqn{n} subjects: an array that is \eqn{n \times p \times p}{n x p x p} or
  \eqn{p \times p \times n}{p x p x n}, or a list. Its \code{dimnames} name the regions and the
  subjects.}
\item{y}{The outcome, in the order of the matrices. For the binomial family it has two values or
  levels, and the probability of the second is modelled. For the multinomial it has any number, and
  for the Cox family it is \code{survival::Surv(time, event)} or a matrix with those columns.}
\item{family}{\code{"gaussian"}, \code{"binomial"} or \code{"poisson"}, or one of those functions;
  \code{"multinomial"} or \code{"cox"}.}
\item{lambda_nuclear, lambda_l1}{One number fixes the penalty, several are the values to tune it on,
  and \code{NULL} tunes it on a grid made from the data.}
\item{lambda_ridge}{One number, or \code{NULL} to tune it, for ridge, the elastic net and a
  background.}
\item{method}{\code{"spinner"}; \code{"adaptive"}, which also learns the penalty's weights;
  \code{"lasso"}, \code{"nuclear"}, \code{"ridge"}, \code{"elastic-net"}; \code{"cpm"}, for
  connectome-based predictive modelling; or \code{"stack"}, which combines ridge and a structured
  method over every set and form of the matrices.}
\item{covariates}{Unpenalised covariates: a vector, a matrix or a data frame. A factor or a column
  of text gives one indicator for each level after the first.}
\item{weights}{A non-negative multiplier of each subject's loss.}
\item{offset}{A known term of each subject's linear predictor.}
\item{penalty_weights}{The non-negative matrix \eqn{W}. By default it is 1, and 0 on the diagonal of
  a symmetric matrix.}
\item{standardize}{Whether the penalties see each edge as a z-score.}
\item{intercept}{Whether an intercept is fitted.}
\item{shape}{\code{"symmetric"} matrices have no edge on their diagonals. In \code{"general"} ones,
  which may be directed or rectangular, every entry is data. It may have a further value for each of
  \code{also}.}
\item{missing}{An edge that is \code{NA} is an \code{"error"}, or takes its \code{"mean"} over the
  training subjects, here and in \code{predict}.}
\item{nfolds}{The number of random folds.}
\item{foldid}{Each subject's fold, in place of random folds.}
\item{groups}{Labels such as families. Subjects with the same label stay in one fold.}
\item{measure}{What tuning minimises: \code{"deviance"}, which for the Gaussian family is the mean
  squared error, or \code{"auc"}, for 1 - AUC.}
\item{rule}{\code{"min"} takes the least error, and \code{"one-se"} the heaviest penalties within a
  standard error of it.}
\item{grid_size}{The number of values on each axis of the grid, zero included; by default 15.}
\item{grid_ratio}{An axis's least positive value over its largest; by default 0.005.}
\item{seed}{Seeds the folds, as \code{--seed} does for the command. By default it is drawn from R's
  generator, so that \code{\link{set.seed}} makes a fit repeatable.}
\item{tolerance}{The relative duality gap that the final fit must reach; by default 1e-6.}
\item{cv_tolerance}{The gap for every cell of the grid; by default 0.01. Cells that could win are
  solved further.}
\item{max_iterations}{The limit for one convex problem; by default 20000.}
\item{threads}{0 uses every core. Results do not depend on it.}
\item{progress}{Whether to show a progress bar, or a function that is given the stage's name and the
  share that is done.}
\item{\dots, lambda}{Refused. For an argument of \pkg{glmnet}, the error names its counterpart.}
\item{connectivity}{What is made of correlations or covariances, as learnt from the training
  subjects: \code{"given"}, \code{"partial"} correlations or \code{"tangent"} space.}
\item{shrinkage}{Towards the identity, for the last two. By default it is chosen without \code{y}.}
\item{reference}{The mean at which the tangent space is taken: \code{"log-euclidean"}, the default,
  or \code{"geometric"}.}
\item{background}{Adds a diffuse part under \code{lambda_ridge} to the structured one.}
\item{search}{\code{"full"}, the default, solves every cell of the grid, and \code{"quick"} only
  those that lead towards the best.}
\item{sites}{Each subject's site. The edges are then harmonised by ComBat, which keeps the effects
  of the covariates.}
\item{also}{A named list of other matrices of the same subjects, each like \code{x}. Each set is
  fitted by itself, and their predictions are combined.}
\item{strata}{For the Cox family: subjects with the same label share a baseline hazard.}
\item{cpm_threshold}{CPM selects the edges with a p-value below it, by default 0.01. Several are
  tuned.}
}
\details{
The fit minimises
\deqn{\mathrm{loss} + \lambda_N \|B\|_* + \lambda_L \sum_{jl} W_{jl} |B_{jl}| +
  \lambda_R \|B\|_F^2 / 2}{loss + lambda_nuclear |B|_* + lambda_l1 sum(W |B|) + lambda_ridge |B|^2 / 2}
where the loss is half the squared error or half the deviance. Unlike \pkg{glmnet}'s, it is summed
over subjects, not averaged. Sums run over the full matrix, so each edge of a symmetric matrix
counts twice.

Bad input raises an error of class \code{spinnerfit_input_error}. An empty model, a choice at the
end of the grid and a fit that did not converge give warnings of class \code{spinnerfit_warning}.
}
\value{
A plain list of class \code{spinnerfit}, which \code{\link{saveRDS}} can store. It includes
\item{coefficients}{\eqn{B} in the input's units. For the multinomial family, this and the other
  matrices have a third axis, of classes; the intercepts are \code{class_intercepts}, and each
  cluster has \code{of_class}.}
\item{standardized}{The \eqn{B} that the penalties saw, with its diagonal.}
\item{intercept, covariate_coefficients}{The unpenalised coefficients.}
\item{lambda_nuclear, lambda_l1, lambda_ridge}{The penalties of this fit.}
\item{objective, relative_gap}{The objective, which is within this share of its minimum.}
\item{converged, iterations}{Whether the gap reached \code{tolerance}, and in how many steps.}
\item{rank, n_edges}{The rank of the standardised estimate, and its number of non-zero edges.}
\item{clusters}{Groups of regions, strongest first, each with \code{sign}, \code{members},
  \code{loadings} and \code{strength}. In a general matrix, columns are numbered after the rows.}
\item{adaptive_weights}{The adaptive method's last weights, or \code{NULL}.}
\item{background}{The diffuse part of \code{coefficients}, or \code{NULL}. The standardised
  estimate, its rank and its clusters are those of the other part.}
\item{pattern}{Each edge's covariance with what the matrices predict, given the covariates. Unlike a
  coefficient, it can be read as that edge's association.}
\item{members}{If fits were combined, a data frame of each one's settings, \code{weight} and
  \code{error}. The coefficients, the certificate and the clusters are the first one's.}
\item{gain}{If anything was tuned, the held-out deviance that the matrices save a subject:
  \code{value}, \code{standard_error}, the covariates' \code{baseline}, \code{within_noise}, and the
  \code{structured} and \code{background} parts' own.}
\item{tuning}{If anything was tuned: \code{cells}, \code{index}, \code{foldid}, \code{held_out} and
  \code{seed}, as in \code{\link{cv_spinnerfit}}.}
\item{warnings}{The text of the warnings.}
}
\references{Brzyski et al. (2020), arXiv:2001.11548.}
\seealso{\code{\link{cv_spinnerfit}}, \code{\link{predict.spinnerfit}},
  \code{\link{summary.spinnerfit}}, \code{\link{plot.spinnerfit}}, \code{\link{save_model}},
  \code{\link{evaluate_spinnerfit}}, \code{\link{test_subnetworks}}}
\examples{
set.seed(1)
x <- array(rnorm(8 * 8 * 80), c(8, 8, 80))
x <- x + aperm(x, c(2, 1, 3))
y <- x[1, 2, ] + x[1, 3, ] + x[2, 3, ] + rnorm(80)

fit <- spinnerfit(x, y, lambda_nuclear = 10, lambda_l1 = 15)
fit
round(coef(fit, type = "matrix"), 2)
}
\keyword{regression}
