// The tables of an evaluation, of a stability analysis and of a test.
#pragma once

#include <vector>

#include "cohort/dataset.hpp"
#include "spinnerfit/evaluate.hpp"
#include "spinnerfit/stability.hpp"
#include "spinnerfit/subnetworks.hpp"
#include "store/output.hpp"

namespace spinnerfit::io {

std::vector<OutputFile> run_tables(const Dataset& dataset, const Evaluation& evaluation);
std::vector<OutputFile> run_tables(const Dataset& dataset, const Stability& stability);
std::vector<OutputFile> run_tables(const Dataset& dataset, const SubnetworkTest& test);

}  // namespace spinnerfit::io
