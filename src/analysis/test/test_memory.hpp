// How much memory a test takes, beside its cohort.
#pragma once

#include "analysis/test/test_options.hpp"

namespace spinnerfit {

/// Throws InputError if the test would need more than is available.
void check_test_memory(const TestSamples& samples, const TestOptions& options);

}  // namespace spinnerfit
