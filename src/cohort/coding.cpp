#include "cohort/coding.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <locale>
#include <numeric>
#include <set>
#include <sstream>
#include <utility>

#include "cohort/message.hpp"

namespace spinnerfit::io {
namespace {

/// Longer runs of digits are IDs, which a double would round.
std::string loose_spelling(const std::string& label) {
  const auto number = label.size() > 15 && is_digits(label) ? std::nullopt : number_of(label);
  return number ? label_of(*number) : lowered(label);
}

/// A slip of the keyboard, or a code for a missing value, would pass for a level.
void warn_of_stray_levels(const PlainColumn& column, const Levels& levels, Names& warnings,
                          const CodingWords& words) {
  std::vector<std::size_t> counts(levels.names().size());
  for (const std::string& label : column.labels) ++counts[levels.find(label).value_or(0)];
  Names stray;
  for (std::size_t level = 0; level < counts.size(); ++level) {
    const std::string& name = levels.names()[level];
    if (counts[level] > 1 && !resembles_missing_code(name)) continue;
    stray.push_back(message(in_quotes(name), " (", counted(counts[level], "subject"), ")"));
  }
  if (stray.empty()) return;
  warnings.push_back(message("The covariate ", in_quotes(column.name), " has ", listed(stray),
                             " among its levels. Correct any that is misspelt, and ",
                             words.for_missing_codes, "."));
}

std::size_t default_positive_class(const PlainColumn& column, const Names& names, Names& warnings) {
  if (!column.order.empty()) return 1;
  const auto first = number_of(names[0]);
  const auto second = number_of(names[1]);
  const std::size_t positive = first && second && *first > *second ? 0 : 1;
  warn_of_sorted_classes(column.name, names[1 - positive], names[positive], warnings);
  return positive;
}

/// A model that has not stored its sites' shares counts them equally.
std::vector<double> shares_for_new_site(const CovariateCoding& coding, const Recipe& recipe) {
  if (!coding.shares.empty() || simplified(coding.column) != simplified(recipe.site_column) ||
      recipe.site_column.empty())
    return coding.shares;
  return std::vector(coding.levels.size(), 1.0 / static_cast<double>(coding.levels.size()));
}

}  // namespace

std::string label_of(double value) {
  const double size = std::abs(value);
  const bool plain = size == 0.0 || (size >= 1e-4 && size < 1e16);
  std::array<char, 32> text{};
  const auto written =
      std::to_chars(text.data(), text.data() + text.size(), value + 0.0,
                    plain ? std::chars_format::fixed : std::chars_format::scientific);
  return {text.data(), written.ptr};
}

std::optional<double> number_of(std::string_view label) {
  if (label.find_first_not_of("0123456789+-.eE") != std::string_view::npos) return std::nullopt;
  std::istringstream stream{std::string(label)};
  stream.imbue(std::locale::classic());
  double value = 0.0;
  return stream >> value && stream.eof() ? std::optional(value) : std::nullopt;
}

bool resembles_missing_code(std::string_view label) {
  const auto number = number_of(label);
  if (!number) {
    return label != "+" && is_one_of(simplified(label), {"", "unknown", "missing", "null"});
  }
  const double digits = std::log10(std::abs(*number) + 1);
  return (*number < 0 || *number > 99) && std::abs(digits - std::round(digits)) < 1e-12;
}

Levels::Levels(Names names) : names_(std::move(names)) {
  for (std::size_t i = 0; i < names_.size(); ++i) {
    exact_.emplace(names_[i], i);
    loose_.emplace(loose_spelling(names_[i]), i);
  }
}

Levels Levels::of(const PlainColumn& column, Names& warnings) {
  const auto key_of = [&](const std::string& label) {
    return column.match_case ? label : lowered(label);
  };
  std::map<std::string, std::set<std::string>, decltype(&natural_less)> spellings(natural_less);
  for (const std::string& label : column.labels) spellings[key_of(label)].insert(label);
  for (const auto& [key, spelled] : spellings) {
    if (spelled.size() == 1) continue;
    warnings.push_back(message("In column ", in_quotes(column.name), ", ",
                               listed({spelled.begin(), spelled.end()}),
                               " were taken as one label."));
  }
  Names names;
  for (const std::string& label : column.order) {
    const auto found = spellings.find(key_of(label));
    if (found == spellings.end() || !found->second.contains(label)) continue;
    names.push_back(label);
    spellings.erase(found);
  }
  for (const auto& [key, spelled] : spellings) names.push_back(*spelled.begin());
  return Levels(std::move(names));
}

std::optional<std::size_t> Levels::find(const std::string& label) const {
  if (const auto found = exact_.find(label); found != exact_.end()) return found->second;
  const auto found = loose_.find(loose_spelling(label));
  return found == loose_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<int> level_codes(const PlainColumn& column, Names& warnings) {
  const Levels levels = Levels::of(column, warnings);
  std::vector<int> codes;
  codes.reserve(column.labels.size());
  for (const std::string& label : column.labels) {
    codes.push_back(static_cast<int>(levels.find(label).value_or(0)));
  }
  return codes;
}

CovariateCoding learn_coding(const PlainColumn& column, Names& warnings, const CodingWords& words) {
  if (column.labels.empty()) return {column.name, {}};
  const Levels levels = Levels::of(column, warnings);
  const Names& names = levels.names();
  warn_of_stray_levels(column, levels, warnings, words);
  if (names.size() == 1) {
    throw InputError(message("the covariate ", in_quotes(column.name), " is constant: it is ",
                             in_quotes(names[0]), " for every subject"));
  }
  if (!column.declared && names.size() > 5 && 2 * names.size() > column.labels.size()) {
    throw InputError(message(
        "the covariate ", in_quotes(column.name), " is text with ", names.size(),
        " different values in ", counted(column.labels.size(), "subject"), " (", listed(names, 3),
        "). Make it plain numbers, or ", words.for_levels, " if each is a level"));
  }
  return {column.name, names};
}

UnseenLevel::UnseenLevel(const CovariateCoding& coding, const std::string& label,
                         std::size_t covariate_place, std::size_t subject_place)
    : InputError(message("the covariate ", in_quotes(coding.column), " has the level ",
                         in_quotes(label), ", which the model has not seen; it knows ",
                         listed(coding.levels, 20))),
      covariate(covariate_place),
      subject(subject_place) {}

Matrix code_covariates(const Recipe& recipe, const std::vector<PlainColumn>& columns) {
  const std::vector<CovariateCoding>& codings = recipe.covariates;
  if (codings.empty()) return {};
  const auto length = [&](std::size_t k) {
    return codings[k].levels.empty() ? columns.at(k).numbers.size() : columns.at(k).labels.size();
  };
  std::size_t width = 0;
  for (std::size_t k = 0; k < codings.size(); ++k) {
    if (length(k) != length(0)) throw InputError("the covariates differ in length");
    width += codings[k].levels.empty() ? 1 : codings[k].levels.size() - 1;
  }
  Matrix coded(length(0), width);
  for (std::size_t k = 0, next = 0; k < codings.size(); ++k) {
    if (codings[k].levels.empty()) {
      for (std::size_t i = 0; i < coded.rows(); ++i) coded(i, next) = columns[k].numbers[i];
      ++next;
      continue;
    }
    const Levels levels(codings[k].levels);
    const std::vector<double> shares = shares_for_new_site(codings[k], recipe);
    for (std::size_t i = 0; i < coded.rows(); ++i) {
      const auto level = levels.find(columns[k].labels[i]);
      if (!level && shares.empty()) throw UnseenLevel(codings[k], columns[k].labels[i], k, i);
      if (!level) std::copy(shares.begin() + 1, shares.end(), &coded(i, next));
      if (level > 0U) coded(i, next + *level - 1) = 1.0;
    }
    next += levels.names().size() - 1;
  }
  return coded;
}

void learn_site_shares(const Cohort& cohort, Recipe& recipe) {
  std::size_t first = 0;
  for (CovariateCoding& coding : recipe.covariates) {
    const std::size_t width = std::max<std::size_t>(coding.levels.size(), 2) - 1;
    std::vector<double> shares(coding.levels.size());
    std::set<std::pair<std::size_t, std::string>> pairs;
    for (std::size_t i = 0; i < cohort.sites.size() && !shares.empty(); ++i) {
      std::size_t level = width;
      while (level > 0 && cohort.covariates(i, first + level - 1) == 0.0) --level;
      pairs.emplace(level, cohort.sites[i]);
      shares[level] += cohort.case_weights.empty() ? 1.0 : cohort.case_weights[i];
    }
    first += width;
    const std::set<std::string> sites(cohort.sites.begin(), cohort.sites.end());
    if (pairs.empty() || pairs.size() != shares.size() || pairs.size() != sites.size()) continue;
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (const double share : shares) coding.shares.push_back(share / total);
  }
}

void warn_of_sorted_classes(const std::string& column, const std::string& negative,
                            const std::string& positive, Names& warnings) {
  if (is_one_of(lowered(negative + "/" + positive), {"0/1", "-1/1", "false/true", "no/yes"}))
    return;
  warnings.push_back(
      message("The positive class of ", in_quotes(column), " is ", in_quotes(positive),
              ", which sorts last; --positive-class can choose ", in_quotes(negative), "."));
}

TwoClasses code_classes(const PlainColumn& column, const std::string& positive, Names& warnings,
                        const CodingWords& words) {
  const Levels levels = Levels::of(column, warnings);
  const Names& names = levels.names();
  if (names.size() != 2) {
    throw InputError(message(words.two_classes, ", but ", in_quotes(column.name), " has ",
                             names.size(), ": ", listed(names),
                             names.size() > 2 ? "; for more, use the multinomial family" : ""));
  }
  const auto number = number_of(positive);
  const auto place = positive.empty() ? default_positive_class(column, names, warnings)
                                      : levels.find(number ? label_of(*number) : positive);
  if (!place) {
    throw InputError(message("--positive-class is ", in_quotes(positive), ", but the classes of ",
                             in_quotes(column.name), " are ", listed(names)));
  }
  TwoClasses classes{names[1 - *place], names[*place], {}};
  for (const std::string& label : column.labels) {
    classes.outcome.push_back(levels.find(label) == place ? 1.0 : 0.0);
  }
  return classes;
}

}  // namespace spinnerfit::io
