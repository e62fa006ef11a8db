#include "model/tuning/leave_out_ridge.hpp"
#include <algorithm>
#include <limits>
#include <map>
#include "families/family.hpp"
#include "model/training/baseline.hpp"
#include "model/tuning/grid.hpp"
#include "model/tuning/site_levels.hpp"

namespace spinnerfit {
namespace {

/// Harmonising takes out each site's mean, which a subject that is left out would give away. With
/// the sites among the covariates it cannot.
void add_site_indicators(Sample& sample) {
  if (sample.source->sites.empty()) return;
  std::map<std::string, Index> columns;
  const Index first = sample.covariates.cols();
  for (const Index row : sample.rows)
    columns.try_emplace(sample.source->sites[row], first + std::ssize(columns));
  Dense wider = Dense::Zero(sample.size(), first + std::ssize(columns));
  wider.leftCols(first) = sample.covariates;
  for (Index i = 0; i < sample.size(); ++i)
    wider(i, columns[sample.source->sites[sample.rows[i]]]) = 1.0;
  sample.covariates = std::move(wider);
}

/// With P the projection off the covariates and K = V S V', the residuals are M y for
/// M = P - V S (S + lambda)^-1 V', and those of a group g that is left out are M_gg^-1 (M y)_g.
class LeaveOut {
 public:
  LeaveOut(const TrainingSet& training, const Spectrum& spectrum, const Dense& outcome)
      : values_(spectrum.values),
        outcome_(outcome),
        directions_(training.covariate_rank() + values_.size(), training.size()) {
    directions_.topRows(training.covariate_rank()) = training.basis().transpose();
    for (Index k = 0; k < values_.size(); ++k) {
      directions_.row(training.covariate_rank() + k) = spectrum.vectors.row(k).transpose();
    }
    const Sample& sample = training.sample();
    const std::vector<int>& labels = sample.folds.empty() ? sample.groups : sample.folds;
    for (Index i = 0; i < sample.size(); ++i) groups_[labels[i]].push_back(i);
  }

  /// An infinite penalty gives those of the covariates alone.
  [[nodiscard]] Dense residuals(double penalty) const {
    Vector shares = Vector::Ones(directions_.rows());
    shares.tail(values_.size()) = (values_.array() / (values_.array() + penalty)).sqrt();
    const Dense fitted = shares.asDiagonal() * directions_;
    const Dense along = product(fitted, Form::plain, outcome_, Form::plain);
    Dense errors = outcome_ - product(fitted, Form::transposed, along, Form::plain);
    for (const auto& [label, places] : groups_) {
      const Index size = std::ssize(places);
      Dense columns(fitted.rows(), size);
      for (Index k = 0; k < size; ++k) columns.col(k) = fitted.col(places[k]);
      Dense block = -gram(columns, Form::transposed);
      // A level that only this group has cannot be estimated, and takes no part.
      block.diagonal().array() += 1.0 + 1e-8;
      Dense part = errors(places, Eigen::all);
      solve_positive_definite(std::move(block), part);
      errors(places, Eigen::all) = part;
    }
    return errors;
  }

 private:
  const Vector& values_;
  const Dense& outcome_;
  /// The covariates' basis and the kernel's eigenvectors, a column a subject.
  Dense directions_;
  std::map<int, std::vector<Index>> groups_;
};

}  // namespace

LeaveOutRidge leave_out_ridge(const Sample& sample, const Options& options, Workers& workers) {
  auto [working, outcomes] = working_problem(sample, options);
  add_site_indicators(working);
  Options squares = options;
  squares.family = Family::gaussian;
  const TrainingSet training(working, squares);
  const Problem problem = training.problem(Precision::full, &workers);
  const Spectrum spectrum = kernel_spectrum(problem.layout, problem.design);
  workers.checkpoint();
  const Units& units = training.units();
  std::vector<Index> used;
  for (Index i = 0; i < sample.size(); ++i) {
    if (working.weights[i] > 0.0) used.push_back(i);
  }
  Dense outcome =
      (training.row_factors() / units.outcome).asDiagonal() * outcomes(used, Eigen::all);
  outcome -=
      product(training.basis(), Form::plain,
              product(training.basis(), Form::transposed, outcome, Form::plain), Form::plain);
  const LeaveOut leave_out(training, spectrum, outcome);
  const double scale = training.ridge_scale() > 0.0 ? training.ridge_scale() : 1.0;
  const auto for_all_subjects = [&](const Dense& rows) {
    Dense all = Dense::Zero(sample.size(), rows.cols());
    all(used, Eigen::all) =
        (units.outcome * training.row_factors().cwiseInverse()).asDiagonal() * rows;
    return Vector(in_sequence(all));
  };
  const SiteLevels sites(sample, options);
  const Vector weights = working.weights;
  LeaveOutRidge best;
  Dense errors;
  double least = 0.0;
  for (const double share : log_spaced(1e3, 1e-6, 25)) {
    Dense trial = leave_out.residuals(share * scale / units.ridge_penalty());
    const double error = sites.centred(for_all_subjects(trial), weights)
                             .cwiseAbs2()
                             .dot(Vector(weights.replicate(trial.cols(), 1)));
    if (errors.size() > 0 && !(error < least)) continue;
    least = error;
    errors = std::move(trial);
    best.relative_penalty = share;
  }
  best.penalty = best.relative_penalty * scale;

  Vector dual = spectrum.to_eigenbasis(in_sequence(outcome), workers);
  dual.array() /= Vector(spectrum.values.replicate(outcome.cols(), 1)).array() +
                  best.penalty / units.ridge_penalty();
  best.coefficients = training.in_input_units(
      problem.correlation(spectrum.from_eigenbasis(dual, workers), workers));
  best.edge_means = to_std(training.edge_means());

  best.held_out =
      for_all_subjects(leave_out.residuals(std::numeric_limits<double>::infinity()) - errors);
  return best;
}

}  // namespace spinnerfit
