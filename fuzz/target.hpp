// What the fuzz targets share. A parser may refuse its input; anything else that it throws, and
// anything that a sanitizer reports, is a finding.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace spinnerfit::fuzz {

using Target = void (*)(std::string_view input);

/// By name. Each has a folder of that name in corpus/.
const std::map<std::string, Target>& targets();

/// Runs the target on a copy of exactly the input's size. Returns whether it was accepted.
bool accepts(Target target, std::string_view input);

}  // namespace spinnerfit::fuzz
