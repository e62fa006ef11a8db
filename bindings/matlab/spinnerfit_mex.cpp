// The MEX function behind the .m files, which check and convert its arguments:
//   result = spinnerfit_mex('fit', data, settings)
//   ends = spinnerfit_mex('ends', data, settings)
#include <mex.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <new>
#include <span>
#include <string>
#include <vector>

#include "model/options/checks.hpp"
#include "model/tuning/grid.hpp"
#include "spinnerfit/fit.hpp"

#ifdef HAVE_OCTAVE
#include <quit.h>
#else
// In MATLAB's libut. The documented API cannot tell that Ctrl-C was pressed.
extern "C" bool utIsInterruptPending();
#endif

namespace spinnerfit {
namespace {

const mxArray* field(const mxArray* record, const char* name) {
  const mxArray* value = mxIsStruct(record) ? mxGetField(record, 0, name) : nullptr;
  if (value == nullptr) throw InputError(std::string("the field ") + name + " is missing");
  return value;
}

std::span<const double> numbers(const mxArray* array) {
  if (!mxIsDouble(array) || mxIsComplex(array) || mxIsSparse(array)) {
    throw InputError("an array is not real, full and of class double");
  }
  return {mxGetPr(array), static_cast<std::size_t>(mxGetNumberOfElements(array))};
}

std::vector<double> vector_from(const mxArray* array) {
  const std::span<const double> values = numbers(array);
  return {values.begin(), values.end()};
}

Matrix matrix_from(const mxArray* array) {
  const std::span<const double> values = numbers(array);
  Matrix matrix(mxGetM(array), mxGetN(array));
  for (std::size_t i = 0; i < values.size(); ++i) {
    matrix(i % matrix.rows(), i / matrix.rows()) = values[i];
  }
  return matrix;
}

std::string text_from(const mxArray* array) {
  std::array<char, 32> text{};
  if (!mxIsChar(array) || mxGetString(array, text.data(), text.size()) != 0) {
    throw InputError("a name is not a short text");
  }
  return text.data();
}

/// An empty field leaves the core's default.
template <typename Number>
void read_setting(const mxArray* settings, const char* name, Number& target) {
  const std::span<const double> values = numbers(field(settings, name));
  if (!values.empty()) target = static_cast<Number>(values[0]);
}

Cohort cohort_from(const mxArray* data) {
  const mxArray* stack = field(data, "AA");
  const std::span<const double> values = numbers(stack);
  const std::size_t regions = mxGetM(stack);
  const std::size_t each = regions * regions;
  Cohort cohort;
  cohort.layout = Layout::symmetric(regions);
  cohort.outcome = vector_from(field(data, "y"));
  cohort.covariates = matrix_from(field(data, "X"));
  cohort.edges = Matrix(each > 0 ? values.size() / each : 0, cohort.layout.edges());
  Matrix full(regions, regions);
  for (std::size_t i = 0; i < cohort.size(); ++i) {
    std::ranges::copy(values.subspan(i * each, each), full.values().begin());
    try {
      std::ranges::copy(cohort.layout.pack(full), cohort.edges.row(i).begin());
    } catch (const InputError& error) {
      throw InputError("subject " + std::to_string(i + 1) + " of AA: " + error.what());
    }
  }
  return cohort;
}

/// Octave throws an exception of its own, which the core passes on once its threads have stopped.
bool may_continue() {
#ifdef HAVE_OCTAVE
  octave_quit();
  return true;
#else
  return !utIsInterruptPending();
#endif
}

Progress progress_for(bool display) {
  return [display, tenths = -1](std::string_view stage, double done) mutable {
    if (display && static_cast<int>(10.0 * done) > tenths) {
      tenths = static_cast<int>(10.0 * done);
      mexPrintf("%3d%% %s\n", 10 * tenths, std::string(stage).c_str());
#ifndef HAVE_OCTAVE
      // MATLAB's desktop holds text back until it handles its events.
      if (mxArray* error = mexEvalStringWithTrap("drawnow limitrate nocallbacks")) {
        mxDestroyArray(error);
      }
#endif
    }
    return may_continue();
  };
}

Options options_from(const mxArray* data, const mxArray* settings) {
  Options options;
  options.intercept = false;
  options.standardize = false;
  options.weights = matrix_from(field(data, "W"));
  options.family = from_name<Family>(text_from(field(settings, "Family")));
  options.grid_nuclear = vector_from(field(settings, "LambdaN"));
  options.grid_l1 = vector_from(field(settings, "LambdaL"));
  read_setting(settings, "kfolds", options.folds);
  read_setting(settings, "Seed", options.seed);
  read_setting(settings, "Gap", options.tolerance);
  read_setting(settings, "CVGap", options.cv_tolerance);
  options.threads = mxIsLogicalScalarTrue(field(settings, "UseParallel")) ? 0 : 1;
  options.progress = progress_for(mxIsLogicalScalarTrue(field(settings, "displayStatus")));
  return options;
}

/// `values` are in MATLAB's order, column by column.
mxArray* to_array(std::span<const double> values, std::size_t rows, std::size_t cols = 1) {
  mxArray* array = mxCreateDoubleMatrix(rows, cols, mxREAL);
  std::ranges::copy(values, mxGetPr(array));
  return array;
}

void put(mxArray* record, const char* name, mxArray* value) {
  mxSetFieldByNumber(record, 0, mxAddField(record, name), value);
}

void put_tuning(mxArray* record, const Tuning& tuning) {
  std::vector<double> errors(tuning.rows * tuning.cols);
  for (std::size_t cell = 0; cell < errors.size(); ++cell) {
    errors[cell / tuning.cols + cell % tuning.cols * tuning.rows] = tuning.cells[cell].error;
  }
  const std::vector<double> folds(tuning.folds.begin(), tuning.folds.end());
  put(record, "errors", to_array(errors, tuning.rows, tuning.cols));
  put(record, "folds", to_array(folds, folds.size()));
}

mxArray* to_record(const Fit& fit) {
  mxArray* record = mxCreateStructMatrix(1, 1, 0, nullptr);
  const Matrix& estimate = fit.standardized;
  const std::vector<double>& beta = fit.model.covariate_coefficients;
  put(record, "B", to_array(estimate.values(), estimate.rows(), estimate.cols()));
  put(record, "beta", to_array(beta, beta.size()));
  put(record, "optVal", mxCreateDoubleScalar(fit.objective));
  put(record, "count", mxCreateDoubleScalar(fit.iterations));
  put(record, "LambdaN", mxCreateDoubleScalar(fit.penalties.nuclear));
  put(record, "LambdaL", mxCreateDoubleScalar(fit.penalties.l1));
  put(record, "relativeGap", mxCreateDoubleScalar(fit.relative_gap));
  put(record, "converged", mxCreateLogicalScalar(fit.status == Status::converged));
  mxArray* warnings = mxCreateCellMatrix(1, fit.warnings.size());
  for (std::size_t i = 0; i < fit.warnings.size(); ++i) {
    mxSetCell(warnings, i, mxCreateString(fit.warnings[i].c_str()));
  }
  put(record, "warnings", warnings);
  if (fit.tuning) put_tuning(record, *fit.tuning);
  return record;
}

mxArray* ends_of(const Cohort& cohort, const Options& options) {
  check_for_fit(cohort, options);
  const SerialBlas serial;
  const TrainingSet training(Sample(cohort), options);
  const Penalties ends = grid_ends(cohort.layout, training.null_correlation(),
                                   *packed_weights(cohort.layout, options.weights));
  return to_array(std::array{ends.nuclear, ends.l1}, 2);
}

mxArray* run(std::span<const mxArray*> arguments) {
  if (arguments.size() != 3) throw InputError("a task, the data and the settings are needed");
  const Cohort cohort = cohort_from(arguments[1]);
  const Options options = options_from(arguments[1], arguments[2]);
  if (text_from(arguments[0]) == "ends") return ends_of(cohort, options);
  return to_record(fit(cohort, options));
}

}  // namespace
}  // namespace spinnerfit

void mexFunction(int /*nlhs*/, mxArray* plhs[], int nrhs, const mxArray* prhs[]) {
  // Raising an error need not run destructors, so it waits until no object has one.
  const char* identifier = nullptr;
  std::array<char, 2048> message{};
  const auto keep = [&](const char* kind, const char* text) {
    identifier = kind;
    std::snprintf(message.data(), message.size(), "%s", text);
  };
  try {
    plhs[0] = spinnerfit::run({prhs, static_cast<std::size_t>(nrhs)});
    return;
  } catch (const spinnerfit::InputError& error) {
    keep("spinnerfit:input", error.what());
  } catch (const spinnerfit::Cancelled&) {
    keep("spinnerfit:interrupted", "interrupted");
  } catch (const std::bad_alloc&) {
    keep("spinnerfit:memory", "there is not enough memory");
  } catch (const std::runtime_error& error) {
    keep("spinnerfit:failure", error.what());
  } catch (const std::logic_error& error) {
    keep("spinnerfit:failure", error.what());
  }
  mexErrMsgIdAndTxt(identifier, "%s", message.data());
}
