#include "store/runs/fingerprint.hpp"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "cohort/edge_rows.hpp"
#include "linalg/random.hpp"

namespace spinnerfit::io {
namespace {

/// For each row: its mean size, a mean with random weights, and the weights of its missing values.
/// Stored runs rely on the weights.
void append_row_sums(const EdgeRows& rows, std::vector<double>& sums) {
  Random random(0);
  const double share = 1.0 / static_cast<double>(rows.cols());
  std::vector<double> weights(rows.cols());
  for (double& weight : weights) weight = share * (2.0 * random.uniform() - 1.0);
  // Adding block by block keeps the sums' own rounding small.
  constexpr std::size_t block = 256;
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    const std::vector<double> row = rows.row(i);
    double size = 0.0;
    double weighted = 0.0;
    double missing = 0.0;
    for (std::size_t first = 0; first < row.size(); first += block) {
      double block_size = 0.0;
      double block_weighted = 0.0;
      for (std::size_t k = first; k < std::min(first + block, row.size()); ++k) {
        if (std::isfinite(row[k])) {
          block_size += share * std::abs(row[k]);
          block_weighted += weights[k] * row[k];
        } else {
          missing += weights[k];
        }
      }
      size += block_size;
      weighted += block_weighted;
    }
    sums.insert(sums.end(), {size, weighted, missing});
  }
}

bool sums_agree(const std::vector<double>& first, const std::vector<double>& second) {
  if (first.size() != second.size()) return false;
  // About a thousand times the rounding of one value.
  constexpr double tolerance = 2e-13;
  for (std::size_t k = 0; k < first.size(); ++k) {
    const double scale = k % 3 == 2 ? 1.0 : std::abs(first[k - k % 3]);
    if (std::abs(first[k] - second[k]) > tolerance * scale) return false;
  }
  return true;
}

}  // namespace

Fingerprint fingerprint_of(const Cohort& cohort) {
  Fingerprint print;
  const EdgeRows own(cohort);
  for (std::size_t i = 0; i < own.rows() && own.cols() > 0; ++i) {
    const std::vector<double> row = own.row(i);
    print.crc32 = static_cast<std::uint32_t>(crc32_z(
        print.crc32, reinterpret_cast<const Bytef*>(row.data()), row.size() * sizeof(double)));
  }
  const auto add = [&](const EdgeRows& edges, const Matrix& diagonals) {
    print.has_missing_edges = print.has_missing_edges || edges.has_missing();
    append_row_sums(edges, print.sums);
    if (!diagonals.empty()) append_row_sums(diagonals, print.diagonal_sums);
  };
  add(own, cohort.diagonals);
  for (const MatrixSet& set : cohort.also) add(set.edges, set.diagonals);
  return print;
}

bool same_matrices(const Fingerprint& first, const Fingerprint& second, bool with_diagonals) {
  if (first.sums.empty() || second.sums.empty()) return first.crc32 == second.crc32;
  return sums_agree(first.sums, second.sums) &&
         (!with_diagonals || sums_agree(first.diagonal_sums, second.diagonal_sums));
}

}  // namespace spinnerfit::io
