// What tables do differently for several classes, and for times to an event.
#pragma once

#include <functional>
#include <span>

#include "cohort/dataset.hpp"
#include "store/output.hpp"
#include "store/tsv.hpp"

namespace spinnerfit::io {

/// The files of one matrix, or of each class's. Tables with headings are then joined, with the
/// class in a first column, and each matrix goes to classes/NAME/.
struct MatrixFiles {
  std::vector<OutputFile> tables;
  std::vector<OutputFile> matrices{};
};
std::vector<OutputFile> files_by_class(
    const Dataset& dataset, const std::function<MatrixFiles(std::size_t which)>& files_of);

/// Writes the cells that say what was observed of a subject, and what was predicted.
class OutcomeColumns {
 public:
  explicit OutcomeColumns(const Dataset& dataset) : dataset_(dataset) {}

  /// `observed`, and beside a time `event`.
  TsvWriter& add_observed_headings(TsvWriter& table) const;
  TsvWriter& add_observed(TsvWriter& table, std::size_t subject) const;

  /// One number, or the likeliest of several classes. `values` are as `predict` gives them.
  TsvWriter& add_prediction(TsvWriter& table, std::span<const double> values,
                            std::size_t subject) const;

  /// A column for each of several classes, such as probability_A.
  TsvWriter& add_class_headings(TsvWriter& table, std::string_view prefix) const;
  TsvWriter& add_probabilities(TsvWriter& table, std::span<const double> values,
                               std::size_t subject) const;

 private:
  const Dataset& dataset_;
};

}  // namespace spinnerfit::io
