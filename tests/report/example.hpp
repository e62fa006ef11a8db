// A small made-up analysis, so that the report is tested without running a solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "report/report.hpp"

namespace spinnerfit::report {

struct Example {
  io::Dataset dataset;
  Options options;
  Fit fit;

  /// A positive block on the first four rows, and a negative one on the next three.
  explicit Example(Layout layout = Layout::symmetric(10)) {
    constexpr std::size_t subjects = 12;
    dataset.cohort.layout = layout;
    dataset.cohort.edges = Matrix(subjects, layout.edges());
    dataset.outcome_name = "Age";
    for (std::size_t k = 0; k < layout.rows(); ++k) {
      const auto turn = static_cast<double>(k);
      dataset.regions.push_back(
          {"R" + std::to_string(k + 1), k < 5 ? "Visual" : "Motor",
           std::array{50 * std::cos(turn), 60 * std::sin(turn), 40 * std::cos(3 * turn)}});
    }
    fit.standardized = Matrix(layout.rows(), layout.cols());
    for (std::size_t a = 0; a < 7; ++a) {
      for (std::size_t b = 0; b < 7; ++b) {
        if ((a < 4) == (b < 4)) fit.standardized(a, b) = a < 4 ? 0.5 : -0.25;
      }
    }
    fit.model.coefficients = fit.standardized;
    fit.penalties = {2.0, 0.5, 0.0};
    fit.n_edges = 9;
    fit.rank = 2;
    set_grid(3, 4);
    for (std::size_t i = 0; i < subjects; ++i) {
      dataset.cohort.outcome.push_back(static_cast<double>(i % 2));
      fit.tuning->held_out.push_back(static_cast<double>(i) / subjects);
      fit.tuning->folds.push_back(static_cast<int>(i % 3));
    }
  }

  void set_grid(std::size_t rows, std::size_t cols) {
    Tuning& tuning = fit.tuning ? *fit.tuning : fit.tuning.emplace();
    tuning.rows = rows;
    tuning.cols = cols;
    tuning.cells.clear();
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t col = 0; col < cols; ++col) {
        const Penalties penalties{static_cast<double>(row), static_cast<double>(col) / 4, 0.0};
        tuning.cells.push_back({penalties, 0, 1 + penalties.nuclear + penalties.l1, 0.1, 0.0});
      }
    }
  }

  [[nodiscard]] std::vector<Document> documents() const {
    return fit_report(dataset, options, fit,
                      find_clusters(fit.standardized, dataset.cohort.layout.shape()));
  }

  /// Empty if there is no such file.
  [[nodiscard]] std::string file(const std::string& path = "report.html") const {
    for (const Document& document : documents()) {
      if (document.path == path) return document.content;
    }
    return {};
  }
};

}  // namespace spinnerfit::report
