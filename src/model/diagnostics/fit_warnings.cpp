#include "model/diagnostics/fit_warnings.hpp"

#include <algorithm>
#include <limits>
#include <string_view>

#include "cohort/message.hpp"
#include "model/methods/method.hpp"

namespace spinnerfit {
namespace {

/// Where the chosen value lies among one penalty's values on the grid.
struct AxisPlace {
  AxisPlace(const Tuning& tuning, double Penalties::*penalty)
      : chosen(tuning.cells[tuning.chosen].penalties.*penalty) {
    for (std::size_t k = 0; k < tuning.rows * tuning.cols; ++k) {
      const Cell& cell = tuning.cells[k];
      const double value = cell.penalties.*penalty;
      has_zero = has_zero || value == 0.0;
      has_smaller = has_smaller || (value > 0.0 && value < chosen);
      has_larger = has_larger || value > chosen;
      if (value != chosen) best_elsewhere = std::min(best_elsewhere, cell.error);
    }
  }

  double chosen;
  bool has_zero = false;
  bool has_smaller = false;
  bool has_larger = false;
  double best_elsewhere = std::numeric_limits<double>::infinity();
};

void warn_of_grid_ends(const Fit& fit, const Options& options, std::vector<std::string>& warnings) {
  const Tuning& tuning = *fit.tuning;
  const Cell& cell = tuning.cells[tuning.chosen];
  // Reweighted candidates are not on the grid.
  if (cell.rounds > 0) return;
  const double null_error = options.measure == Measure::auc ? 0.5 : fit.gain->baseline;
  std::string small;
  std::string large;
  const auto check = [&](std::string_view name, double Penalties::*penalty, bool users_grid) {
    if (!users_grid && tuning.chosen >= tuning.rows * tuning.cols) return;
    const AxisPlace place(tuning, penalty);
    const auto add_to = [&](std::string& named) {
      named += message(named.empty() ? "" : " and ", name, " = ", place.chosen);
    };
    if (place.chosen == 0.0) return;
    if (users_grid && !place.has_larger && (place.has_smaller || place.has_zero)) add_to(large);
    // Between zero and the next value there is little to find, unless the error dips sharply.
    const bool dips = place.best_elsewhere - cell.error > 0.02 * null_error;
    if (place.has_larger && !place.has_smaller && (!place.has_zero || dips)) add_to(small);
  };
  check("lambda_nuclear", &Penalties::nuclear, !options.grid_nuclear.empty());
  check("lambda_l1", &Penalties::l1, !options.grid_l1.empty());
  if (!small.empty()) {
    warnings.push_back(message("The best penalties lie at the small end of the grid (", small,
                               "), so a grid with smaller positive values may predict better."));
  }
  if (!large.empty()) {
    warnings.push_back(message("The best penalties lie at the large end of the grid (", large,
                               "), so a grid with larger values may predict better."));
  }
}

}  // namespace

std::vector<std::string> fit_warnings(const Fit& fit, const Options& options,
                                      std::size_t unconverged_cells) {
  std::vector<std::string> warnings;
  if (fit.status != Status::converged) {
    warnings.push_back(message("The fit did not converge: after ", fit.iterations,
                               " iterations its relative gap is ", fit.relative_gap, ", where ",
                               options.tolerance, " was asked for."));
  }
  if (unconverged_cells > 0) {
    warnings.push_back(message(unconverged_cells,
                               " of the cross-validation's cells did not converge in every fold, "
                               "so their errors are less exact."));
  }
  const std::string_view why_empty = rules_of(options.method).why_empty;
  if (fit.n_edges == 0 && !why_empty.empty()) {
    warnings.push_back(message(why_empty, fit.cpm_threshold, '.'));
  } else if (fit.n_edges == 0 && options.background) {
    warnings.emplace_back(
        fit.tuning
            ? "The background alone wins: no structured part predicted held-out subjects clearly "
              "better, so there are no clusters."
            : "The structured part is empty: at these penalties only the background is left.");
  } else if (fit.n_edges == 0 && fit.tuning) {
    warnings.emplace_back(
        "The empty model wins: no set of edges predicted held-out subjects better than none.");
  } else if (fit.n_edges == 0) {
    warnings.emplace_back("The model is empty: at these penalties every edge is zero.");
  } else if (fit.tuning) {
    warn_of_grid_ends(fit, options, warnings);
  }
  return warnings;
}

std::optional<std::string> noise_finding(const Fit& fit) {
  if (!fit.gain || !fit.gain->within_noise) return std::nullopt;
  if (fit.gain->value > 2.0 * fit.gain->standard_error) {
    if (fit.n_edges == 0) return std::nullopt;
    return "the gain as a whole is clear, but the structured part's share of it is not, so the "
           "clusters may be chance";
  }
  if (fit.n_edges == 0 && fit.members.empty() && fit.background.empty()) return std::nullopt;
  return message(
      "the held-out gain over the covariates alone is within noise, so the matrices may "
      "predict nothing",
      fit.n_edges > 0 ? " and the clusters may be chance" : "");
}

std::optional<std::string> noise_warning(const Fit& fit) {
  std::optional<std::string> text = noise_finding(fit);
  if (!text) return text;
  text->front() = 'T';
  return *text + (fit.n_edges > 0 ? ". Test subnetworks before you report any." : ".");
}

}  // namespace spinnerfit
