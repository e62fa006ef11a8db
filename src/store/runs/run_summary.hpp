// The summary.json of an evaluation, of a stability analysis and of a test.
#pragma once

#include <string>

#include "store/runs/run.hpp"

namespace spinnerfit::io {

std::string run_summary(const Run& run, const Evaluation& evaluation);
std::string run_summary(const Run& run, const Stability& stability);
std::string run_summary(const Run& run, const SubnetworkTest& test);

}  // namespace spinnerfit::io
