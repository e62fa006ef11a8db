#pragma once

#include <memory>
#include <vector>

#include "model/training_set.hpp"

namespace spinnerfit {

/// A method's candidate penalties, row by row, as Tuning describes them.
struct Grid {
  std::size_t rows = 0;
  std::size_t cols = 0;
  std::vector<Penalties> cells;
  /// How heavily each cell is penalised: the sum of its penalties' shares of their axes' ends.
  std::vector<double> strengths;
  /// Every cell once, in chains along which warm starts work well. The longest come first.
  std::vector<std::vector<std::size_t>> chains;
};

/// The user's weights, or the default ones, packed.
std::shared_ptr<const Vector> packed_weights(const Layout& layout, const Matrix& weights);

/// The penalties from which B is zero, each with the other at zero.
Penalties grid_ends(const Layout& layout, const Vector& null_correlation, const Vector& weights);

/// A single cell if the options leave nothing to tune.
Grid make_grid(const TrainingSet& training, const Options& options, const Vector& weights);

}  // namespace spinnerfit
