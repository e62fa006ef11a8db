#include "host/cluster_origin.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <set>

#include "cohort/edge_rows.hpp"
#include "host/members.hpp"
#include "host/options.hpp"
#include "prepare/connectivity_form.hpp"

namespace spinnerfit::host {
namespace {

/// FNV-1a of each subject's edges in single precision, cut to what a host's numbers hold.
std::vector<double> subject_digests(const Cohort& cohort, bool from_fisher_z) {
  const EdgeRows rows(cohort);
  std::vector<double> edges(rows.cols());
  std::vector<double> digests;
  for (std::size_t i = 0; i < cohort.size(); ++i) {
    rows.read(i, edges);
    std::uint64_t digest = 0xcbf29ce484222325U;
    for (const double edge : edges) {
      const auto single = static_cast<float>(from_fisher_z ? std::tanh(edge) : edge);
      digest = (digest ^ (std::isnan(single) ? 0U : std::bit_cast<std::uint32_t>(single))) *
               0x100000001b3U;
    }
    if (cohort.case_weights.empty() || cohort.case_weights[i] > 0.0)
      digests.push_back(static_cast<double>(digest >> 12U));
  }
  return digests;
}

List origins_in(const Value& request) {
  List origins;
  for (const Value& cluster : request["plan"]["clusters"].items()) {
    if (!cluster["origin"].is_null()) origins.push_back(cluster["origin"]);
  }
  return origins;
}

void refuse_training_subjects(const Value& origin, const std::vector<double>& digests) {
  const auto trained = decoded<std::vector<double>>(origin["subjects"]);
  const std::set<double> distinct(trained.begin(), trained.end());
  // With few edges of few values, different subjects share their matrices by chance.
  if (distinct.size() < trained.size() * 9 / 10) return;
  const auto seen =
      std::ranges::count_if(digests, [&](double own) { return distinct.contains(own); });
  if (seen == 0) return;
  throw InputError(message("the model was fitted to the very matrices of ", seen,
                           " of these subjects, so its clusters cannot be tested on them; leave "
                           "them out, or give split in place of clusters"));
}

}  // namespace

Value origin_of(const Model& model, const Options& options, const Cohort& training) {
  const ConnectivityForm form = form_of(model.steps);
  return Record{{"connectivity", encode(form.connectivity)},
                {"shrinkage", form.shrinkage},
                {"reference", encode(options.reference)},
                {"from_fisher_z", form.from_fisher_z},
                {"subjects", encode(subject_digests(training, form.from_fisher_z))}};
}

Options options_for_run(const Value& request, const Session& session) {
  Options options = options_from(request["options"], session);
  const List origins = origins_in(request);
  if (origins.empty() || options.connectivity != Connectivity::given) return options;
  options.connectivity = decoded<Connectivity>(origins.front()["connectivity"]);
  if (options.connectivity == Connectivity::given) return options;
  options.shrinkage = decoded<double>(origins.front()["shrinkage"]);
  options.reference = decoded<Reference>(origins.front()["reference"]);
  return options;
}

Training training_for_run(const Value& request, const Options& options, const Session& session) {
  const List origins = origins_in(request);
  const bool from_fisher_z = !origins.empty() && decoded<bool>(origins.front()["from_fisher_z"]);
  Training training =
      read_training(request["data"], options, session,
                    from_fisher_z ? io::Transform::inverse_fisher_z : io::Transform::none);
  if (origins.empty()) return training;
  const std::vector<double> digests = subject_digests(training.cohort, false);
  for (const Value& origin : origins) refuse_training_subjects(origin, digests);
  return training;
}

}  // namespace spinnerfit::host
