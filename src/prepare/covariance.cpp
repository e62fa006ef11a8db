#include "prepare/covariance.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <vector>

#include "cohort/message.hpp"
#include "linalg/matrix_functions.hpp"
#include "linalg/packed.hpp"
#include "prepare/step_cache.hpp"

namespace spinnerfit {
namespace {

/// The regions that have an edge, and those that have none.
struct Coverage {
  explicit Coverage(const Dense& full) {
    for (Index region = 0; region < full.cols(); ++region) {
      const Index gaps = full.col(region).array().isNaN().count();
      const bool absent = gaps - (std::isnan(full(region, region)) ? 1 : 0) == full.rows() - 1;
      (absent ? missing : present).push_back(region);
    }
  }

  std::vector<Index> present;
  std::vector<Index> missing;
};

Dense block_of(const Dense& matrix, const std::vector<Index>& rows,
               const std::vector<Index>& cols) {
  Dense block(rows.size(), cols.size());
  for (Index b = 0; b < block.cols(); ++b) {
    for (Index a = 0; a < block.rows(); ++a) block(a, b) = matrix(rows[a], cols[b]);
  }
  return block;
}

std::optional<std::string> fault_of(const Layout& layout, const Vector& row) {
  const Dense full = to_full(layout, row);
  const Coverage coverage(full);
  Dense correlations = block_of(full, coverage.present, coverage.present);
  const Vector roots = correlations.diagonal().cwiseSqrt();
  if (!(roots.array() > 0.0).all()) return "has a variance that is not positive";
  double largest = 0.0;
  for (Index b = 0; b < roots.size(); ++b) {
    for (Index a = 0; a < roots.size(); ++a) {
      correlations(a, b) /= roots[a] * roots[b];
      if (std::abs(correlations(a, b)) > std::abs(largest)) largest = correlations(a, b);
    }
  }
  if (std::abs(largest) > 1.005) return message("would have a correlation of ", largest);
  // Two decimals, or averaging runs as Fisher's z, move an eigenvalue by about a third of this.
  const double slack = 0.015 * std::sqrt(static_cast<double>(roots.size()));
  if (correlations.hasNaN() || is_nearly_positive(correlations, slack)) return std::nullopt;
  return message("has an eigenvalue of ", symmetric_eigenvalues(correlations)[0],
                 ", where a correlation matrix has none below 0");
}

}  // namespace

Vector covariance_row(const Sample& subjects, Index place, bool from_fisher_z) {
  const Index edges = edge_count(subjects.layout());
  Vector row = Vector::Ones(packed_size(subjects.layout()));
  row.head(edges) = subjects.edges(place);
  if (from_fisher_z) {
    for (Index j = 0; j < edges; ++j) row[j] = std::tanh(row[j]);
  } else {
    std::copy(subjects.diagonal(place).begin(), subjects.diagonal(place).end(), row.data() + edges);
  }
  return row;
}

namespace {

std::optional<std::string> first_fault(const Sample& subjects, bool from_fisher_z,
                                       Workers& workers) {
  if (!subjects.layout().is_symmetric()) return "they are not symmetric";
  std::vector<std::optional<std::string>> faults(subjects.size());
  std::atomic<std::size_t> found = faults.size();
  workers.for_each(faults.size(), [&](std::size_t i) {
    // Only later subjects are skipped, so that the first fault is the same on any threads.
    if (i > found) return;
    faults[i] =
        fault_of(subjects.layout(), covariance_row(subjects, static_cast<Index>(i), from_fisher_z));
    if (faults[i]) found = i;
  });
  for (std::size_t i = 0; i < faults.size(); ++i) {
    if (faults[i]) return message("that of subject ", subjects.rows[i] + 1, ' ', *faults[i]);
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> covariance_fault(const Sample& subjects, bool from_fisher_z,
                                            Workers& workers) {
  return StepCache::remembered(subjects, {from_fisher_z ? "fault as z" : "fault", {}},
                               [&] { return first_fault(subjects, from_fisher_z, workers); });
}

Dense shrunk(Dense covariance, double shrinkage) {
  const double level = covariance.diagonal().mean();
  covariance *= 1.0 - shrinkage;
  covariance.diagonal().array() += shrinkage * level;
  return covariance;
}

Dense completed_covariance(const Layout& layout, const Vector& row, const Dense& mean,
                           double shrinkage) {
  Dense full = to_full(layout, row);
  if (!row.hasNaN()) return shrunk(std::move(full), shrinkage);
  const auto [present, missing] = Coverage(full);
  for (Index k = 0; k < full.size(); ++k) {
    if (std::isnan(full(k))) full(k) = mean(k);
  }
  full = shrunk(std::move(full), shrinkage);
  if (missing.empty()) return full;

  // With R the mean, the missing regions are x_m = T'x_p + e for T = R_pp^-1 R_pm.
  const Dense typical = shrunk(mean, shrinkage);
  const Dense known = block_of(typical, present, missing);
  Dense slopes = known;
  if (!solve_positive_definite(block_of(typical, present, present), slopes)) return full;
  const Dense across = product(block_of(full, present, present), Form::plain, slopes, Form::plain);
  const Dense among = block_of(typical, missing, missing) +
                      product(slopes, Form::transposed, across - known, Form::plain);
  for (Index b = 0; b < among.cols(); ++b) {
    for (Index a = 0; a < across.rows(); ++a) {
      full(present[a], missing[b]) = full(missing[b], present[a]) = across(a, b);
    }
    for (Index a = 0; a < among.rows(); ++a) full(missing[a], missing[b]) = among(a, b);
  }
  return full;
}

}  // namespace spinnerfit
