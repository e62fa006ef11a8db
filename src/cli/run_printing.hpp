// The main figures of `evaluate`, `stability` and `test`, for the terminal.
#pragma once

#include "cli/console.hpp"
#include "store/runs/run.hpp"

namespace spinnerfit::cli {

void print_run(const io::Dataset& dataset, const EvaluationOptions& options,
               const Evaluation& evaluation, Console& console);
void print_run(const io::Dataset& dataset, const StabilityOptions& options,
               const Stability& stability, Console& console);
void print_run(const io::Dataset& dataset, const TestOptions& options, const SubnetworkTest& test,
               Console& console);

}  // namespace spinnerfit::cli
