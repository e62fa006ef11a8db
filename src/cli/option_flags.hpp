#pragma once

#include <CLI/CLI.hpp>

#include "model/options/option_table.hpp"

namespace spinnerfit::cli {

/// Adds the flag of one row of the table of options. The help shows its present value as the
/// default.
void add_option_flag(CLI::App& app, const OptionField& field, Options& options);

}  // namespace spinnerfit::cli
