#include "host/steps.hpp"

#include <utility>

#include "host/cohorts.hpp"
#include "host/options.hpp"
#include "linalg/blas_library.hpp"
#include "prepare/preparation.hpp"

namespace spinnerfit::host {

Value learn_preparation(const Value& request, const Session& session) {
  const Options options = options_from(request["options"], session);
  const Training training = read_training(request["data"], options, session);
  const SerialBlas serial;
  Workers workers(options.threads, options.progress);
  return Record{{"steps", encode(prepare(Sample(training.cohort), options, workers).steps)},
                {"recipe", encode(training.recipe)}};
}

Value apply_preparation(const Value& request, const Session& session) {
  const Options options = options_from(request["options"], session);
  const auto steps = decoded<std::vector<LearntStep>>(request["steps"]);
  const Cohort cohort =
      read_subjects(request["data"], decoded<io::Recipe>(request["recipe"]), session);
  const SerialBlas serial;
  Workers workers(options.threads, options.progress);
  const Sample given(cohort);
  const Sample prepared = apply_steps(steps, given, workers);
  for (const std::string& warning : step_warnings(steps, given)) session.warn(warning);

  const Layout& layout = cohort.layout;
  std::vector<double> values;
  values.reserve(cohort.size() * layout.rows() * layout.cols());
  Vector edges(layout.edges());
  for (Index i = 0; i < prepared.size(); ++i) {
    prepared.read_edges(i, edges);
    Matrix full = layout.unpack({edges.data(), layout.edges()});
    const std::span<const double> diagonal = prepared.diagonal(i);
    for (std::size_t k = 0; k < diagonal.size(); ++k) full(k, k) = diagonal[k];
    values.insert(values.end(), full.values().begin(), full.values().end());
  }
  return array_of(std::move(values), {cohort.size(), layout.rows(), layout.cols()});
}

}  // namespace spinnerfit::host
