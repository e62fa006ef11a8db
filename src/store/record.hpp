// Parts of the JSON records that several commands write.
#pragma once

#include <concepts>
#include <cstdint>
#include <limits>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cohort/dataset.hpp"
#include "cohort/refuse.hpp"
#include "spinnerfit/options.hpp"
#include "store/json_integers.hpp"

namespace spinnerfit::io {

template <typename Value>
concept WholeNumber = std::integral<Value> && !std::same_as<Value, bool>;

template <typename Value, typename = void>
struct RecordConversion : nlohmann::adl_serializer<Value> {};

template <WholeNumber Whole>
struct RecordConversion<Whole> : nlohmann::adl_serializer<Whole> {
  template <typename Json>
  static void from_json(const Json& number, Whole& whole) {
    if (const std::optional<Whole> found = whole_number<Whole>(number)) {
      whole = *found;
      return;
    }
    refuse("it has {} where a whole number from {} to {} belongs",
           number.is_number() ? number.dump() : number.type_name(),
           std::numeric_limits<Whole>::min(), std::numeric_limits<Whole>::max());
  }
};

using Record =
    nlohmann::basic_json<nlohmann::ordered_map, std::vector, std::string, bool, std::int64_t,
                         std::uint64_t, double, std::allocator, RecordConversion>;

template <typename Number>
Record number_or_null(const std::optional<Number>& number) {
  return number ? Record(*number) : Record();
}

template <typename Number>
std::optional<Number> optional_number(const Record& value) {
  return value.is_null() ? std::nullopt : std::optional(value.get<Number>());
}

/// Without the method, the family and the weights' values.
Options options_from_record(const Record& record);
Record options_record(const Options& options);

/// The names of several classes, or the columns of times to an event, if there are any.
void add_outcome_fields(Record& fields, const Dataset& dataset);

Record left_out_record(const Dataset& dataset);

/// A whole file: the versions, the fields and the command line.
std::string finish_record(const Record& fields, const std::vector<std::string>& arguments);

}  // namespace spinnerfit::io
