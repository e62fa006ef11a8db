#include "prepare/imputation.hpp"

#include <cmath>

#include "cohort/edge_means.hpp"

namespace spinnerfit {

Imputation::Imputation(const Sample& training) {
  Vector row(training.layout().edges());
  means =
      view(observed_means(training.layout().edges(), to_std(training.weights), [&](std::size_t i) {
        training.read_edges(static_cast<Index>(i), row);
        return row.data();
      }));
}

void Imputation::apply(const Sample& /*subjects*/, Index /*place*/, Vector& row) const {
  double* const values = row.data();
  const double* const mean = means.data();
  for (Index j = 0; j < means.size(); ++j) {
    const double fallback = mean[j];
    values[j] = std::isnan(values[j]) ? fallback : values[j];
  }
}

}  // namespace spinnerfit
