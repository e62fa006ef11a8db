#include "model/predict/fit_parts.hpp"

#include "cohort/message.hpp"

namespace spinnerfit {

Matrix matrix_of_class(const Matrix& all, const Layout& layout, std::size_t which) {
  if (all.empty()) return {};
  const std::size_t size = layout.rows() * layout.cols();
  const auto own = all.values().subspan(which * size, size);
  return {layout.rows(), layout.cols(), std::vector<double>(own.begin(), own.end())};
}

Fit class_part(const Fit& fit, std::size_t which) {
  const std::size_t count = fit.model.n_predictors();
  if (which >= count)
    throw InputError(message("there is no class ", which, "; they run from 0 to ", count - 1));
  Fit part = fit;
  if (count == 1) return part;
  Model& model = part.model;
  for (Matrix* matrix : {&model.coefficients, &part.standardized, &part.adaptive_weights,
                         &part.background, &part.pattern})
    *matrix = matrix_of_class(*matrix, model.layout, which);
  for (Term& term : model.terms)
    term.coefficients = matrix_of_class(term.coefficients, term.layout, which);
  model.intercept = model.class_intercepts[which];
  model.class_intercepts.clear();
  model.covariate_coefficients = values_of_class(model.covariate_coefficients, count, which);
  part.fitted = values_of_class(fit.fitted, count, which);
  if (part.tuning) part.tuning->held_out = values_of_class(fit.tuning->held_out, count, which);
  if (!fit.class_ranks.empty()) part.rank = fit.class_ranks[which];
  part.class_ranks.clear();
  part.n_edges = 0;
  if (part.standardized.empty()) return part;
  for (const double edge : model.layout.pack(part.standardized))
    part.n_edges += edge != 0.0 ? 1 : 0;
  return part;
}

}  // namespace spinnerfit
