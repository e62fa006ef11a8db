// Makes a row of the table of options from a member of Options, whose type decides the rest.
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>

#include "cohort/message.hpp"
#include "model/options/choices.hpp"
#include "model/options/option_table.hpp"

namespace spinnerfit {

struct OptionNames {
  std::string_view name;
  std::string_view flag;
  std::string_view group;
  std::string_view key = name;
  std::string_view subject = name;
};

/// What each number of an option must be. Without `holds`, any will do.
struct ValueRule {
  std::string words;
  std::function<bool(double)> holds;
};

namespace option_values {

template <typename Value>
struct Required {
  using Type = Value;
};
template <typename Value>
struct Required<std::optional<Value>> {
  using Type = Value;
};

template <typename Value>
constexpr OptionType type_of() {
  if (std::is_same_v<Value, bool>) return OptionType::toggle;
  if (std::is_enum_v<Value>) return OptionType::choice;
  if (std::is_integral_v<Value>) return OptionType::whole;
  if (std::is_same_v<Value, double>) return OptionType::real;
  return std::is_same_v<Value, Matrix> ? OptionType::matrix : OptionType::reals;
}

template <typename Value>
OptionValue wrap(const Value& value) {
  if constexpr (!std::is_same_v<Value, typename Required<Value>::Type>) {
    return value ? wrap(*value) : OptionValue();
  } else if constexpr (std::is_enum_v<Value>) {
    return std::string(name_of(value));
  } else if constexpr (std::is_same_v<Value, int>) {
    return std::int64_t{value};
  } else {
    return value;
  }
}

inline std::optional<double> as_real(const OptionValue& value) {
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  if (const auto* whole = std::get_if<std::uint64_t>(&value)) return static_cast<double>(*whole);
  const auto* real = std::get_if<double>(&value);
  return real != nullptr ? std::optional(*real) : std::nullopt;
}

template <typename Whole>
std::optional<Whole> as_whole(const OptionValue& value) {
  const auto fitted = [](auto whole) {
    return std::in_range<Whole>(whole) ? std::optional(static_cast<Whole>(whole)) : std::nullopt;
  };
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return fitted(*whole);
  if (const auto* whole = std::get_if<std::uint64_t>(&value)) return fitted(*whole);
  const auto* real = std::get_if<double>(&value);
  if (real == nullptr || !(std::abs(*real) <= 0x1p53) || *real != std::floor(*real)) return {};
  return fitted(static_cast<std::int64_t>(*real));
}

template <typename Value>
Value unwrap(const OptionValue& value, std::string_view name) {
  using Plain = typename Required<Value>::Type;
  const auto must_be = [&](const auto&... words) {
    return InputError(message(name, " must be ", words...));
  };
  constexpr OptionType type = type_of<Plain>();
  constexpr bool may_be_empty = type == OptionType::reals || type == OptionType::matrix;
  if (value.index() == 0 && (may_be_empty || !std::is_same_v<Value, Plain>)) return {};
  if constexpr (type == OptionType::choice) {
    if (const auto* text = std::get_if<std::string>(&value)) return from_name<Plain>(*text);
    throw must_be("one of ", listed_choices<Plain>());
  } else if constexpr (type == OptionType::whole) {
    if (const std::optional<Plain> whole = as_whole<Plain>(value)) return *whole;
    throw must_be("a whole number from 0 to ", std::numeric_limits<Plain>::max());
  } else if constexpr (type == OptionType::real) {
    if (const std::optional<double> real = as_real(value)) return *real;
    throw must_be("a number");
  } else {
    if (const auto* exact = std::get_if<Plain>(&value)) return *exact;
    throw must_be(type == OptionType::toggle   ? "true or false"
                  : type == OptionType::matrix ? "a matrix"
                                               : "a list of numbers");
  }
}

inline void check(const OptionValue& value, std::string_view subject, const ValueRule& rule) {
  const auto require = [&](double number, std::string_view prefix) {
    if (!rule.holds || rule.holds(number)) return;
    throw InputError(message(prefix, subject, " is ", number, ", but it must be ", rule.words));
  };
  if (const std::optional<double> number = as_real(value)) require(*number, "");
  if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
    for (const double number : *numbers) require(number, "a value of ");
  }
}

}  // namespace option_values

template <typename Value>
OptionField declare(Value Options::*member, const OptionNames& names, std::string help,
                    const ValueRule& rule = {}) {
  using Plain = typename option_values::Required<Value>::Type;
  if constexpr (std::is_enum_v<Plain>) {
    help = message(listed_choices<Plain>(), help.empty() ? "" : ". ", help);
  }
  const auto get = [member](const Options& options) {
    return option_values::wrap(options.*member);
  };
  const auto set = [member, names](Options& options, const OptionValue& value) {
    options.*member = option_values::unwrap<Value>(value, names.name);
  };
  const auto check = [get, names, rule](const Options& options) {
    if (rule.holds) option_values::check(get(options), names.subject, rule);
  };
  return {names.name,
          names.flag,
          names.group,
          std::move(help),
          option_values::type_of<Plain>(),
          names.key,
          names.subject,
          get,
          set,
          check};
}

}  // namespace spinnerfit
