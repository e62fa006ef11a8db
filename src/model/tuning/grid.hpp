#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "model/training/training_set.hpp"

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
  /// Each cell's threshold on p-values, for a method that has one.
  std::vector<double> thresholds{};

  [[nodiscard]] Cell candidate(std::size_t cell) const {
    return {.penalties = cells[cell], .cpm_threshold = thresholds.empty() ? 0.0 : thresholds[cell]};
  }
};

/// The user's weights, or the default ones, packed, for each predictor.
std::shared_ptr<const Vector> packed_weights(const Layout& layout, const Matrix& weights,
                                             Index predictors = 1);

/// The penalties from which B is zero, each with the other at zero.
Penalties grid_ends(const Layout& layout, const Vector& null_correlation, const Vector& weights);

/// Rising values of one penalty.
using Axis = std::vector<double>;

/// `count` rising values from ratio * end to end, evenly spaced on a log scale.
Axis log_spaced(double end, double ratio, int count);

/// Each penalty's values: the one that is fixed, the user's grid, or the default axis.
class Axes {
 public:
  /// `ends` are the default axes', if they are not those of the null fit.
  Axes(const TrainingSet& set, const Options& asked, const Vector& weights,
       const std::optional<Penalties>& ends = {})
      : training(set), options(asked), weights_(weights), ends_(ends) {}

  Axis nuclear();
  Axis l1();
  [[nodiscard]] Axis ridge() const;
  const Penalties& ends();

  const TrainingSet& training;
  const Options& options;

 private:
  Axis axis(const std::optional<double>& fixed, const Axis& given, double Penalties::*penalty);

  const Vector& weights_;
  std::optional<Penalties> ends_;
};

/// A cell for each pair of values, without chains.
Grid cross(const Axis& down, const Axis& across,
           const std::function<Penalties(double, double)>& make);
Grid structured_grid(const Axis& nuclear, const Axis& l1);

/// The method's grid. A single cell if the options leave nothing to tune.
Grid make_grid(Axes& axes);
Grid make_grid(const TrainingSet& training, const Options& options, const Vector& weights);

}  // namespace spinnerfit
