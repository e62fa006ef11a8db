#include "read/matrices/doubts.hpp"

#include <cmath>

#include "cohort/edge_rows.hpp"
#include "cohort/label_order.hpp"
#include "cohort/symmetry.hpp"

namespace spinnerfit::io {
namespace {

/// What one pass over a subject's edges shows.
struct EdgeProfile {
  std::size_t present = 0;
  std::size_t near_one = 0;
  /// The mean absolute value of those that are not zero, and a sum that depends on their order.
  double size = 0.0;
  double signature = 0.0;
  /// A value such as -9999 or 999, and the largest of the others.
  double code = 0.0;
  double largest = 0.0;
};

EdgeProfile profile_of(std::span<const double> edges, Transform transform) {
  const bool z = transform == Transform::fisher_z;
  const double low = z ? std::atanh(0.95) : 0.95;
  // Exact ones are a binary graph, unless they are what tanh made of large values.
  const double high = z || transform == Transform::inverse_fisher_z ? HUGE_VAL : 1.0;
  EdgeProfile profile;
  std::size_t nonzero = 0;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    const double value = edges[edge];
    if (std::isnan(value)) continue;
    const double size = std::abs(value);
    ++profile.present;
    profile.near_one += value > low && value < high ? 1 : 0;
    profile.signature += value * static_cast<double>(1 + edge % 251);
    if (size >= 99 && (size == 99 || size == 999 || size == 9999 || size == 99999)) {
      profile.code = value;
      continue;
    }
    nonzero += size > 0.0 ? 1 : 0;
    profile.size += size;
    profile.largest = std::max(profile.largest, size);
  }
  profile.size /= static_cast<double>(std::max<std::size_t>(nonzero, 1));
  if (!std::isfinite(profile.signature)) profile.signature = 0.0;
  return profile;
}

/// Up to the rounding of a copy in single precision.
bool are_equal_edges(std::span<const double> a, std::span<const double> b, double largest) {
  return std::equal(a.begin(), a.end(), b.begin(), [&](double x, double y) {
    return std::abs(x - y) <= 2e-7 * largest || (std::isnan(x) && std::isnan(y));
  });
}

void warn_of_equal_matrices(const std::vector<EdgeProfile>& profiles, Dataset& dataset) {
  const EdgeRows edges(dataset.cohort);
  Extents order = in_order(profiles.size());
  std::erase_if(order, [&](std::size_t i) { return profiles[i].largest == 0.0; });
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return profiles[a].signature < profiles[b].signature; });
  Names groups;
  for (std::size_t start = 0, end = 0; start < order.size(); start = end) {
    Names equal;
    for (; end < order.size() && are_equal_edges(edges.row(order[start]), edges.row(order[end]),
                                                 profiles[order[start]].largest);
         ++end) {
      equal.push_back(dataset.subjects[order[end]]);
    }
    std::sort(equal.begin(), equal.end(), natural_less);
    if (equal.size() == 2) groups.push_back(equal[0] + " and " + equal[1]);
    if (equal.size() > 2) groups.push_back("(" + listed(equal) + ")");
  }
  if (groups.empty()) return;
  std::sort(groups.begin(), groups.end(), natural_less);
  dataset.warnings.push_back(fmt::format(
      "Subjects have the same matrix, as if a file had been copied: {}.", listed(groups, 20)));
}

double median_of_profiles(const std::vector<EdgeProfile>& profiles, double EdgeProfile::*field) {
  std::vector<double> values;
  values.reserve(profiles.size());
  for (const EdgeProfile& profile : profiles) values.push_back(profile.*field);
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

}  // namespace

void warn_of_implausible_edges(Dataset& dataset) {
  const EdgeRows edges(dataset.cohort);
  std::vector<EdgeProfile> profiles;
  for (std::size_t i = 0; i < edges.rows(); ++i)
    profiles.push_back(profile_of(edges.row(i), dataset.recipe.transform));
  if (profiles.empty() || edges.cols() < 3) return;
  warn_of_equal_matrices(profiles, dataset);

  const double usual = median_of_profiles(profiles, &EdgeProfile::size);
  const double largest = median_of_profiles(profiles, &EdgeProfile::largest);
  Names near_one;
  Names scaled;
  Names coded;
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    const EdgeProfile& profile = profiles[i];
    const std::string& subject = dataset.subjects[i];
    if (10 * profile.near_one > 9 * profile.present) near_one.push_back(subject);
    if (usual > 0.0 && profile.size > 0.0 &&
        (profile.size > 10 * usual || profile.size < 0.1 * usual)) {
      scaled.push_back(fmt::format("{} ({:.3g} times)", subject, profile.size / usual));
    }
    if (std::abs(profile.code) > 10 * std::max(largest, profile.largest))
      coded.push_back(fmt::format("{} ({})", subject, profile.code));
  }
  const auto warn = [&](const Names& subjects, std::string_view what) {
    if (!subjects.empty())
      dataset.warnings.push_back(fmt::format("{}: {}.", what, listed(subjects)));
  };
  warn(near_one,
       "Nearly all correlations are near 1, as when a header is read as a time point, time runs "
       "along the other axis or the transform is wrong");
  warn(scaled, "Matrices are on another scale than most, so they may be of another measure");
  warn(coded, "Edges far outside the rest look like codes for missing values, which must be NaN");
}

void warn_of_unfit_options(const Stack& stack, std::size_t which, Dataset& dataset) {
  const Recipe& recipe = dataset.recipe;
  const bool general = recipe.shape == Shape::general;
  if (stack.rows != stack.cols || stack.rows < 3) return;
  if (recipe.transform == Transform::none && !general) return;
  Matrix full(stack.rows, stack.cols);
  stack.read(which, full);
  std::size_t ones = 0;
  std::size_t infinite = 0;
  for (std::size_t i = 0; i < full.rows(); ++i) {
    ones += std::abs(full(i, i) - 1.0) < 1e-6 ? 1 : 0;
    infinite += std::isinf(full(i, i)) ? 1 : 0;
  }
  const auto any = [&](auto test) {
    return std::any_of(full.values().begin(), full.values().end(), test);
  };
  const bool correlations =
      2 * ones > full.rows() && !any([](double value) { return std::abs(value) > 1.000001; });
  std::string_view doubt;
  if (recipe.transform == Transform::inverse_fisher_z && correlations) {
    doubt = "seem to be correlations already: their diagonal is 1 and no edge is larger";
  } else if (recipe.transform == Transform::fisher_z && 2 * infinite > full.rows()) {
    doubt = "seem to be Fisher's z already: their diagonal is infinite";
  } else if (recipe.transform == Transform::log1p &&
             any([](double value) { return value < 0.0; })) {
    doubt = "have negative values, so they are no counts";
  }
  if (!doubt.empty()) {
    dataset.warnings.push_back(fmt::format("--transform {} may be wrong, since the matrices {}.",
                                           name_of(recipe.transform), doubt));
  }
  if (general && !find_asymmetry(full)) {
    dataset.warnings.emplace_back(
        "The first matrix is symmetric, and --shape general counts each of its edges twice.");
  }
}

}  // namespace spinnerfit::io
