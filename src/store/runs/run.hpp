// An evaluation, stability analysis or test, with all that turns its tasks' results into a report.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "cohort/dataset.hpp"
#include "spinnerfit/evaluate.hpp"
#include "spinnerfit/stability.hpp"
#include "spinnerfit/subnetworks.hpp"
#include "store/runs/fingerprint.hpp"

namespace spinnerfit::io {

/// One of `count` nearly equal runs of successive tasks.
struct Shard {
  /// From 1.
  std::size_t index = 1;
  std::size_t count = 1;

  [[nodiscard]] std::size_t begin(std::size_t tasks) const { return (index - 1) * tasks / count; }
  [[nodiscard]] std::size_t end(std::size_t tasks) const { return index * tasks / count; }

  bool operator==(const Shard&) const = default;

  static constexpr std::size_t most = 1'000'000;
};

struct Run {
  std::variant<EvaluationOptions, StabilityOptions, TestOptions> options;
  /// A run that was read from a file has of its recipe only the names of classes and columns, and
  /// its cohort's edges have no columns.
  Dataset dataset;
  Fingerprint matrices;
  std::size_t n_tasks = 0;
  Shard shard;
  std::string version;
  std::vector<std::string> arguments;

  [[nodiscard]] std::string command() const {
    return std::array{"evaluate", "stability", "test"}.at(options.index());
  }
  /// What messages call one of its tasks.
  [[nodiscard]] std::string task_noun() const {
    return std::holds_alternative<TestOptions>(options) ? "task" : "fit";
  }
  [[nodiscard]] const Options& fit() const {
    return std::visit([](const auto& chosen) -> const Options& { return chosen.fit; }, options);
  }
  Options& fit() {
    return std::visit([](auto& chosen) -> Options& { return chosen.fit; }, options);
  }
};

}  // namespace spinnerfit::io
