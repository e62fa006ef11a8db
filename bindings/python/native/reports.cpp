#include "reports.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "cohort/edge_rows.hpp"
#include "host/options.hpp"
#include "host/results.hpp"
#include "report/report.hpp"
#include "report/run_reports.hpp"

namespace spinnerfit::python {
namespace {

std::vector<io::Region> regions_from(const host::Value& table) {
  const auto networks = host::decoded<io::Names>(table["network"]);
  const auto axis = [&](const char* name) { return host::numbers_from(table[name], name); };
  const std::array axes{axis("x"), axis("y"), axis("z")};
  std::vector<io::Region> regions;
  for (const std::string& name : host::decoded<io::Names>(table["name"])) {
    const std::size_t i = regions.size();
    io::Region& region = regions.emplace_back();
    region.name = name;
    if (!networks.empty()) region.network = networks.at(i);
    if (axes[0].empty()) continue;
    const std::array position{axes[0].at(i), axes[1].at(i), axes[2].at(i)};
    if (std::isfinite(position[0] + position[1] + position[2])) region.position = position;
  }
  return regions;
}

io::Dataset labelled(Cohort cohort, const io::Recipe& recipe, const host::Value& labels) {
  io::Dataset dataset;
  dataset.cohort = std::move(cohort);
  dataset.recipe = recipe;
  dataset.negative_class = recipe.negative_class;
  dataset.positive_class = recipe.positive_class;
  dataset.outcome_name = host::text_from(labels["outcome"], "outcome");
  dataset.subjects = host::decoded<io::Names>(labels["subjects"]);
  while (dataset.subjects.size() < dataset.cohort.size())
    dataset.subjects.push_back(std::to_string(dataset.subjects.size()));
  dataset.regions = regions_from(labels["regions"]);
  if (dataset.regions.empty()) {
    for (const io::Axis* axis : {&recipe.rows, &recipe.columns}) {
      for (const std::string& name : axis->names) dataset.regions.push_back({name, "", {}});
    }
  }
  const Layout& layout = dataset.cohort.layout;
  const std::size_t needed = layout.rows() + (layout.is_symmetric() ? 0 : layout.cols());
  if (dataset.regions.size() != needed) {
    throw InputError(
        message("regions has ", dataset.regions.size(), " rows, but the matrices need ", needed));
  }
  dataset.columns.assign(dataset.regions.begin() + static_cast<std::ptrdiff_t>(layout.rows()),
                         dataset.regions.end());
  dataset.regions.resize(layout.rows());
  return dataset;
}

host::Value by_path(std::vector<report::Document> documents) {
  host::Record files;
  for (report::Document& each : documents) files.push_back({each.path, std::move(each.content)});
  return files;
}

}  // namespace

host::Value report_fit(const host::Value& request, const host::Session& session) {
  const host::Value& record = request["fit"];
  const io::Dataset dataset =
      labelled(host::decoded<Cohort>(record["cohort"]),
               host::decoded<io::Recipe>(request["recipe"]), request["labels"]);
  Fit fit = host::described_fit(record);
  fit.model = host::decoded<Model>(request["model"]);
  fit.model.layout = dataset.cohort.layout;
  return by_path(report::fit_report(dataset, host::options_from(request["options"], session), fit,
                                    find_clusters(fit)));
}

host::Reporting run_reporting(host::Value labels) {
  return [labels = std::move(labels)](const host::Training& training, const host::Plan& plan,
                                      const host::Summary& summary) {
    const io::Dataset dataset =
        labelled(host::without_measurements(training.cohort), training.recipe, labels);
    const report::StoredCohort stored{dataset, EdgeRows(dataset.cohort).has_missing()};
    if (const auto* evaluation = std::get_if<Evaluation>(&summary))
      return by_path(report::run_report(stored, std::get<EvaluationOptions>(plan), *evaluation));
    if (const auto* stability = std::get_if<Stability>(&summary))
      return by_path(report::run_report(stored, std::get<StabilityOptions>(plan), *stability));
    return by_path(
        report::run_report(stored, std::get<TestOptions>(plan), std::get<SubnetworkTest>(summary)));
  };
}

}  // namespace spinnerfit::python
