// The core's results as hosts show them: records, with tables as records of columns.
#pragma once

#include <vector>

#include "host/value.hpp"
#include "spinnerfit/evaluate.hpp"
#include "spinnerfit/fit.hpp"
#include "spinnerfit/stability.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit::host {

Value describe(const std::vector<Cluster>& clusters);

/// These leave out the warnings, which need translating, and a fit's model.
Record describe(const Fit& fit);
Record describe(const Evaluation& evaluation, const Layout& layout);
Record describe(const Stability& stability, const Layout& layout);
Record describe(const SubnetworkTest& test, const Layout& layout);

/// The reverse, as far as a report needs it. It leaves out the model too.
Fit described_fit(const Value& record);

template <typename Result>
List describe_each(const std::vector<Result>& results, const Layout& layout) {
  List all;
  for (const Result& result : results) all.emplace_back(describe(result, layout));
  return all;
}

}  // namespace spinnerfit::host
