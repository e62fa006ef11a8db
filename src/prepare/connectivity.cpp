#include "prepare/connectivity.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "cohort/edge_means.hpp"
#include "cohort/message.hpp"
#include "linalg/matrix_functions.hpp"
#include "linalg/packed.hpp"
#include "prepare/covariance.hpp"
#include "prepare/step_cache.hpp"

namespace spinnerfit {
namespace {

constexpr double no_floor = -std::numeric_limits<double>::infinity();

double logarithm(double x) { return std::log(x); }
double exponential(double x) { return std::exp(x); }
double reciprocal(double x) { return 1.0 / x; }
double square_root(double x) { return std::sqrt(x); }
double inverse_root(double x) { return 1.0 / std::sqrt(x); }

/// Half of the least eigenvalue that shrinkage leaves a true covariance. Rounded or patched ones
/// can have less, and are clipped there.
double eigenvalue_floor(const Dense& matrix, double shrinkage) {
  return std::max(0.5 * shrinkage, 1e-12) * matrix.diagonal().mean();
}

/// log(W S W), where W whitens the reference and `least` is its least eigenvalue squared.
Dense tangent_of(const Dense& covariance, const Dense& whitening, double least, double shrinkage) {
  return matrix_function(sandwich(whitening, covariance), logarithm,
                         least * eigenvalue_floor(covariance, shrinkage));
}

double least_squared(const Dense& whitening) {
  return std::pow(symmetric_eigenvalues(whitening)[0], 2);
}

Dense partial_correlations(const Dense& covariance, double shrinkage) {
  const double floor = eigenvalue_floor(covariance, shrinkage);
  Dense precision = Dense::Identity(covariance.rows(), covariance.cols());
  if (!is_nearly_positive(covariance, -floor) || !solve_positive_definite(covariance, precision)) {
    precision = matrix_function(covariance, reciprocal, floor);
  }
  const Vector roots = precision.diagonal().cwiseSqrt();
  for (Index b = 0; b < roots.size(); ++b) {
    for (Index a = 0; a < roots.size(); ++a)
      precision(a, b) /= (a == b ? 1 : -1) * roots[a] * roots[b];
  }
  return precision;
}

/// Without shrinkage, a scan with fewer time points than regions has no inverse and no logarithm.
void require_full_rank(const Dense& covariance, double shrinkage, Index subject) {
  if (shrinkage > 0.0 || is_nearly_positive(covariance, -1e-9 * covariance.diagonal().mean()))
    return;
  throw InputError(
      message("shrinkage is 0, but the matrix of subject ", subject + 1,
              " is singular, as after filtering or a short scan; give a positive one"));
}

Dense mean_covariance(const Sample& training, bool from_fisher_z) {
  Vector row;
  const std::vector<double> means =
      observed_means(packed_size(training.layout()), to_std(training.weights), [&](std::size_t i) {
        row = covariance_row(training, static_cast<Index>(i), from_fisher_z);
        return row.data();
      });
  Dense mean = to_full(training.layout(), view(means));
  // A region that no training subject has is independent of the others.
  const double largest = mean.diagonal().maxCoeff();
  for (Index k = 0; k < mean.rows(); ++k) {
    if (!(mean(k, k) > 0.0)) mean(k, k) = largest;
  }
  return mean;
}

/// The reference R of a tangent space.
class ReferenceFinder {
 public:
  ReferenceFinder(const Sample& training, const ConnectivityForm& form, const Dense& mean,
                  Workers& workers)
      : training_(training), form_(form), mean_(mean), workers_(workers) {}

  /// R^-1/2.
  [[nodiscard]] Dense whitening() const {
    Dense reference = shrunk(mean_, form_.shrinkage);
    if (form_.reference) reference = log_euclidean();
    if (form_.reference == Reference::geometric) reference = geometric(reference);
    return matrix_function(reference, inverse_root,
                           eigenvalue_floor(reference, 0.01 * form_.shrinkage));
  }

 private:
  /// In fixed runs of subjects, so that the sum does not depend on the threads.
  [[nodiscard]] Dense mean_of(const std::function<Dense(const Dense&)>& function) const {
    const Index runs = std::min<Index>(training_.size(), 16);
    std::vector<Dense> sums(runs, Dense::Zero(mean_.rows(), mean_.cols()));
    workers_.for_each(runs, [&](std::size_t run) {
      for (auto i = static_cast<Index>(run); i < training_.size(); i += runs) {
        workers_.checkpoint();
        const Dense covariance = completed_covariance(
            training_.layout(), covariance_row(training_, i, form_.from_fisher_z), mean_,
            form_.shrinkage);
        require_full_rank(covariance, form_.shrinkage, training_.rows[i]);
        sums[run] += training_.weights[i] * function(covariance);
      }
    });
    for (Index run = 1; run < runs; ++run) sums[0] += sums[run];
    return sums[0] / training_.weights.sum();
  }

  [[nodiscard]] Dense log_euclidean() const {
    const Dense logs = mean_of([&](const Dense& covariance) {
      return matrix_function(covariance, logarithm, eigenvalue_floor(covariance, form_.shrinkage));
    });
    return matrix_function(logs, exponential, no_floor);
  }

  /// The point at which the subjects' tangents sum to zero, by steps along their mean.
  [[nodiscard]] Dense geometric(Dense reference) const {
    double length = 1.0;
    double last = std::numeric_limits<double>::infinity();
    for (int step = 0; step < 200; ++step) {
      const Dense inverse = matrix_function(reference, inverse_root, 1e-300);
      const double least = least_squared(inverse);
      const Dense direction = mean_of([&](const Dense& covariance) {
        return tangent_of(covariance, inverse, least, form_.shrinkage);
      });
      const double size = direction.norm();
      if (size < 1e-9 * static_cast<double>(direction.rows())) break;
      // Widely spread matrices make a whole step overshoot.
      if (size > 0.7 * last) length = std::max(0.7 * length, 0.1);
      last = size;
      reference = sandwich(matrix_function(reference, square_root, 0.0),
                           matrix_function(length * direction, exponential, no_floor));
    }
    return reference;
  }

  const Sample& training_;
  const ConnectivityForm& form_;
  const Dense& mean_;
  Workers& workers_;
};

class ConnectivityStep final : public Step {
 public:
  ConnectivityStep(const LearntStep& learnt, const Layout& layout)
      : shrinkage_(learnt_value(learnt, "shrinkage", 1, 1)(0, 0)),
        from_fisher_z_(learnt_value(learnt, "from_fisher_z", 1, 1)(0, 0) != 0.0),
        mean_(symmetric_value(learnt, "mean", layout)) {
    if (learnt.labels.size() != 1 || shrinkage_ < 0.0 || shrinkage_ >= 1.0) {
      throw InputError("the model's step 'connectivity' is damaged");
    }
    if (from_name<Connectivity>(learnt.labels[0]) != Connectivity::tangent) return;
    whitening_ = symmetric_value(learnt, "whitening", layout);
    least_ = least_squared(whitening_);
  }

  void apply(const Sample& subjects, Index place, Vector& row) const override {
    const Layout& layout = subjects.layout();
    const Vector given = covariance_row(subjects, place, from_fisher_z_);
    const Dense covariance = completed_covariance(layout, given, mean_, shrinkage_);
    require_full_rank(covariance, shrinkage_, subjects.rows[place]);
    row = to_packed(layout, whitening_.size() > 0
                                ? tangent_of(covariance, whitening_, least_, shrinkage_)
                                : partial_correlations(covariance, shrinkage_));
    for (Index j = 0; j < edge_count(layout); ++j) {
      if (std::isnan(given[j])) row[j] = given[j];
    }
  }

 private:
  static Dense symmetric_value(const LearntStep& learnt, const char* name, const Layout& layout) {
    if (!layout.is_symmetric()) throw InputError("only symmetric matrices can be covariances");
    return to_full(layout, view(learnt_value(learnt, name, 1, packed_size(layout)).values()));
  }

  double shrinkage_;
  bool from_fisher_z_;
  Dense mean_;
  /// Empty for partial correlations.
  Dense whitening_;
  double least_ = 0.0;
};

std::optional<LearntStep> learn_asked_connectivity(const Sample& training, const Options& options,
                                                   Workers& workers) {
  if (options.connectivity == Connectivity::given) return std::nullopt;
  if (const std::optional<std::string> fault = covariance_fault(training, false, workers)) {
    throw InputError(
        message("connectivity is ", name_of(options.connectivity),
                ", but the matrices are not correlations or covariances: ", *fault,
                covariance_fault(training, true, workers)
                    ? ". Streamline counts, absolute values and thresholded matrices can only be "
                      "used as given"
                    : ". They could be Fisher's z, which the transform inverse-fisher-z undoes"));
  }
  const double shrinkage =
      options.shrinkage.value_or(default_shrinkage(training.layout(), options.connectivity));
  return learn_connectivity(training, {options.connectivity, shrinkage, options.reference},
                            workers);
}

std::unique_ptr<Step> open_connectivity(const LearntStep& learnt, const Sample& subjects) {
  return std::make_unique<ConnectivityStep>(learnt, subjects.layout());
}

std::vector<std::string> connectivity_warnings(const LearntStep& learnt, const Sample& subjects) {
  Workers workers(1);
  const bool from_fisher_z = learnt_value(learnt, "from_fisher_z", 1, 1)(0, 0) != 0.0;
  const std::optional<std::string> fault = covariance_fault(subjects, from_fisher_z, workers);
  if (!fault) return {};
  return {message("The model needs ",
                  from_fisher_z ? "Fisher's z of correlations" : "correlations or covariances",
                  ", and these matrices are not: ", *fault, '.')};
}

LearntStep learn_form(const Sample& training, const ConnectivityForm& form, Workers& workers) {
  const auto stored = [&](const Dense& symmetric) {
    const Vector packed = to_packed(training.layout(), symmetric);
    return Matrix(1, packed.size(), to_std(packed));
  };
  const Dense mean = mean_covariance(training, form.from_fisher_z);
  LearntStep learnt{"connectivity",
                    {{"shrinkage", Matrix(1, 1, form.shrinkage)},
                     {"from_fisher_z", Matrix(1, 1, form.from_fisher_z ? 1.0 : 0.0)},
                     {"mean", stored(mean)}},
                    {std::string(name_of(form.connectivity))}};
  if (form.connectivity == Connectivity::tangent) {
    learnt.values["whitening"] = stored(ReferenceFinder(training, form, mean, workers).whitening());
  }
  return learnt;
}

}  // namespace

LearntStep learn_connectivity(const Sample& training, const ConnectivityForm& form,
                              Workers& workers) {
  const LearntStep key{"learning",
                       {{"form", Matrix(1, 2, {form.shrinkage, form.from_fisher_z ? 1.0 : 0.0})},
                        {"weights", to_matrix(training.weights)}},
                       {std::string(name_of(form.connectivity)),
                        std::string(form.reference ? name_of(*form.reference) : "")}};
  return StepCache::remembered(training, key, [&] { return learn_form(training, form, workers); });
}

extern const StepKind connectivity_step{"connectivity", learn_asked_connectivity, open_connectivity,
                                        connectivity_warnings};

}  // namespace spinnerfit
