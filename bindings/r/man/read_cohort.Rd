\name{read_cohort}
\alias{read_cohort}
\title{Read a Cohort's Files}
\description{
  Reads matrices in any format that the command \command{spinnerfit} does, and joins them to the
  tables of subjects and regions by ID. The command must be on the \env{PATH}, or be named by the
  variable \env{SPINNERFIT}.
}
\usage{
read_cohort(matrices, subjects = NULL, ...)
}
\arguments{
  \item{matrices}{Files, folders or patterns.}
  \item{subjects}{The table of subjects, as a path or a data frame. Several are stacked, or joined by ID.}
  \item{...}{The command's options for a cohort, with \code{_} for \code{-}, such as
    \code{regions = "atlas.tsv"}, \code{time_series = "rows"}, \code{average_runs = TRUE} or
    \code{also = c(dti = "dti/")}. Subjects who lack a value for a named \code{outcome} or
    \code{covariates} are left out.}
}
\value{
  A list of \code{matrices}, an array of regions by regions by subjects; \code{table}, a data frame
  in the same order, with labels as factors; \code{regions}, a data frame; and \code{also}, a list
  of the further matrices. If the IDs show repeated scans, \code{table$person} has the
  \code{groups} to fit with.
}
\examples{
\dontrun{
cohort <- read_cohort("connectomes/", "participants.tsv", outcome = "age")
cv_spinnerfit(cohort$matrices, cohort$table$age)
}
}
