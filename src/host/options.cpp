#include "host/options.hpp"

#include "model/options/option_table.hpp"

namespace spinnerfit::host {
namespace {

OptionValue option_value(const Value& value, const OptionField& option) {
  if (option.type == OptionType::reals) return numbers_from(value, option.name);
  if (option.type == OptionType::matrix) return matrix_from(value, option.name);
  const auto scalar = []<typename Kind>(const Kind& held) -> OptionValue {
    if constexpr (std::is_constructible_v<OptionValue, Kind>) {
      return held;
    } else {
      return Matrix();  // No option of one value takes it.
    }
  };
  return std::visit(scalar, static_cast<const Kinds&>(value));
}

void set_option(Options& options, const Field& given, const Session& session) {
  const OptionField& option = option_named(given.name);
  const OptionValue value = option_value(given.value, option);
  try {
    option.set(options, value);
  } catch (const InputError& error) {
    const std::string start = message(option.name, " must be ");
    const std::string_view complaint = error.what();
    if (!complaint.starts_with(start)) throw;
    if (given.value.is_null()) session.refuse("null_option", "{0} cannot be None", option.name);
    refuse_value(option.name, given.value,
                 option.type == OptionType::toggle ? session.say("toggle", "True or False")
                                                   : std::string(complaint.substr(start.size())));
  }
}

}  // namespace

Options options_from(const Value& given, const Session& session) {
  Options options;
  for (const Field& field : given.fields()) set_option(options, field, session);
  validate(options);
  options.progress = session.progress;
  return options;
}

Value default_options() {
  const auto convert = []<typename Kind>(const Kind& held) -> Value {
    if constexpr (std::is_same_v<Kind, std::monostate>) {
      return {};
    } else {
      return encode(held);
    }
  };
  Record fit;
  for (const OptionField& option : option_fields()) {
    fit.push_back({std::string(option.name), std::visit(convert, option.get(Options()))});
  }
  return Record{{"Options", fit},
                {"EvaluationOptions", encode(EvaluationOptions())},
                {"StabilityOptions", encode(StabilityOptions())},
                {"TestOptions", encode(TestOptions())},
                {"SimulationOptions", encode(SimulationOptions())}};
}

}  // namespace spinnerfit::host
