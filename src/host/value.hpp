// What passes between the core and a host language. A package converts its own values to these and
// back, and needs to know nothing of the core's structures.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "cohort/names.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit::host {

using io::Names;
using Extents = std::vector<std::size_t>;

/// Numbers in any number of dimensions. It shares a host's array and does not copy it.
struct Array {
  std::shared_ptr<const double> data;
  Extents shape;
  /// In numbers, not bytes.
  std::vector<std::ptrdiff_t> strides;
  /// In place of `data`, for a host's array in single precision.
  std::shared_ptr<const float> singles{};

  [[nodiscard]] double at(std::ptrdiff_t offset) const {
    return singles ? singles.get()[offset] : data.get()[offset];
  }
};

/// An array that owns these values, whose last axis runs fastest.
Array array_of(std::vector<double> values, Extents shape);

/// A position from 0, which the host shows as it counts.
struct Place {
  std::size_t index;
};

class Value;
struct Field;
using List = std::vector<Value>;
using Record = std::vector<Field>;

/// Scalars of one kind, which the host shows as a vector. A table is a record of these.
struct Column {
  List cells;
};

using Kinds = std::variant<std::monostate, bool, std::int64_t, std::uint64_t, double, std::string,
                           Place, Names, Array, Column, List, Record>;

/// Its readers are lenient, since R cannot tell a scalar from a vector of one.
class Value : public Kinds {
 public:
  using Kinds::Kinds;

  [[nodiscard]] bool is_null() const;
  template <typename Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(this);
  }

  /// A record's field, or null.
  const Value& operator[](std::string_view name) const;
  /// Empty unless it is a record.
  [[nodiscard]] const Record& fields() const;
  /// The elements of a sequence, along an array's first axis; a scalar alone; or none for null.
  [[nodiscard]] List items() const;
  [[nodiscard]] std::optional<double> number() const;
  /// For messages.
  [[nodiscard]] std::string shown() const;
};

struct Field {
  std::string name;
  Value value;
};

/// Throws InputError: `name` cannot be this value, but must be what `rule` says.
[[noreturn]] void refuse_value(std::string_view name, const Value& value, std::string_view rule);

/// These refuse a value of another kind, by `name`. Null gives an empty result.
std::string text_from(const Value& value, std::string_view name);
std::vector<double> numbers_from(const Value& value, std::string_view name);
Matrix matrix_from(const Value& value, std::string_view name);

}  // namespace spinnerfit::host
