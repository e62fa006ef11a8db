#include "model/options/choices.hpp"

#include <algorithm>
#include <string_view>
#include <vector>

#include "cohort/message.hpp"
#include "families/family.hpp"
#include "model/methods/method.hpp"
#include "spinnerfit/errors.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {
namespace {

/// In the order of the enumeration's values.
struct ChoiceNames {
  std::string_view kind;
  std::vector<std::string_view> choices;
};

ChoiceNames names(Method /*tag*/) { return {"method", method_names()}; }
ChoiceNames names(Family /*tag*/) { return {"family", family_names()}; }
ChoiceNames names(Solver /*tag*/) { return {"solver", {"fast", "paper"}}; }
ChoiceNames names(Rule /*tag*/) { return {"rule", {"min", "one-se"}}; }
ChoiceNames names(Measure /*tag*/) { return {"measure", {"deviance", "auc"}}; }
ChoiceNames names(Connectivity /*tag*/) {
  return {"connectivity", {"given", "partial", "tangent"}};
}
ChoiceNames names(Reference /*tag*/) { return {"reference", {"log-euclidean", "geometric"}}; }
ChoiceNames names(Search /*tag*/) { return {"search", {"full", "quick"}}; }
ChoiceNames names(Status /*tag*/) { return {"status", {"converged", "not_converged"}}; }

template <typename Choice>
std::string_view look_up(Choice choice) {
  return names(choice).choices.at(static_cast<std::size_t>(choice));
}

}  // namespace

template <typename Choice>
std::string listed_choices() {
  std::string text;
  for (const std::string_view choice : names(Choice{}).choices) {
    text += message(text.empty() ? "" : ", ", choice);
  }
  return text;
}

template <typename Choice>
Choice from_name(std::string_view name) {
  const auto [kind, choices] = names(Choice{});
  const auto found = std::find(choices.begin(), choices.end(), name);
  if (found != choices.end()) return static_cast<Choice>(found - choices.begin());
  throw InputError(
      message("unknown ", kind, " '", name, "'; the choices are ", listed_choices<Choice>()));
}

std::string_view name_of(Status status) { return look_up(status); }

std::string_view name_of(Method method) { return look_up(method); }
template Method from_name<Method>(std::string_view);
template std::string listed_choices<Method>();

std::string_view name_of(Family family) { return look_up(family); }
template Family from_name<Family>(std::string_view);
template std::string listed_choices<Family>();

std::string_view name_of(Solver solver) { return look_up(solver); }
template Solver from_name<Solver>(std::string_view);
template std::string listed_choices<Solver>();

std::string_view name_of(Rule rule) { return look_up(rule); }
template Rule from_name<Rule>(std::string_view);
template std::string listed_choices<Rule>();

std::string_view name_of(Measure measure) { return look_up(measure); }
template Measure from_name<Measure>(std::string_view);
template std::string listed_choices<Measure>();

std::string_view name_of(Connectivity connectivity) { return look_up(connectivity); }
template Connectivity from_name<Connectivity>(std::string_view);
template std::string listed_choices<Connectivity>();

std::string_view name_of(Reference reference) { return look_up(reference); }
template Reference from_name<Reference>(std::string_view);
template std::string listed_choices<Reference>();

std::string_view name_of(Search search) { return look_up(search); }
template Search from_name<Search>(std::string_view);
template std::string listed_choices<Search>();

}  // namespace spinnerfit
