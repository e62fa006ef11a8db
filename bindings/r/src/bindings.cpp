// R's lists as the core's structs, and back. The R functions have checked types and shapes.
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include <Rcpp/Lightest>
#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "model/grid.hpp"
#include "model/grid_search.hpp"
#include "spinnerfit/clusters.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {
namespace {

using Rcpp::List;
using Rcpp::Named;

/// An element that is absent or NULL leaves the target as it is.
template <typename Value>
void read(const List& list, const char* name, Value& target) {
  if (!list.containsElementNamed(name)) return;
  SEXP element = list[name];
  if (Rf_isNull(element)) return;
  if constexpr (std::is_enum_v<Value>) {
    target = from_name<Value>(Rcpp::as<std::string>(element));
  } else if constexpr (std::is_same_v<Value, std::optional<double>>) {
    target = Rcpp::as<double>(element);
  } else if constexpr (std::is_same_v<Value, Matrix>) {
    const Rcpp::NumericMatrix given(element);
    target = Matrix(given.nrow(), given.ncol());
    for (int row = 0; row < given.nrow(); ++row) {
      for (int col = 0; col < given.ncol(); ++col) target(row, col) = given(row, col);
    }
  } else {
    target = Rcpp::as<Value>(element);
  }
}

Layout layout_from(const List& list, std::size_t rows, std::size_t cols) {
  return Rcpp::as<std::string>(list["shape"]) == "symmetric" ? Layout::symmetric(rows)
                                                             : Layout::general(rows, cols);
}

/// `size` and `strides` run over subjects, rows and columns, wherever those are in the array.
void read_matrices(const List& stack, Cohort& cohort) {
  const Rcpp::NumericVector array = stack["values"];
  const double* const values = array.begin();
  const auto size = Rcpp::as<std::vector<std::size_t>>(stack["size"]);
  const auto strides = Rcpp::as<std::vector<std::size_t>>(stack["strides"]);
  cohort.layout = layout_from(stack, size[1], size[2]);
  cohort.edges = Matrix(size[0], cohort.layout.edges());
  Matrix full(size[1], size[2]);
  for (std::size_t i = 0; i < cohort.size(); ++i) {
    for (std::size_t col = 0; col < full.cols(); ++col) {
      for (std::size_t row = 0; row < full.rows(); ++row) {
        full(row, col) = values[i * strides[0] + row * strides[1] + col * strides[2]];
      }
    }
    try {
      std::ranges::copy(cohort.layout.pack(full), cohort.edges.row(i).begin());
    } catch (const InputError& error) {
      throw InputError("subject " + std::to_string(i + 1) + ": " + error.what() +
                       "; directed matrices need a fit with shape = \"general\"");
    }
  }
}

Cohort cohort_from(const List& list) {
  Cohort cohort;
  read_matrices(list["matrices"], cohort);
  read(list, "outcome", cohort.outcome);
  read(list, "covariates", cohort.covariates);
  read(list, "covariate_names", cohort.covariate_names);
  read(list, "case_weights", cohort.case_weights);
  read(list, "offset", cohort.offset);
  read(list, "groups", cohort.groups);
  read(list, "folds", cohort.folds);
  return cohort;
}

/// Rcpp turns R's jumps, for an interrupt or an error, into an exception. The core passes that
/// on once its threads have stopped, and END_RCPP resumes the jump.
Progress progress_from(const Rcpp::Function& report) {
  return [report](std::string_view stage, double done) {
    Rcpp::unwindProtect([] {
      R_CheckUserInterrupt();
      return R_NilValue;
    });
    report(std::string(stage), done);
    return true;
  };
}

Options options_from(const List& list) {
  Options options;
  read(list, "method", options.method);
  read(list, "family", options.family);
  read(list, "lambda_nuclear", options.lambda_nuclear);
  read(list, "lambda_l1", options.lambda_l1);
  read(list, "lambda_ridge", options.lambda_ridge);
  read(list, "weights", options.weights);
  read(list, "standardize", options.standardize);
  read(list, "intercept", options.intercept);
  read(list, "grid_nuclear", options.grid_nuclear);
  read(list, "grid_l1", options.grid_l1);
  read(list, "grid_size", options.grid_size);
  read(list, "grid_ratio", options.grid_ratio);
  read(list, "folds", options.folds);
  read(list, "rule", options.rule);
  read(list, "measure", options.measure);
  read(list, "tolerance", options.tolerance);
  read(list, "cv_tolerance", options.cv_tolerance);
  read(list, "max_iterations", options.max_iterations);
  read(list, "seed", options.seed);
  read(list, "threads", options.threads);
  options.progress = progress_from(list["progress"]);
  return options;
}

Rcpp::RObject to_r(const Matrix& matrix) {
  if (matrix.empty()) return R_NilValue;
  Rcpp::NumericMatrix result(static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()));
  for (int row = 0; row < result.nrow(); ++row) {
    for (int col = 0; col < result.ncol(); ++col) result(row, col) = matrix(row, col);
  }
  return Rcpp::RObject(result);
}

List to_r(const std::vector<Cluster>& clusters) {
  List result;
  for (const Cluster& cluster : clusters) {
    result.push_back(List::create(Named("sign") = cluster.sign, Named("members") = cluster.members,
                                  Named("loadings") = cluster.loadings,
                                  Named("strength") = cluster.strength));
  }
  return result;
}

List to_r(const Tuning& tuning) {
  Matrix cells(tuning.cells.size(), 7);
  for (std::size_t i = 0; i < cells.rows(); ++i) {
    const Cell& cell = tuning.cells[i];
    std::ranges::copy(std::array{cell.penalties.nuclear, cell.penalties.l1, cell.penalties.ridge,
                                 static_cast<double>(cell.rounds), cell.error, cell.standard_error,
                                 cell.relative_gap},
                      cells.row(i).begin());
  }
  return List::create(Named("cells") = to_r(cells), Named("rows") = tuning.rows,
                      Named("cols") = tuning.cols, Named("chosen") = tuning.chosen,
                      Named("folds") = tuning.folds, Named("held_out") = tuning.held_out);
}

/// The cell that the rule which was not asked for takes from the same errors.
std::size_t other_choice(const Cohort& cohort, const Options& options, const Tuning& tuning) {
  const SerialBlas serial;
  const Grid grid = make_grid(TrainingSet(Sample(cohort), options), options,
                              *packed_weights(cohort.layout, options.weights));
  return choose_cell(tuning.cells, grid.strengths,
                     options.rule == Rule::minimum ? Rule::one_standard_error : Rule::minimum);
}

Rcpp::RObject fit_from_r(const List& settings, const List& data) {
  const Cohort cohort = cohort_from(data);
  const Options options = options_from(settings);
  const Fit found = fit(cohort, options);
  const Model& model = found.model;
  List result = List::create(
      Named("coefficients") = to_r(model.coefficients),
      Named("standardized") = to_r(found.standardized), Named("intercept") = model.intercept,
      Named("covariate_coefficients") = model.covariate_coefficients,
      Named("edge_means") = model.edge_means, Named("lambda_nuclear") = found.penalties.nuclear,
      Named("lambda_l1") = found.penalties.l1, Named("lambda_ridge") = found.penalties.ridge,
      Named("adaptive_weights") = to_r(found.adaptive_weights),
      Named("objective") = found.objective, Named("relative_gap") = found.relative_gap,
      Named("converged") = found.status == Status::converged,
      Named("iterations") = found.iterations, Named("rank") = found.rank,
      Named("n_edges") = static_cast<int>(found.n_edges),
      Named("clusters") = to_r(find_clusters(found.standardized, cohort.layout.shape())),
      Named("warnings") = found.warnings);
  if (found.tuning) {
    List tuning = to_r(*found.tuning);
    if (options.method != Method::adaptive) {
      tuning.push_back(other_choice(cohort, options, *found.tuning), "other");
    }
    result.push_back(tuning, "tuning");
  }
  return Rcpp::RObject(result);
}

Rcpp::RObject predict_from_r(const List& list, const List& data) {
  Model model;
  read(list, "family", model.family);
  read(list, "coefficients", model.coefficients);
  read(list, "edge_means", model.edge_means);
  read(list, "intercept", model.intercept);
  read(list, "covariate_coefficients", model.covariate_coefficients);
  model.layout = layout_from(list, model.coefficients.rows(), model.coefficients.cols());
  return Rcpp::wrap(predict(model, cohort_from(data)));
}

/// Bad input comes back as its message, for R to raise as the package's own condition.
template <auto task>
SEXP guarded(SEXP first, SEXP data) {
  BEGIN_RCPP
  try {
    return task(first, data);
  } catch (const InputError& error) {
    return Rcpp::wrap(std::string(error.what()));
  }
  END_RCPP
}

}  // namespace
}  // namespace spinnerfit

extern "C" attribute_visible void R_init_spinnerfit(DllInfo* library) {
  using namespace spinnerfit;
  static const R_CallMethodDef routines[] = {
      {"core_fit", reinterpret_cast<DL_FUNC>(&guarded<fit_from_r>), 2},
      {"core_predict", reinterpret_cast<DL_FUNC>(&guarded<predict_from_r>), 2},
      {nullptr, nullptr, 0}};
  R_registerRoutines(library, nullptr, routines, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}
