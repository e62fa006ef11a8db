#include "analysis/edge_order.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "analysis/clusters/spectrum.hpp"

namespace spinnerfit {
namespace {

using io::EdgeOrder;

/// No Fisher z of real data is this large; that of a correlation of 1 is, if it is finite at all.
constexpr double beyond_fisher_z = 5.0;
/// The costlier checks look at no more subjects than this.
constexpr std::size_t rows_examined = 5;

bool nearly_the_same(double a, double b, double tolerance) {
  return a == b || (std::isnan(a) && std::isnan(b)) ||
         (std::isfinite(b) && std::abs(a - b) <= tolerance * std::abs(b));
}

bool holds_a_diagonal(const Matrix& rows, EdgeOrder order, std::size_t regions) {
  std::vector<double> diagonal;
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    for (std::size_t a = 0; a < regions; ++a) {
      diagonal.push_back(rows(i, place_in_row(order, regions, a, a)));
    }
  }
  const double first = diagonal.front();
  if (std::ranges::all_of(diagonal, [&](double x) { return nearly_the_same(x, first, 1e-6); })) {
    return true;
  }
  std::vector<double> finite = diagonal;
  std::erase_if(finite, [](double x) { return !std::isfinite(x); });
  std::ranges::sort(finite);
  const double usual = finite.empty() ? 0.0 : finite[finite.size() / 2];
  const auto is_no_edge = [&](double x) {
    return !(std::abs(x) < beyond_fisher_z) || x == 0.0 || nearly_the_same(x, usual, 1e-6);
  };
  const auto on = static_cast<double>(std::ranges::count_if(diagonal, is_no_edge));
  const auto off = static_cast<double>(std::ranges::count_if(rows.values(), is_no_edge)) - on;
  return on > 0.99 * static_cast<double>(diagonal.size()) &&
         off < 0.5 * static_cast<double>(rows.values().size() - diagonal.size());
}

bool are_whole_matrices(const Matrix& rows) {
  const std::size_t side = regions_in_row(EdgeOrder::full, rows.cols());
  bool symmetric = side > 0;
  for (std::size_t i = 0; symmetric && i < std::min(rows.rows(), rows_examined); ++i) {
    Layout::symmetric(side).for_each_edge([&](std::size_t, std::size_t a, std::size_t b) {
      symmetric = symmetric && nearly_the_same(rows(i, a * side + b), rows(i, b * side + a), 1e-5);
    });
  }
  return symmetric;
}

/// As nilearn gives them, with the diagonal divided by the root of 2.
bool look_like_covariances(const Matrix& rows, std::size_t regions) {
  Matrix full(regions, regions);
  for (std::size_t i = 0; i < std::min(rows.rows(), rows_examined); ++i) {
    if (!std::ranges::all_of(rows.row(i), [](double x) { return std::isfinite(x); })) return false;
    for (std::size_t b = 0; b < regions; ++b) {
      for (std::size_t a = 0; a <= b; ++a) {
        full(a, b) = full(b, a) = rows(i, place_in_row(EdgeOrder::lower_diagonal, regions, a, b));
      }
      if (!(full(b, b) > 0.0)) return false;
      full(b, b) *= std::sqrt(2.0);
    }
    if (std::ranges::min(spectrum(full, Shape::symmetric)) <= 0.0) return false;
  }
  return true;
}

/// Unlike counts, they have both signs; unlike tangent vectors, their means are not zero.
bool look_like_correlations(const Matrix& rows) {
  const auto count = static_cast<double>(rows.rows());
  double squared_means = 0.0;
  double variances = 0.0;
  bool negative = false;
  std::vector<double> edge(rows.rows());
  for (std::size_t j = 0; j < rows.cols(); ++j) {
    double mean = 0.0;
    for (std::size_t i = 0; i < edge.size(); ++i) {
      edge[i] = rows(i, j);
      mean += edge[i] / count;
    }
    if (!std::isfinite(mean)) continue;
    squared_means += mean * mean;
    for (const double x : edge) {
      if (std::abs(x) > beyond_fisher_z) return false;
      negative = negative || x < 0.0;
      variances += (x - mean) * (x - mean) / count;
    }
  }
  return negative && count * squared_means >= 4 * variances;
}

}  // namespace

bool has_diagonal(EdgeOrder order) {
  return order != EdgeOrder::lower && order != EdgeOrder::upper;
}

std::size_t row_length(EdgeOrder order, std::size_t regions) {
  if (order == EdgeOrder::full) return regions * regions;
  return regions * (has_diagonal(order) ? regions + 1 : regions - 1) / 2;
}

std::size_t regions_in_row(EdgeOrder order, std::size_t length) {
  const double area = static_cast<double>(order == EdgeOrder::full ? length : 2 * length);
  const auto regions = static_cast<std::size_t>(std::sqrt(area)) + (has_diagonal(order) ? 0 : 1);
  return length > 0 && row_length(order, regions) == length ? regions : 0;
}

std::size_t place_in_row(EdgeOrder order, std::size_t regions, std::size_t a, std::size_t b) {
  if (order == EdgeOrder::full) return a * regions + b;
  if (order == EdgeOrder::lower || order == EdgeOrder::lower_diagonal) {
    return row_length(order, b) + a;
  }
  const std::size_t before = row_length(order, regions) - row_length(order, regions - a);
  return before + b - a - (has_diagonal(order) ? 0 : 1);
}

std::optional<EdgeOrder> order_with_diagonal(const Matrix& rows) {
  const std::size_t regions = regions_in_row(EdgeOrder::lower_diagonal, rows.cols());
  if (regions < 2 || rows.empty()) return std::nullopt;
  for (const EdgeOrder order : {EdgeOrder::lower_diagonal, EdgeOrder::upper_diagonal}) {
    if (holds_a_diagonal(rows, order, regions)) return order;
  }
  return std::nullopt;
}

std::optional<EdgeOrder> order_by_constant_diagonal(std::span<const double> row) {
  const std::size_t regions = regions_in_row(EdgeOrder::lower_diagonal, row.size());
  if (regions < 5 || static_cast<std::size_t>(std::ranges::count(row, row[0])) != regions) {
    return std::nullopt;
  }
  for (const EdgeOrder order : {EdgeOrder::lower_diagonal, EdgeOrder::upper_diagonal}) {
    std::size_t a = 0;
    while (a < regions && row[place_in_row(order, regions, a, a)] == row[0]) ++a;
    if (a == regions) return order;
  }
  return std::nullopt;
}

GuessedOrder guess_edge_order(const Matrix& rows) {
  const std::size_t regions = regions_in_row(EdgeOrder::lower_diagonal, rows.cols());
  if (regions < 2) return {EdgeOrder::lower};
  if (are_whole_matrices(rows)) return {EdgeOrder::full};
  if (const auto order = order_with_diagonal(rows)) return {*order};
  if (look_like_covariances(rows, regions)) return {EdgeOrder::lower_diagonal, true};
  return {EdgeOrder::lower, !look_like_correlations(rows)};
}

}  // namespace spinnerfit
