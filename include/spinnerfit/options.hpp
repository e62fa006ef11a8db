#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "spinnerfit/matrix.hpp"

namespace spinnerfit {

enum class Method { spinner, adaptive, lasso, nuclear, ridge, elastic_net, cpm };
enum class Family { gaussian, binomial, poisson };
/// `paper` is the published ADMM from cold starts: the reference and the baseline.
enum class Solver { fast, paper };
/// `one_standard_error` takes the most penalised cell within a standard error of the best.
enum class Rule { minimum, one_standard_error };
/// What cross-validation minimises. The Gaussian deviance is the squared error; `auc` is 1 - AUC.
enum class Measure { deviance, auc };

/// Told the stage's name and the share of the whole job that is done, several times a second and
/// only on the calling thread. Returning false stops the work, which then throws Cancelled.
using Progress = std::function<bool(std::string_view stage, double done)>;

struct Options {
  Method method = Method::spinner;
  Family family = Family::gaussian;
  Solver solver = Solver::fast;

  /// A penalty that is given is fixed; one that the method uses and is not given is tuned.
  std::optional<double> lambda_nuclear;
  std::optional<double> lambda_l1;
  /// Multiplies half the squared Frobenius norm of B, for ridge and the elastic net.
  std::optional<double> lambda_ridge;
  /// The l1 penalty's non-negative weights, as a full matrix. Empty: 1 for each edge, and 0 on
  /// the diagonal of a symmetric matrix.
  Matrix weights;

  bool standardize = true;
  bool intercept = true;

  /// Values to try in place of the default axes.
  std::vector<double> grid_nuclear;
  std::vector<double> grid_l1;
  /// The number of values on a default axis, zero included.
  int grid_size = 15;
  /// A default axis's smallest positive value, as a share of its largest.
  double grid_ratio = 0.005;
  int folds = 5;
  Rule rule = Rule::minimum;
  Measure measure = Measure::deviance;

  /// The relative duality gap that the final fit must reach.
  double tolerance = 1e-6;
  /// The gap that every cell of the grid must reach. Cells that could win are solved further.
  double cv_tolerance = 1e-2;
  /// The limit for one convex problem.
  int max_iterations = 20000;

  std::uint64_t seed = 1;
  /// 0 uses every core that the process may run on. Results do not depend on it.
  int threads = 0;
  Progress progress;
};

/// The names that the command and stored results use, such as "elastic-net" and "one-se".
std::string_view name_of(Method method);
std::string_view name_of(Family family);
std::string_view name_of(Solver solver);
std::string_view name_of(Rule rule);
std::string_view name_of(Measure measure);

/// The inverse of `name_of`, for its five types. Throws InputError, listing the choices.
template <typename Choice>
Choice from_name(std::string_view name);

/// Throws InputError naming the field, its value and the rule that it breaks.
void validate(const Options& options);

}  // namespace spinnerfit
