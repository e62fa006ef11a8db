// The command's reports, for results that Python holds.
#pragma once

#include "host/run.hpp"

namespace spinnerfit::python {

// `labels` has the `outcome`'s name, the `subjects`' IDs, and the `regions`' columns: `name`, and
// perhaps `network`, `x`, `y` and `z`. A report is a record of each file's content by its path.

/// The request has `labels`, the `options`, the `model` and the `recipe`, and as `fit` the rest of
/// what the operation "fit" gave `for_report`.
host::Value report_fit(const host::Value& request, const host::Session& session);

host::Reporting run_reporting(host::Value labels);

}  // namespace spinnerfit::python
