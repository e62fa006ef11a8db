// How the core's values, names and long calls appear in Python.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <exception>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "spinnerfit/matrix.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit::python {

namespace nb = nanobind;

template <std::size_t Dimensions>
using InputArray = nb::ndarray<nb::numpy, const double, nb::ndim<Dimensions>, nb::c_contig>;
using OutputArray = nb::ndarray<nb::numpy, double, nb::ndim<2>>;
/// Told the stage and the share that is done. An exception from it stops the work.
using Reporter = std::optional<nb::typed<nb::callable, void(std::string_view, double)>>;

inline Matrix from_array(const InputArray<2>& array) {
  return {array.shape(0), array.shape(1), {array.data(), array.data() + array.size()}};
}

inline OutputArray to_array(Matrix matrix) {
  auto held = std::make_unique<Matrix>(std::move(matrix));
  const nb::capsule owner(held.get(),
                          [](void* data) noexcept { delete static_cast<Matrix*>(data); });
  Matrix& owned = *held.release();
  return {owned.values().data(), {owned.rows(), owned.cols()}, owner};
}

/// A field that is copied to and from a NumPy array.
template <typename Owner>
void matrix_field(nb::class_<Owner>& type, const char* name, Matrix Owner::*field) {
  type.def_prop_rw(
      name, [field](const Owner& owner) { return to_array(owner.*field); },
      [field](Owner& owner, const InputArray<2>& array) { owner.*field = from_array(array); },
      nb::rv_policy::move);
}

/// An enumeration that Python knows by the command's names.
template <typename Owner, typename Choice>
void choice_field(nb::class_<Owner>& type, const char* name, Choice Owner::*field) {
  type.def_prop_rw(
      name, [field](const Owner& owner) { return name_of(owner.*field); },
      [field](Owner& owner, std::string_view text) { owner.*field = from_name<Choice>(text); });
}

/// Returns `work(progress)`, which runs without the GIL. If there is a reporter, the GIL is taken
/// for it several times a second, and Python's signal handlers run then too.
template <typename Work>
auto interruptibly(const Reporter& reporter, const Work& work) {
  std::exception_ptr raised;
  const auto report = [&](std::string_view stage, double done) {
    const nb::gil_scoped_acquire lock;
    if (!lock) return false;  // Python is shutting down.
    try {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      (*reporter)(stage, done);
    } catch (const nb::python_error&) {
      raised = std::current_exception();
    }
    return !raised;
  };
  try {
    const nb::gil_scoped_release unlock;
    auto result = work(reporter ? Progress(report) : Progress());
    if (raised) throw Cancelled();
    return result;
  } catch (...) {
    if (raised) std::rethrow_exception(raised);
    throw;
  }
}

void bind_cohort(nb::module_& module);
void bind_fit(nb::module_& module);
void bind_tasks(nb::module_& module);

}  // namespace spinnerfit::python
