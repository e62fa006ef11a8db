#include "model/methods/method.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit {

extern const MethodRules spinner_method;
extern const MethodRules adaptive_method;
extern const MethodRules lasso_method;
extern const MethodRules nuclear_method;
extern const MethodRules ridge_method;
extern const MethodRules elastic_net_method;
extern const MethodRules cpm_method;
extern const MethodRules stack_method;

namespace {

/// A method without a row here does not compile. Null beyond the last.
const MethodRules* find_method(Method method) {
  switch (method) {
    case Method::spinner:
      return &spinner_method;
    case Method::adaptive:
      return &adaptive_method;
    case Method::lasso:
      return &lasso_method;
    case Method::nuclear:
      return &nuclear_method;
    case Method::ridge:
      return &ridge_method;
    case Method::elastic_net:
      return &elastic_net_method;
    case Method::cpm:
      return &cpm_method;
    case Method::stack:
      return &stack_method;
  }
  return nullptr;
}

}  // namespace

const MethodRules& rules_of(Method method) {
  const MethodRules* rules = find_method(method);
  if (rules == nullptr) throw InputError("the method is none of those that exist");
  return *rules;
}

std::vector<std::string_view> method_names() {
  std::vector<std::string_view> names;
  while (const MethodRules* rules = find_method(static_cast<Method>(names.size()))) {
    names.push_back(rules->name);
  }
  return names;
}

bool has_ridge_penalty(const Options& options) {
  return rules_of(options.method).ridge || options.background;
}

bool leaves_tuning(const Options& options) {
  const MethodRules& method = rules_of(options.method);
  return method.reweight != nullptr || method.members != nullptr ||
         (method.nuclear && !options.lambda_nuclear) || (method.l1 && !options.lambda_l1) ||
         (has_ridge_penalty(options) && !options.lambda_ridge) || options.cpm_threshold.size() > 1;
}

bool cross_validates(const Options& options) {
  return leaves_tuning(options) || !rules_of(options.method).has_penalty();
}

}  // namespace spinnerfit
