// Parts of the JSON records that several commands write.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "io/dataset.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit::io {

using Record = nlohmann::ordered_json;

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

Record left_out_record(const Dataset& dataset);

/// A whole file: the versions, the fields and the command line.
std::string finish_record(const Record& fields, const std::vector<std::string>& arguments);

}  // namespace spinnerfit::io
