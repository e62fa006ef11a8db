#include "families/family.hpp"

namespace spinnerfit {

const FamilyRules& gaussian_family();
const FamilyRules& binomial_family();
const FamilyRules& poisson_family();
const FamilyRules& multinomial_family();
const FamilyRules& cox_family();

namespace {

/// A family without a row here does not compile. Null beyond the last.
const FamilyRules* find_family(Family family) {
  switch (family) {
    case Family::gaussian:
      return &gaussian_family();
    case Family::binomial:
      return &binomial_family();
    case Family::poisson:
      return &poisson_family();
    case Family::multinomial:
      return &multinomial_family();
    case Family::cox:
      return &cox_family();
  }
  return nullptr;
}

}  // namespace

const FamilyRules& rules_of(Family family) {
  const FamilyRules* rules = find_family(family);
  if (rules == nullptr) throw InputError("the family is none of those that exist");
  return *rules;
}

std::vector<std::string_view> family_names() {
  std::vector<std::string_view> names;
  while (const FamilyRules* rules = find_family(static_cast<Family>(names.size()))) {
    names.push_back(rules->name());
  }
  return names;
}

std::string class_in_words(const std::vector<std::string>& classes, std::ptrdiff_t which) {
  return which < std::ssize(classes) ? "'" + classes[which] + "'" : std::to_string(which);
}

}  // namespace spinnerfit
