// Every field of Options, declared once. The flags, the stored record, the check that shards agree
// and the bindings' conversions all read this table. Defaults stand in the struct.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// Nothing stands for an optional that is not set, and a string for a named choice. An option of
/// numbers takes any of the three kinds, if the value fits.
using OptionValue = std::variant<std::monostate, bool, std::int64_t, std::uint64_t, double,
                                 std::string, std::vector<double>, Matrix>;

enum class OptionType { toggle, whole, real, choice, reals, matrix };

struct OptionField {
  /// The member's.
  std::string_view name;
  /// Empty if the command sets it in another way. A toggle's flag undoes its default.
  std::string_view flag;
  /// The heading of the command's help.
  std::string_view group;
  /// It lists the names of a choice.
  std::string help;
  OptionType type;
  /// Its key in stored records; empty if results do not depend on it, or it is stored apart.
  std::string_view key;
  /// What messages call it.
  std::string_view subject;
  std::function<OptionValue(const Options&)> get;
  /// Throws InputError if the value has the wrong type. Its rule is left to `check`.
  std::function<void(Options&, const OptionValue&)> set;
  /// Throws InputError naming the field, its value and the rule that it breaks.
  std::function<void(const Options&)> check;
};

/// All but `progress`.
std::span<const OptionField> option_fields();

/// Throws InputError, offering the nearest name.
const OptionField& option_named(std::string_view name);

}  // namespace spinnerfit
