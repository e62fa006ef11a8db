#include "read/subjects/label_doubts.hpp"

#include <cmath>
#include <map>
#include <set>

namespace spinnerfit::io {

void warn_of_missing_labels(const Column& column, const Extents& rows, Names& warnings) {
  std::map<std::string, std::size_t> counts;
  for (const std::size_t row : rows) ++counts[column.label(row)];
  for (const auto& [label, count] : counts) {
    // Stata has .a to .z too. Among many numbers that count, 999 is only one more.
    const bool of_stata = label.size() == 2 && label[0] == '.' && is_letter(label[1]);
    const bool in_series = is_digits(label) && counts.size() > 20 && count < 3;
    if (!of_stata && (in_series || !resembles_missing_code(label))) continue;
    warnings.push_back(fmt::format(
        "Column {} has {} for {}, which counts as a label. Give --na-values={} if it stands for a "
        "missing value.",
        in_quotes(column.name()), in_quotes(label), counted(count, "subject"), label));
  }
}

void warn_of_numbered_levels(const PlainColumn& column, Names& warnings) {
  const std::set<double> values(column.numbers.begin(), column.numbers.end());
  const std::size_t count = values.size();
  const auto is_code = [](double value) { return value >= 0 && value == std::floor(value); };
  if (count < 3 || !std::ranges::all_of(values, is_code)) return;
  const std::string key = simplified(column.name);
  const bool named = std::ranges::any_of(std::array{"site", "cent", "scanner", "batch"},
                                         [&](const char* word) { return key.starts_with(word); });
  const bool few = count * std::max<std::size_t>(count, 12) <= 4 * column.numbers.size();
  if (!named && !(few && (*values.begin() <= 1 || *values.begin() >= 100))) return;
  warnings.push_back(fmt::format(
      "The covariate {} has only {} whole numbers, from {} to {}, and is fitted as one slope. If "
      "they are codes, as of sites, give --categorical {}.",
      in_quotes(column.name), count, *values.begin(), *values.rbegin(), column.name));
}

}  // namespace spinnerfit::io
