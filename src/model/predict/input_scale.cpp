#include "model/predict/input_scale.hpp"
#include <algorithm>
#include <cmath>
#include "cohort/message.hpp"
#include "cohort/names.hpp"

namespace spinnerfit {
namespace {

double root_mean_square(std::span<const double> edges) {
  double squares = 0.0;
  double count = 0.0;
  for (const double edge : edges) {
    squares += std::isnan(edge) ? 0.0 : edge * edge;
    count += std::isnan(edge) ? 0.0 : 1.0;
  }
  return std::sqrt(squares / std::max(count, 1.0));
}

std::vector<double> edge_sizes(const Sample& subjects) {
  std::vector<double> sizes(subjects.size());
  for (Index i = 0; i < subjects.size(); ++i) {
    sizes[i] = root_mean_square(to_std(subjects.edges(i)));
  }
  return sizes;
}

/// A model without a range has only its means. They give the scale of the matrices that resemble
/// them, as those of real brains do.
std::vector<double> range_from_means(const Model& model, const Sample& subjects) {
  if (!model.steps.empty()) return {};
  const auto means = view(model.edge_means);
  double cosines = 0.0;
  for (Index i = 0; i < subjects.size(); ++i) {
    Vector row = subjects.edges(i);
    for (Index j = 0; j < row.size(); ++j) row[j] = std::isnan(row[j]) ? 0.0 : row[j];
    cosines += row.dot(means) / (row.norm() * means.norm());
  }
  const double cosine = cosines / static_cast<double>(subjects.size());
  if (!(cosine > 0.7)) return {};
  const double typical = root_mean_square(model.edge_means) / cosine;
  return {typical / 1.5, typical * 1.5};
}

}  // namespace

std::vector<double> input_range(const Sample& training) {
  const std::vector<double> sizes = edge_sizes(training);
  const auto [least, largest] = std::minmax_element(sizes.begin(), sizes.end());
  return {*least, *largest};
}

std::optional<std::string> scale_warning(const Model& model, const Sample& subjects) {
  const std::vector<double> range =
      model.input_range.size() == 2 ? model.input_range : range_from_means(model, subjects);
  if (range.empty()) return std::nullopt;
  std::vector<double> sizes = edge_sizes(subjects);
  const std::size_t all = sizes.size();
  const auto is_within = [&](double size, double margin) {
    return size * margin >= range[0] && size <= margin * range[1];
  };
  // Few matrices, or small ones, vary much by chance. Many that are all outside mean more.
  const bool all_outside = all >= 5 && std::none_of(sizes.begin(), sizes.end(), [&](double size) {
                             return is_within(size, 1.05);
                           });
  const double margin = 1.5 + 20.0 / static_cast<double>(model.layout.edges());
  if (!all_outside) std::erase_if(sizes, [&](double size) { return is_within(size, margin); });
  if (sizes.empty()) return std::nullopt;
  std::sort(sizes.begin(), sizes.end());
  return message(
      "The matrices of ", sizes.size(), " of ", io::counted(all, "subject"),
      " are on another scale than the model's: their edges' root mean square is typically ",
      sizes[sizes.size() / 2], ", against ", range[0], " to ", range[1],
      " in training. Their predictions are unreliable; check the units and the transform.");
}

}  // namespace spinnerfit
