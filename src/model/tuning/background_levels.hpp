// The penalties that a background is tried at, and the cells that try them.
#pragma once

#include <cstddef>
#include <vector>
#include "model/training/job.hpp"
#include "model/tuning/cross_validation.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {

/// The grid is searched at the penalty that suits ridge alone. Its best cell and the empty
/// structured part are then tried at the other levels.
class BackgroundLevels {
 public:
  BackgroundLevels(const Job& job, const TrainingSet& training);

  /// The ends of the other penalties beside a background, with its own as `ridge`.
  [[nodiscard]] const Penalties& first() const { return ends_.front(); }
  [[nodiscard]] const Penalties& ends_at(double ridge) const;

  /// Adds cells at the other levels to a grid that has been screened.
  void extend(Grid& grid, const CrossValidation& validation);
  /// The best candidate whose structured part is zero, if the axes have one.
  [[nodiscard]] std::optional<std::size_t> best_empty(const CrossValidation& validation) const;

 private:
  const Options& options_;
  std::vector<Penalties> ends_;
  std::vector<std::size_t> empty_;
};

}  // namespace spinnerfit
