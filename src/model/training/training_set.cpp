#include "model/training/training_set.hpp"

#include <cmath>
#include <utility>

namespace spinnerfit {

Vector HeldOut::signal(const Vector& coefficients, Workers& workers) const {
  return signal_unit * design.times(coefficients, workers, packed_size);
}

Vector HeldOut::predict(const Solution& solution, Workers& workers) const {
  Vector eta = fixed.at(solution.covariates);
  if (!solution.coefficients.isZero(0.0)) eta += signal(solution.coefficients, workers);
  return eta;
}

TrainingSet::TrainingSet(const Sample& sample, const Options& options)
    : sample_(sample.with_positive_weight()),
      family_(options.family),
      imputation_(sample_),
      scaling_(sample_, imputation_, options),
      response_(sample_, options) {
  const bool centred =
      response_.loss().is_least_squares() || sample_.weights.isConstant(sample_.weights[0], 0.0);
  if (covariate_rank() > (options.intercept && centred ? 1 : 0)) {
    edges_on_basis_ = Dense::Zero(imputation_.means.size(), covariate_rank());
    Vector row(edge_count(layout()));
    for (Index i = 0; i < size(); ++i) {
      scale(sample_, i, row);
      edges_on_basis_.noalias() += row * (row_factors()[i] * basis().row(i));
    }
  }
  const double edge = std::sqrt(total_variance() / static_cast<double>(layout().edges()));
  units_ = {edge > 0.0 ? edge : 1.0, response_.unit(), sample_.weights.mean()};
}

void TrainingSet::scale(const Sample& subjects, Index place, Vector& row) const {
  subjects.read_edges(place, row);
  imputation_.apply(subjects, place, row);
  scaling_.apply(subjects, place, row);
}

RowMatrix TrainingSet::design(const Sample& subjects, const Dense& on_basis, const Vector& factors,
                              Precision precision, Workers* workers) const {
  RowMatrix rows(subjects.size(), edge_count(layout()), precision);
  constexpr Index part = 32;
  const auto fill = [&](std::size_t index) {
    Vector row(rows.cols());
    const Index from = static_cast<Index>(index) * part;
    for (Index i = from; i < std::min(from + part, rows.rows()); ++i) {
      scale(subjects, i, row);
      if (edges_on_basis_.size() > 0)
        row.noalias() -= edges_on_basis_ * on_basis.row(i).transpose();
      rows.set_row(i, row, factors[i] / units_.edge);
    }
  };
  const std::size_t parts = (subjects.rows.size() + part - 1) / part;
  if (workers != nullptr) workers->for_each(parts, fill);
  for (std::size_t index = 0; workers == nullptr && index < parts; ++index) fill(index);
  return rows;
}

Problem TrainingSet::problem(Precision precision, Workers* workers) const {
  const Dense on_basis = row_factors().cwiseInverse().asDiagonal() * basis();
  return problem(design(sample_, on_basis, row_factors(), precision, workers));
}

Problem TrainingSet::problem(RowMatrix design) const {
  return {layout(), std::move(design), response_.loss()};
}

Vector TrainingSet::null_correlation() const {
  // The residual is orthogonal to the covariates, so the edges need no adjustment.
  const Loss& loss = response_.loss();
  const Vector theta = refit_covariates(loss, Vector::Zero(loss.size())).residual;
  Vector packed = Vector::Zero(predictors() * packed_size(layout()));
  Vector row(edge_count(layout()));
  for (Index i = 0; i < size(); ++i) {
    scale(sample_, i, row);
    for (Index c = 0; c < predictors(); ++c)
      packed.segment(c * packed_size(layout()), row.size()) +=
          theta[c * size() + i] * row_factors()[i] * row;
  }
  return packed * (units_.case_weight * units_.outcome);
}

HeldOut TrainingSet::prepare(const Sample& subjects, Precision precision, Workers* workers) const {
  return prepare(subjects, design(subjects, response_.basis().apply(subjects.covariates),
                                  Vector::Ones(subjects.size()), precision, workers));
}

HeldOut TrainingSet::prepare(const Sample& subjects, RowMatrix design) const {
  return {std::move(design), response_.fixed_part(subjects),
          multiplicity(layout()) * units_.outcome, packed_size(layout())};
}

Matrix TrainingSet::in_input_units(const Vector& coefficients) const {
  const Index each = packed_size(layout());
  Vector packed = Vector::Zero(coefficients.size());
  for (Index from = 0; from < packed.size(); from += each) {
    const Vector standardized =
        units_.coefficient() * coefficients.segment(from, edge_count(layout()));
    // Adding zero turns -0 into 0.
    packed.segment(from, standardized.size()) =
        standardized.cwiseProduct(scaling_.factors).array() + 0.0;
  }
  return to_matrix(to_full(layout(), packed));
}

Model TrainingSet::model(const Solution& solution) const {
  const double twice = multiplicity(layout());
  const Vector total = solution.total();
  const Dense on_basis = response_.on_basis(solution.covariates);
  Dense betas(sample_.covariates.cols() + 1, predictors());
  for (Index c = 0; c < predictors(); ++c) {
    const Vector standardized = units_.coefficient() * edges_of(layout(), total).col(c);
    Vector own = on_basis.col(c);
    if (edges_on_basis_.size() > 0) own -= twice * (edges_on_basis_.transpose() * standardized);
    betas.col(c) = response_.basis().coefficients(own);
    betas(0, c) -= twice * standardized.cwiseProduct(scaling_.factors).dot(scaling_.centres);
  }
  Model model;
  model.layout = layout();
  model.family = family_;
  model.coefficients = in_input_units(total);
  model.edge_means = to_std(imputation_.means);
  set_fixed_coefficients(model, betas);
  return model;
}

void set_fixed_coefficients(Model& model, const Dense& betas) {
  if (betas.cols() == 1) model.intercept = betas(0, 0);
  if (betas.cols() > 1) model.class_intercepts = to_std(betas.row(0).transpose());
  const Dense slopes = betas.bottomRows(betas.rows() - 1);
  model.covariate_coefficients.assign(slopes.data(), slopes.data() + slopes.size());
}

}  // namespace spinnerfit
