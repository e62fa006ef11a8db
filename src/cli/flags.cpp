#include "cli/flags.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "model/options/option_table.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit::cli {

double parse_real(const std::string& flag, const std::string& text) {
  double value = 0.0;
  const char* end = text.data() + text.size();
  const auto result = fast_float::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) {
    throw InputError(fmt::format("{} is '{}', but it must be a number", flag, text));
  }
  return value;
}

std::uint64_t parse_count(const std::string& flag, const std::string& text, std::uint64_t most) {
  std::uint64_t value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec == std::errc::result_out_of_range || value > most) {
    throw InputError(fmt::format("{} is {}, which is too large", flag, text));
  }
  if (result.ec != std::errc() || result.ptr != end) {
    throw InputError(
        fmt::format("{} is '{}', but it must be a whole number and not negative", flag, text));
  }
  return value;
}

CLI::Option* Flags::path(const std::string& flag, std::string& target, const std::string& kind,
                         const std::string& help) {
  const auto store = [flag, &target](const std::string& text) {
    if (text.empty()) throw InputError(flag + " is empty");
    target = text;
  };
  return app_.add_option_function<std::string>(flag, store, help)->type_name(kind)->group(group_);
}

CLI::Option* Flags::toggle(const std::string& flag, bool& target, const std::string& help) {
  return app_
      .add_flag_callback(
          flag, [&target, other = !target] { target = other; }, help)
      ->group(group_);
}

void add_output_options(CLI::App& app, OutputOptions& options, const std::string& kind) {
  Flags flags(app, "Results");
  flags.path("--out", options.path, kind, "Where to write the results")->required();
  flags.toggle("--force", options.force, "Replace earlier results; other files stay");
}

bool given(const CLI::App& app, const std::string& flag) {
  const CLI::Option* option = app.get_option_no_throw(flag);
  return option != nullptr && option->count() > 0;
}

void warn_ignored(const CLI::App& app, const std::vector<std::string>& flags,
                  std::string_view reason, Console& console) {
  for (const std::string& flag : flags) {
    if (given(app, flag)) console.warn(fmt::format("{} is ignored, because {}", flag, reason));
  }
}

std::string with_flag_names(std::string text) {
  std::vector<std::pair<std::string, std::string>> flags;
  for (const OptionField& field : option_fields()) {
    if (!field.flag.empty()) flags.emplace_back(field.subject, field.flag);
  }
  for (const std::string field : {"repeats", "permutations", "resamples", "fraction", "threshold",
                                  "signal", "noise", "n_subjects", "n_regions", "outer_folds",
                                  "max_edges", "factors", "height", "split", "alpha"}) {
    std::string& flag = flags.emplace_back(field, "--" + field).second;
    std::replace(flag.begin(), flag.end(), '_', '-');
  }
  for (const auto& [field, flag] : flags) {
    if (field.find('_') == std::string::npos) {
      // These are also plain words, so they count only as the subject of a sentence.
      if (text.starts_with(field + " is ")) text.replace(0, field.size(), flag);
      continue;
    }
    for (auto at = text.find(field); at != std::string::npos; at = text.find(field, at + 1)) {
      // After a quote or a slash, it is the user's own word.
      if (at == 0 || text[at - 1] == ' ') text.replace(at, field.size(), flag);
    }
  }
  return text;
}

}  // namespace spinnerfit::cli
