#include "store/record.hpp"

#include "model/options/option_table.hpp"

namespace spinnerfit::io {
namespace {

/// Each kind of record has its own place for the method and the family.
bool is_recorded(const OptionField& field) {
  return !field.key.empty() && field.name != "method" && field.name != "family";
}

OptionValue value_from_record(const Record& value, OptionType type) {
  if (value.is_null()) return {};
  switch (type) {
    case OptionType::toggle:
      return value.get<bool>();
    case OptionType::whole:
      return value.get<std::uint64_t>();
    case OptionType::real:
      return value.get<double>();
    case OptionType::choice:
      return value.get<std::string>();
    case OptionType::reals:
      return value.get<std::vector<double>>();
    case OptionType::matrix:
      break;
  }
  return {};
}

}  // namespace

Record options_record(const Options& options) {
  const auto to_record = []<typename Value>(const Value& value) {
    if constexpr (std::is_same_v<Value, std::monostate> || std::is_same_v<Value, Matrix>) {
      return Record();
    } else {
      return Record(value);
    }
  };
  Record record = Record::object();
  for (const OptionField& field : option_fields()) {
    if (is_recorded(field))
      record[std::string(field.key)] = std::visit(to_record, field.get(options));
  }
  record["weighted"] = !options.weights.empty();
  return record;
}

Options options_from_record(const Record& record) {
  // An option that is younger than the record has its default, which is the older behaviour.
  Options options;
  options.draws_version = 1;
  for (const OptionField& field : option_fields()) {
    const std::string key(field.key);
    if (is_recorded(field) && record.contains(key)) {
      field.set(options, value_from_record(record.at(key), field.type));
    }
  }
  return options;
}

void add_outcome_fields(Record& fields, const Dataset& dataset) {
  const Recipe& recipe = dataset.recipe;
  const std::vector<double>& events = dataset.cohort.events;
  if (!recipe.classes.empty()) fields["classes"] = recipe.classes;
  if (events.empty()) return;
  fields["event"] = recipe.event_column;
  fields["event_label"] = recipe.event_label;
  fields["n_events"] = std::ranges::count(events, 1.0);
  fields["strata"] = recipe.strata_column.empty() ? Record() : Record(recipe.strata_column);
}

Record left_out_record(const Dataset& dataset) {
  Record left_out = Record::array();
  for (const LeftOut& entry : dataset.left_out) {
    left_out.push_back({{"subject", entry.subject}, {"reason", entry.reason}});
  }
  return left_out;
}

std::string finish_record(const Record& fields, const std::vector<std::string>& arguments) {
  Record record = {{"format_version", 1}, {"spinnerfit_version", SPINNERFIT_VERSION}};
  record.update(fields);
  record["command"] = arguments;
  return record.dump(2, ' ', false, Record::error_handler_t::replace) + '\n';
}

}  // namespace spinnerfit::io
