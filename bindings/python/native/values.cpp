#include "values.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include <memory>
#include <type_traits>

namespace spinnerfit::python {
namespace {

namespace nb = nanobind;

template <typename Real>
using InputArray = nb::ndarray<nb::numpy, const Real, nb::device::cpu>;

template <typename Real>
host::Array shared_array(const InputArray<Real>& array) {
  const std::shared_ptr<const Real> values(std::make_shared<InputArray<Real>>(array), array.data());
  host::Array shared{{},
                     {array.shape_ptr(), array.shape_ptr() + array.ndim()},
                     {array.stride_ptr(), array.stride_ptr() + array.ndim()}};
  if constexpr (std::is_same_v<Real, float>) {
    shared.singles = values;
  } else {
    shared.data = values;
  }
  return shared;
}

/// The core makes its arrays for the caller, in C's order, so they need no copy and may be changed.
nb::object adopted_array(const host::Array& array) {
  const nb::capsule owner(new host::Array(array),
                          [](void* held) noexcept { delete static_cast<host::Array*>(held); });
  return nb::ndarray<nb::numpy, double>(const_cast<double*>(array.data.get()), array.shape.size(),
                                        array.shape.data(), owner)
      .cast();
}

}  // namespace

host::Value from_python(nb::handle object) {
  if (object.is_none()) return {};
  if (nb::isinstance<nb::bool_>(object)) return nb::cast<bool>(object);
  if (PyFloat_Check(object.ptr())) return nb::cast<double>(object);
  if (nb::isinstance<nb::str>(object)) return nb::cast<std::string>(object);
  if (std::uint64_t whole = 0; nb::try_cast(object, whole, false)) return whole;
  if (std::int64_t whole = 0; nb::try_cast(object, whole, false)) return whole;
  if (nb::isinstance<nb::dict>(object)) {
    host::Record record;
    for (const auto [key, item] : nb::borrow<nb::dict>(object)) {
      record.push_back({nb::str(key).c_str(), from_python(item)});
    }
    return record;
  }
  if (InputArray<double> array; nb::try_cast(object, array, false) && array.ndim() > 0) {
    return shared_array(array);
  }
  if (InputArray<float> array; nb::try_cast(object, array, false) && array.ndim() > 0) {
    return shared_array(array);
  }
  // NumPy's other arrays and its scalars, and pandas' columns. A long double gives itself.
  if (nb::hasattr(object, "tolist")) {
    const nb::object plain = object.attr("tolist")();
    return from_python(plain.type().is(object.type()) ? nb::float_(plain) : plain);
  }
  if (!nb::isinstance<nb::sequence>(object) || nb::isinstance<nb::bytes>(object)) {
    return std::string(nb::str(object).c_str());
  }
  host::List list;
  for (const nb::handle item : object) list.push_back(from_python(item));
  return list;
}

nb::object to_python(const host::Value& value) {
  const auto convert = []<typename Kind>(const Kind& held) -> nb::object {
    if constexpr (std::is_same_v<Kind, std::monostate>) {
      return nb::none();
    } else if constexpr (std::is_same_v<Kind, host::Place>) {
      return nb::cast(held.index);
    } else if constexpr (std::is_same_v<Kind, host::Array>) {
      return adopted_array(held);
    } else if constexpr (std::is_same_v<Kind, host::Column>) {
      return nb::module_::import_("numpy").attr("array")(to_python(held.cells));
    } else if constexpr (std::is_same_v<Kind, host::List> || std::is_same_v<Kind, host::Names>) {
      nb::list list;
      for (const auto& item : held) list.append(to_python(item));
      return list;
    } else if constexpr (std::is_same_v<Kind, host::Record>) {
      nb::dict dict;
      for (const auto& [name, item] : held) dict[name.c_str()] = to_python(item);
      return dict;
    } else {
      return nb::cast(held);
    }
  };
  return std::visit(convert, static_cast<const host::Kinds&>(value));
}

}  // namespace spinnerfit::python
