// spinnerfit._core: the operations of src/host. It is not public.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "host/operations.hpp"
#include "host/options.hpp"
#include "host/run.hpp"
#include "linalg/kernels.hpp"
#include "reports.hpp"
#include "scipy_blas.hpp"
#include "values.hpp"

namespace spinnerfit::python {
namespace {

namespace nb = nanobind;
using host::Session;
using host::Value;

using Request = nb::typed<nb::dict, nb::str, nb::any>;
/// Told the stage and the share that is done. An exception from it stops the work.
using Reporter = std::optional<nb::typed<nb::callable, void(std::string_view, double)>>;

void warn(const std::string& text) {
  const nb::gil_scoped_acquire lock;
  if (PyErr_WarnEx(PyExc_UserWarning, text.c_str(), 3) != 0) throw nb::python_error();
}

/// Answers with `work(request, session)`, which runs without the GIL. If there is a reporter, the
/// GIL is taken for it several times a second, and Python's signal handlers run then too.
template <typename Work>
nb::any answer(const Request& given, const Reporter& reporter, const Work& work) {
  const auto report = [&](std::string_view stage, double done) {
    const nb::gil_scoped_acquire lock;
    if (!lock) return false;  // Python is shutting down.
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    (*reporter)(stage, done);
    return true;
  };
  const Value request = from_python(given);
  const Session session{request["dialect"], reporter ? Progress(report) : Progress(), warn};
  Value result;
  {
    const nb::gil_scoped_release unlock;
    result = work(request, session);
  }
  return nb::borrow<nb::any>(to_python(result));
}

nb::any call(std::string_view operation, const Request& given, const Reporter& reporter) {
  return answer(given, reporter, [&](const Value& request, const Session& session) {
    if (operation == "report") return report_fit(request, session);
    return host::call(operation, request, session);
  });
}

nb::any call_run(const host::Run& run, std::string_view operation, const Request& given,
                 const Reporter& reporter) {
  return answer(given, reporter, [&](const Value& request, const Session& session) {
    return run.call(operation, request, session);
  });
}

void make_run(host::Run* place, const Request& given) {
  answer(given, {}, [&](const Value& request, const Session& session) {
    session.translating(
        [&] { return new (place) host::Run(request, session, run_reporting(request["labels"])); });
    return Value();
  });
}

}  // namespace
}  // namespace spinnerfit::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace spinnerfit;
  using namespace spinnerfit::python;
  using nb::arg;
  load_scipy_blas();
  module.attr("version") = SPINNERFIT_VERSION;
  module.attr("vector_unit") = kernels::available<double>().front().name;
  module.def("call", &call, arg("operation"), arg("request"), arg("reporter") = nb::none());
  nb::class_<host::Run>(module, "Run")
      .def("__init__", &make_run, arg("request"))
      .def("call", &call_run, arg("operation"), arg("request"), arg("reporter") = nb::none());

  const Value defaults = host::default_options();
  for (const host::Field& kind : defaults.fields()) {
    module.def(kind.name.c_str(), [fields = kind.value] {
      const nb::object plain = nb::module_::import_("types").attr("SimpleNamespace");
      return nb::borrow<nb::any>(plain(**to_python(fields)));
    });
  }
}
