// Ridge on every form of the matrices, and one structured fit.
#include <algorithm>
#include <cmath>
#include "model/methods/method.hpp"
#include "model/predict/predict.hpp"
#include "model/tuning/grid.hpp"
#include "model/tuning/leave_out_ridge.hpp"
#include "model/tuning/tuned_fit.hpp"
#include "prepare/connectivity.hpp"
#include "prepare/covariance.hpp"

namespace spinnerfit {
namespace {

/// No one form predicts best on every cohort, and light and heavy shrinkage see different things.
std::vector<ConnectivityForm> stack_forms(const Sample& sample, const Options& options,
                                          Workers& workers) {
  const Sample training = sample.with_positive_weight();
  const bool plain = !covariance_fault(training, false, workers);
  if (!plain && covariance_fault(training, true, workers)) return {{Connectivity::given}};
  const auto shrinkage = [&](Connectivity connectivity) {
    return options.shrinkage.value_or(default_shrinkage(sample.layout(), connectivity));
  };
  const double usual = shrinkage(Connectivity::tangent);
  const double light = std::max(0.02, std::round(100.0 * usual / (6.0 - 5.0 * usual)) / 100.0);
  std::vector<ConnectivityForm> forms{
      {Connectivity::tangent, usual, {}, !plain},
      {Connectivity::given},
      {Connectivity::partial, shrinkage(Connectivity::partial), {}, !plain}};
  if (!options.shrinkage) forms.push_back({Connectivity::tangent, light, {}, !plain});
  if (options.connectivity == Connectivity::tangent) forms[0].reference = options.reference;
  // The structured member takes the first.
  if (options.connectivity == Connectivity::partial) std::swap(forms[0], forms[2]);
  return forms;
}

Prepared in_form(const Sample& sample, const ConnectivityForm& form, Options options,
                 Workers& workers) {
  options.connectivity = Connectivity::given;
  if (form.connectivity == Connectivity::given) return prepare(sample, options, workers);
  LearntStep step = learn_connectivity(sample.with_positive_weight(), form, workers);
  Prepared prepared = prepare(apply_steps({&step, 1}, sample, workers), options, workers);
  prepared.steps.insert(prepared.steps.begin(), std::move(step));
  return prepared;
}

Member ridge_member(const Prepared& prepared, const ConnectivityForm& form, Options options,
                    Workers& workers) {
  // The entries of a tangent or partial matrix share a scale, and the quiet ones are mostly noise.
  if (form.connectivity != Connectivity::given) options.standardize = false;
  LeaveOutRidge ridge = leave_out_ridge(prepared.sample, options, workers);
  Member member{{"", form.connectivity, form.shrinkage, Method::ridge, {0.0, 0.0, ridge.penalty}},
                {},
                matrix_signal(ridge.coefficients, ridge.edge_means, prepared.sample),
                std::move(ridge.held_out)};
  member.fit.model = {prepared.sample.layout(),
                      options.family,
                      std::move(ridge.coefficients),
                      std::move(ridge.edge_means),
                      0.0,
                      {},
                      prepared.steps};
  if (form.connectivity != Connectivity::tangent) member.prior_share = 0.5;
  return member;
}

std::vector<Member> stack_members(const Sample& sample, const Options& options, Workers& workers) {
  workers.begin_stage("preparing", 0.05, 1.0);
  const std::vector<ConnectivityForm> forms = stack_forms(sample, options, workers);
  // This refuses a form that was asked for and cannot be had, with the reason.
  if (forms.size() == 1 && options.connectivity != Connectivity::given)
    prepare(sample, options, workers);
  std::vector<Member> members(forms.size() + 1);
  workers.begin_stage("fitting ridge", 0.3, static_cast<double>(forms.size()));
  const bool reports_progress = !workers.in_task();
  // One form is in memory at a time, and the last is the structured member's.
  for (std::size_t k = forms.size(); k-- > 0;) {
    const Prepared prepared = in_form(sample, forms[k], options, workers);
    members[k + 1] = ridge_member(prepared, forms[k], options, workers);
    if (reports_progress) workers.advance();
    if (k > 0) continue;
    Options structured = options;
    structured.method = Method::adaptive;
    structured.connectivity = forms[k].connectivity;
    structured.background = true;
    structured.search = Search::quick;
    // Without its structured part it would only repeat a ridge member.
    members[k] = tuned_fit(prepared, structured, workers, Proof::any_gain);
    if (members[k].fit.gain->within_noise) {
      members[k].prior_share = 0.25;
      members[k].optimism = 0.5;
    }
    // A stack does well without a structured part, so that calls for no warning.
    if (members[k].fit.n_edges == 0 && members[k].fit.status == Status::converged)
      members[k].fit.warnings.clear();
  }
  return members;
}

}  // namespace

extern const MethodRules stack_method{
    .name = "stack",
    .title = "Stack",
    .estimator =
        "was a stack of ridge regressions on several forms of the matrices and of adaptive SpINNEr "
        "(Brzyski et al., 2020) with a diffuse background, weighted by their held-out predictions",
    .nuclear = true,
    .l1 = true,
    .ridge = true,
    .takes_background = true,
    .candidates = [](Axes& axes) { return structured_grid(axes.nuclear(), axes.l1()); },
    .members = stack_members,
};

}  // namespace spinnerfit
