// What a reader of a test should know, put into words from what task 0 found.
#pragma once

#include <string>
#include <vector>

#include "analysis/test/observation.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit {

std::string describe_scheme(const TestFacts& facts, const TestOptions& options);

std::vector<std::string> test_warnings(const TestFacts& facts, const TestOptions& options,
                                       const SubnetworkTest& test);

}  // namespace spinnerfit
