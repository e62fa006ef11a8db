#include "cohort/label_sizes.hpp"

#include <map>

namespace spinnerfit {

double typical_size(const std::vector<int>& labels) {
  std::map<int, double> sizes;
  for (const int label : labels) sizes[label] += 1.0;
  double squares = 0.0;
  for (const auto& [label, size] : sizes) squares += size * size;
  return squares / static_cast<double>(labels.size());
}

bool are_many_and_small(const std::vector<int>& labels) {
  const double size = typical_size(labels);
  return size * size <= static_cast<double>(labels.size());
}

const std::vector<int>* site_labels(const Cohort& cohort) {
  if (!cohort.folds.empty()) return &cohort.folds;
  return cohort.groups.empty() || are_many_and_small(cohort.groups) ? nullptr : &cohort.groups;
}

}  // namespace spinnerfit
