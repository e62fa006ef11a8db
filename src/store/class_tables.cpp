#include "store/class_tables.hpp"

#include <sstream>

#include "cohort/outcome_coding.hpp"

namespace spinnerfit::io {

std::vector<OutputFile> files_by_class(
    const Dataset& dataset, const std::function<MatrixFiles(std::size_t which)>& files_of) {
  const Names& classes = dataset.classes();
  const Names folders = class_file_names(classes);
  std::vector<OutputFile> tables;
  std::vector<OutputFile> matrices;
  for (std::size_t which = 0; which < std::max<std::size_t>(classes.size(), 1); ++which) {
    MatrixFiles own = files_of(which);
    for (auto& [name, text] : own.matrices)
      matrices.push_back(
          {classes.empty() ? name : "classes/" + folders[which] + '/' + name, std::move(text)});
    if (classes.empty()) tables = std::move(own.tables);
    for (std::size_t k = 0; !classes.empty() && k < own.tables.size(); ++k) {
      const auto& [name, text] = own.tables[k];
      std::istringstream lines(text);
      std::string line;
      std::getline(lines, line);
      if (which == 0) tables.push_back({name, "class\t" + line + '\n'});
      auto& [same_name, joined] = tables.at(k);
      const std::string label = tsv_cell(classes[which]) + '\t';
      while (std::getline(lines, line)) joined.append(label).append(line).push_back('\n');
    }
  }
  std::ranges::move(matrices, std::back_inserter(tables));
  return tables;
}

TsvWriter& OutcomeColumns::add_observed_headings(TsvWriter& table) const {
  return table.add("observed").add_if(!dataset_.cohort.events.empty(), "event");
}

TsvWriter& OutcomeColumns::add_observed(TsvWriter& table, std::size_t subject) const {
  const Cohort& cohort = dataset_.cohort;
  if (!dataset_.classes().empty())
    return table.add(dataset_.classes().at(static_cast<std::size_t>(cohort.outcome[subject])));
  table.add(cohort.outcome[subject]);
  return cohort.events.empty() ? table : table.add(cohort.events[subject]);
}

TsvWriter& OutcomeColumns::add_prediction(TsvWriter& table, std::span<const double> values,
                                          std::size_t subject) const {
  const Names& classes = dataset_.classes();
  if (classes.empty()) return table.add(values[subject]);
  const std::size_t subjects = dataset_.subjects.size();
  std::size_t best = 0;
  for (std::size_t which = 1; which < classes.size(); ++which) {
    if (values[which * subjects + subject] > values[best * subjects + subject] + 1e-12)
      best = which;
  }
  return table.add(classes[best]);
}

TsvWriter& OutcomeColumns::add_class_headings(TsvWriter& table, std::string_view prefix) const {
  for (const std::string& name : dataset_.classes()) table.add(std::string(prefix) + '_' + name);
  return table;
}

TsvWriter& OutcomeColumns::add_probabilities(TsvWriter& table, std::span<const double> values,
                                             std::size_t subject) const {
  for (std::size_t which = 0; which < dataset_.classes().size(); ++which)
    table.add(values[which * dataset_.subjects.size() + subject]);
  return table;
}

}  // namespace spinnerfit::io
