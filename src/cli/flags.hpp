// Ways to declare options, and to speak of them.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "cli/console.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit::cli {

/// Throws InputError, naming the flag. CLI11's own conversion takes 010 for 8, -1 for a huge count
/// and an empty value for none.
double parse_real(const std::string& flag, const std::string& text);
std::uint64_t parse_count(const std::string& flag, const std::string& text, std::uint64_t most);

/// A real number, a count that is not negative, or a named choice of the core.
template <typename Value>
Value parse_value(const std::string& flag, const std::string& text) {
  if constexpr (std::is_enum_v<Value>) {
    return from_name<Value>(text);
  } else if constexpr (std::is_integral_v<Value>) {
    return static_cast<Value>(parse_count(flag, text, std::numeric_limits<Value>::max()));
  } else {
    return parse_real(flag, text);
  }
}

/// Declares options under one heading of the help.
class Flags {
 public:
  Flags(CLI::App& app, std::string group) : app_(app), group_(std::move(group)) {}

  /// The help shows the target's present value as the default.
  template <typename Value>
  CLI::Option* value(const std::string& flag, Value& target, const std::string& help) {
    CLI::Option* option = add<Value>(flag, help, [&target](Value value) { target = value; });
    if constexpr (std::is_enum_v<Value>) {
      return option->default_str(std::string(name_of(target)));
    } else {
      return option->default_str(CLI::detail::to_string(target));
    }
  }

  template <typename Value>
  CLI::Option* value(const std::string& flag, std::optional<Value>& target,
                     const std::string& help) {
    return add<Value>(flag, help, [&target](Value value) { target = value; });
  }

  /// Values with commas between them. Repeats are dropped.
  template <typename Value>
  CLI::Option* list(const std::string& flag, std::vector<Value>& target, const std::string& help) {
    const auto append = [&target](Value value) {
      if (std::find(target.begin(), target.end(), value) == target.end()) target.push_back(value);
    };
    CLI::Option* option = add<Value>(flag, help, append);
    return option->type_name(option->get_type_name() + ",...")->delimiter(',')->take_all();
  }

  CLI::Option* path(const std::string& flag, std::string& target, const std::string& kind,
                    const std::string& help);
  /// Turns the target to the opposite of its present value.
  CLI::Option* toggle(const std::string& flag, bool& target, const std::string& help);

 private:
  template <typename Value, typename Store>
  CLI::Option* add(const std::string& flag, const std::string& help, Store store) {
    const auto parse = [flag, store](const CLI::results_t& texts) {
      for (const std::string& text : texts) store(parse_value<Value>(flag, text));
      return true;
    };
    const char* kind = std::is_integral_v<Value> ? "N" : "X";
    return app_.add_option(flag, CLI::callback_t(parse), help)
        ->type_name(std::is_enum_v<Value> ? "NAME" : kind)
        ->group(group_);
  }

  CLI::App& app_;
  std::string group_;
};

/// Where results go.
struct OutputOptions {
  std::string path;
  bool force = false;
};

/// Adds --out, whose `kind` is DIR or FILE, and --force.
void add_output_options(CLI::App& app, OutputOptions& options, const std::string& kind);

/// Whether the user gave the flag; false if the command has none such.
bool given(const CLI::App& app, const std::string& flag);

/// Warns of each of the flags that was given.
void warn_ignored(const CLI::App& app, const std::vector<std::string>& flags,
                  std::string_view reason, Console& console);

/// A message of the core, with fields such as lambda_l1 replaced by their flags.
std::string with_flag_names(std::string text);

}  // namespace spinnerfit::cli
