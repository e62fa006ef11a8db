#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "spinnerfit/matrix.hpp"

namespace spinnerfit {

enum class Method { spinner, adaptive, lasso, nuclear, ridge, elastic_net, cpm, stack };
enum class Family { gaussian, binomial, poisson, multinomial, cox };
/// `paper` is the published ADMM from cold starts: the reference and the baseline.
enum class Solver { fast, paper };
/// `one_standard_error` takes the most penalised cell within a standard error of the best.
enum class Rule { minimum, one_standard_error };
/// What cross-validation minimises. The Gaussian deviance is the squared error; `auc` is 1 - AUC.
enum class Measure { deviance, auc };

/// What is made of a subject's matrix. The last two need correlations or covariances.
enum class Connectivity { given, partial, tangent };

/// The mean of the training subjects' matrices at which the tangent space is taken.
enum class Reference { log_euclidean, geometric };

/// `quick` solves only the cells of the grid that lead towards the best one.
enum class Search { full, quick };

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
  /// Multiplies half the squared Frobenius norm of B, for ridge, the elastic net and a background.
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

  Connectivity connectivity = Connectivity::given;
  /// The share, from 0 to below 1, by which a matrix is drawn towards the identity before it is
  /// inverted or its logarithm is taken. By default it is chosen from the training matrices.
  std::optional<double> shrinkage{};
  Reference reference = Reference::log_euclidean;
  /// Adds a second, diffuse matrix under `lambda_ridge` to the one under the method's penalties.
  bool background = false;
  /// By default `full` in a fit, and `quick` in an evaluation or a stability analysis, which do not
  /// show the grid.
  std::optional<Search> search{};
  /// The version of the rules by which folds and permutations are drawn from the seed. Before the
  /// third, `search` is always `full` by default, and before the fourth, tests and tuning across
  /// sites have faults. A stored run keeps the one that it began with.
  int draws_version = 4;
  /// CPM selects the edges whose p-value is below this. Among several, cross-validation chooses.
  /// Empty: 0.01.
  std::vector<double> cpm_threshold{};
};

/// The names that the command and stored results use, such as "elastic-net" and "one-se".
std::string_view name_of(Method method);
std::string_view name_of(Family family);
std::string_view name_of(Solver solver);
std::string_view name_of(Rule rule);
std::string_view name_of(Measure measure);
std::string_view name_of(Connectivity connectivity);
std::string_view name_of(Reference reference);
std::string_view name_of(Search search);

/// The inverse of `name_of`, for each of these types. Throws InputError, listing the choices.
template <typename Choice>
Choice from_name(std::string_view name);

/// Throws InputError naming the field, its value and the rule that it breaks.
void validate(const Options& options);

}  // namespace spinnerfit
