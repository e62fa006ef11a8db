#include "host/value.hpp"

#include <utility>

#include "cohort/coding.hpp"
#include "cohort/message.hpp"

namespace spinnerfit::host {
namespace {

Value slice_of(const Array& array, std::size_t index) {
  const std::ptrdiff_t start = static_cast<std::ptrdiff_t>(index) * array.strides[0];
  if (array.shape.size() == 1) return array.at(start);
  Array slice{{},
              {array.shape.begin() + 1, array.shape.end()},
              {array.strides.begin() + 1, array.strides.end()}};
  if (array.singles) slice.singles = {array.singles, array.singles.get() + start};
  if (array.data) slice.data = {array.data, array.data.get() + start};
  return slice;
}

}  // namespace

Array array_of(std::vector<double> values, Extents shape) {
  const auto owner = std::make_shared<std::vector<double>>(std::move(values));
  std::vector<std::ptrdiff_t> strides(shape.size(), 1);
  for (std::size_t axis = shape.size(); axis-- > 1;) {
    strides[axis - 1] = strides[axis] * static_cast<std::ptrdiff_t>(shape[axis]);
  }
  return {{owner, owner->data()}, std::move(shape), std::move(strides)};
}

bool Value::is_null() const { return index() == 0; }

const Value& Value::operator[](std::string_view name) const {
  static const Value null;
  for (const Field& field : fields()) {
    if (field.name == name) return field.value;
  }
  return null;
}

const Record& Value::fields() const {
  static const Record none;
  const auto* record = as<Record>();
  return record != nullptr ? *record : none;
}

List Value::items() const {
  if (const auto* list = as<List>()) return *list;
  if (const auto* names = as<Names>()) return {names->begin(), names->end()};
  List items;
  if (const auto* array = as<Array>()) {
    for (std::size_t i = 0; i < array->shape.at(0); ++i) items.push_back(slice_of(*array, i));
  } else if (!is_null()) {
    items.push_back(*this);
  }
  return items;
}

std::optional<double> Value::number() const {
  if (const auto* whole = as<std::int64_t>()) return static_cast<double>(*whole);
  if (const auto* whole = as<std::uint64_t>()) return static_cast<double>(*whole);
  const auto* real = as<double>();
  return real != nullptr ? std::optional(*real) : std::nullopt;
}

std::string Value::shown() const {
  if (const auto* text = as<std::string>()) return io::in_quotes(*text);
  if (const auto* flag = as<bool>()) return *flag ? "true" : "false";
  if (const auto value = number()) return io::label_of(*value);
  return is_null() ? "empty" : "a collection of this kind";
}

void refuse_value(std::string_view name, const Value& value, std::string_view rule) {
  throw InputError(message(name, " cannot be ", value.shown(), "; it must be ", rule));
}

std::string text_from(const Value& value, std::string_view name) {
  if (value.is_null()) return {};
  if (value.as<std::string>() == nullptr) refuse_value(name, value, "one string");
  return *value.as<std::string>();
}

std::vector<double> numbers_from(const Value& value, std::string_view name) {
  std::vector<double> numbers;
  const auto* array = value.as<Array>();
  if (array != nullptr && array->shape.size() == 1) {
    numbers.resize(array->shape[0]);
    std::ptrdiff_t at = 0;
    for (double& number : numbers) number = array->at(at++ * array->strides[0]);
    return numbers;
  }
  for (const Value& item : value.items()) {
    const auto number = item.number();
    if (!number) refuse_value(name, item, "a vector of numbers");
    numbers.push_back(*number);
  }
  return numbers;
}

Matrix matrix_from(const Value& value, std::string_view name) {
  if (value.is_null()) return {};
  const auto* array = value.as<Array>();
  if (array == nullptr || array->shape.size() != 2) {
    refuse_value(name, value, "a matrix of numbers");
  }
  Matrix matrix(array->shape[0], array->shape[1]);
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    const std::ptrdiff_t start = static_cast<std::ptrdiff_t>(row) * array->strides[0];
    std::ptrdiff_t col = 0;
    for (double& entry : matrix.row(row)) entry = array->at(start + col++ * array->strides[1]);
  }
  return matrix;
}

}  // namespace spinnerfit::host
