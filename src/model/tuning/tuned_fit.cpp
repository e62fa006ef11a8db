#include "model/tuning/tuned_fit.hpp"
#include <algorithm>
#include <utility>
#include "model/diagnostics/fit_warnings.hpp"
#include "model/diagnostics/held_out_gain.hpp"
#include "model/methods/method.hpp"
#include "model/predict/predict.hpp"
#include "model/tuning/background_levels.hpp"
#include "model/tuning/final_fit.hpp"
#include "model/tuning/grid_search.hpp"
#include "prepare/connectivity.hpp"

namespace spinnerfit {
namespace {

class Tuner {
 public:
  Tuner(const Prepared& prepared, const Options& options, Workers& workers, Proof proof)
      : prepared_(prepared),
        proof_(proof),
        job_{prepared.sample, options, workers,
             packed_weights(prepared.sample.layout(), options.weights,
                            rules_of(options.family).predictors(prepared.sample))},
        training_(prepared.sample, options) {
    if (options.background) levels_.emplace(job_, training_);
    axes_.emplace(training_, options, *job_.weights,
                  levels_ ? std::optional(levels_->first()) : std::nullopt);
    grid_ = make_grid(*axes_);
    if (levels_) {
      for (Penalties& cell : grid_.cells) cell.ridge = levels_->first().ridge;
    }
  }

  Member run() {
    const Options& options = job_.options;
    const MethodRules& method = rules_of(options.method);
    Member member;
    Cell cell = grid_.candidate(0);
    // Fits to several sets of matrices are weighted by their held-out predictions.
    if (grid_.cells.size() > 1 || method.reweight != nullptr || !method.has_penalty() ||
        (levels_ && !options.lambda_ridge) || !job_.sample.source->also.empty()) {
      cell = tune(member);
    }
    fit_finally(job_, *axes_, cell, member.fit);
    member.fit.warnings = fit_warnings(member.fit, options, unconverged_);
    return member;
  }

 private:
  /// Sets the member's tuning, gain and held-out predictions.
  Cell tune(Member& member) {
    const Options& options = job_.options;
    CrossValidation validation(prepared_, options, job_.workers);
    if (levels_) {
      screen_cells(job_, grid_, validation);
      levels_->extend(grid_, validation);
    }
    search_grid(job_, grid_, validation);
    if (levels_) empty_ = levels_->best_empty(validation);
    const std::size_t chosen = choose(validation);

    std::vector<Cell> cells = validation.cells();
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      if (!validation.converged(cell) && cells[cell].relative_gap > options.cv_tolerance)
        ++unconverged_;
    }
    Tuning& tuning =
        member.fit.tuning.emplace(Tuning{cells, grid_.rows, grid_.cols, chosen,
                                         validation.folds().labels, validation.held_out(chosen)});
    if (rules_of(options.method).reweight == nullptr) {
      tuning.alternative =
          choose_cell(cells, grid_.strengths,
                      options.rule == Rule::minimum ? Rule::one_standard_error : Rule::minimum);
    }

    const Vector baseline = held_out_baseline(job_.sample, validation.folds(), options);
    member.held_out = validation.eta(chosen) - baseline;
    member.fit.gain = held_out_gain(job_.sample, options, validation.eta(chosen), baseline);
    if (levels_) {
      add_gains_of_parts(*member.fit.gain, job_.sample, options, validation.eta(chosen), baseline,
                         validation.background(chosen),
                         empty_ ? &validation.eta(*empty_) : nullptr);
    }
    if (doubtful_) member.fit.gain->within_noise = true;
    return cells[chosen];
  }

  std::size_t choose(CrossValidation& validation) {
    const Options& options = job_.options;
    std::size_t chosen = choose_cell(validation.cells(), grid_.strengths, options.rule);
    const auto reweight = rules_of(options.method).reweight;
    const bool promising =
        !empty_ || options.search != Search::quick || validation.clearly_better(chosen, *empty_);
    if (reweight != nullptr && promising)
      chosen = reweight(job_, axes_->ends(), validation, chosen);
    if (empty_ && proof_ == Proof::clear_gain) chosen = beside_background(validation, chosen);
    if (levels_)
      axes_.emplace(training_, options, *job_.weights,
                    levels_->ends_at(validation.cell(chosen).penalties.ridge));
    return chosen;
  }

  /// Among so many cells one beats the background by luck, and would then predict much worse.
  std::size_t beside_background(const CrossValidation& validation, std::size_t best) {
    // Reweighted cells are few, and name clusters far better than plain ones of the same error.
    const std::vector<Cell> cells = validation.cells();
    const auto first = std::ranges::min_element(
        cells, {}, [](const Cell& cell) { return std::pair(cell.rounds == 0, cell.error); });
    const auto reweighted = static_cast<std::size_t>(first - cells.begin());
    if (job_.options.search != Search::quick && first->rounds > 0 &&
        validation.clearly_better(reweighted, *empty_) &&
        !validation.clearly_better(best, reweighted))
      return reweighted;
    if (safe_gain(validation, best, *empty_) > 0.0) return best;

    // The cell with the best safe gain has a smaller structured part, or none.
    doubtful_ = true;
    std::size_t safest = *empty_;
    double most = 0.0;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const double gain = safe_gain(validation, cell, *empty_);
      if (!(gain > most)) continue;
      most = gain;
      safest = cell;
    }
    return safest;
  }

  /// A cell's gain over the background alone, less what luck could give.
  [[nodiscard]] double safe_gain(const CrossValidation& validation, std::size_t cell,
                                 std::size_t empty) const {
    if (!(validation.cell(cell).error < (1.0 - 1e-4) * validation.cell(empty).error)) return 0.0;
    return gain_beyond_luck(job_.sample, job_.options, validation.eta(cell), validation.eta(empty));
  }

  const Prepared& prepared_;
  Proof proof_;
  Job job_;
  TrainingSet training_;
  std::optional<BackgroundLevels> levels_;
  std::optional<Axes> axes_;
  Grid grid_;
  /// The best cell with a background alone.
  std::optional<std::size_t> empty_;
  std::size_t unconverged_ = 0;
  bool doubtful_ = false;
};

}  // namespace

Member tuned_fit(const Prepared& prepared, const Options& options, Workers& workers, Proof proof) {
  Member member = Tuner(prepared, options, workers, proof).run();
  Model& model = member.fit.model;
  model.steps = prepared.steps;
  member.signal = matrix_signal(model.coefficients, model.edge_means, prepared.sample);
  member.description = {"", options.connectivity, form_of(prepared.steps).shrinkage, options.method,
                        member.fit.penalties};
  member.prepared = prepared.sample;
  return member;
}

}  // namespace spinnerfit
