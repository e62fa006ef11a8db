#include "cli/cohort_options.hpp"

#include <algorithm>
#include <string>
#include <vector>

namespace spinnerfit::cli {
namespace {

constexpr const char* matrices_group = "Matrices";
constexpr const char* subjects_group = "Subjects";

/// An option whose choices are named in the order of an enumeration's values.
template <typename Enum, typename Target>
CLI::Option* add_enumerated(CLI::App& app, const std::string& flag, Target& target,
                            const std::vector<std::string>& names, const std::string& help) {
  const auto assign = [&target, names](const std::string& name) {
    target = static_cast<Enum>(std::find(names.begin(), names.end(), name) - names.begin());
  };
  return app.add_option_function<std::string>(flag, assign, help)
      ->check(CLI::IsMember(names))
      ->group(matrices_group);
}

template <typename Target>
void add_missing_option(CLI::App& app, Target& target) {
  add_enumerated<io::MissingPolicy>(app, "--missing", target,
                                    {"error", "mean", "drop-subjects", "drop-regions"},
                                    "What to do about missing edges");
}

CLI::Option* add_column(CLI::App& app, const std::string& flag, std::string& target,
                        const std::string& help) {
  return app.add_option(flag, target, help)->type_name("COLUMN")->group(subjects_group);
}

void add_list(CLI::App& app, const std::string& flag, std::vector<std::string>& target,
              const std::string& help) {
  app.add_option(flag, target, help)->delimiter(',')->type_name("A,B")->group(subjects_group);
}

CLI::Option* add_table_options(CLI::App& app, io::SubjectOptions& options) {
  CLI::Option* table =
      app.add_option("--subjects", options.path, "Table of subjects: CSV, TSV or XLSX")
          ->type_name("TABLE")
          ->group(subjects_group);
  app.add_option("--sheet", options.sheet, "Worksheet of an XLSX table")->group(subjects_group);
  add_column(app, "--id-column", options.id_column, "Subjects' IDs; found by itself if clear");
  add_list(app, "--na-values", options.na_values, "More codes for a missing value, such as -9999");
  add_enumerated<io::DecimalMark>(app, "--decimal", options.decimal_mark, {"point", "comma"},
                                  "The table's decimal mark, where 1,234 or 1.234 is unclear")
      ->group(subjects_group);
  return table;
}

}  // namespace

void add_matrix_options(CLI::App& app, io::MatrixOptions& options) {
  app.add_option("--matrices", options.paths, "A stack in one file, or one file a subject")
      ->type_name("FILE|FOLDER|GLOB")
      ->required()
      ->group(matrices_group);
  app.add_option("--variable", options.variable, "Array to take from a MAT or .npz file")
      ->group(matrices_group);
  CLI::Option* order = add_enumerated<io::EdgeOrder>(
      app, "--edge-order", options.edge_order,
      {"lower", "upper", "lower-diagonal", "upper-diagonal", "full"},
      "Order of a matrix stored as one row: lower is 01, 02, 12, 03; upper is 01, 02, 03, 12");
  add_enumerated<io::SubjectAxis>(app, "--subject-axis", options.subject_axis, {"first", "last"},
                                  "Axis of a stack that counts subjects, where that is unclear");
  CLI::Option* edge_list =
      app.add_flag("--edge-list", options.edge_list, "Files are lines of: region region weight")
          ->excludes(order)
          ->group(matrices_group);
  add_enumerated<io::TimeAxis>(app, "--time-series", options.time_series, {"rows", "columns"},
                               "Correlate time series whose time points are rows or columns")
      ->excludes(order)
      ->excludes(edge_list);
  app.add_flag("--average-runs", options.average_runs, "Average each subject's several matrices")
      ->group(matrices_group);
}

void add_new_subject_options(CLI::App& app, io::NewSubjectOptions& options) {
  add_matrix_options(app, options.matrices);
  add_missing_option(app, options.missing);
  app.add_option("--regions", options.regions, "Names of the regions of unlabelled matrices")
      ->type_name("TABLE")
      ->group(matrices_group);
  add_table_options(app, options.subjects);
}

void add_unlabelled_cohort_options(CLI::App& app, io::CohortOptions& options) {
  add_matrix_options(app, options.matrices);
  add_enumerated<Shape>(app, "--shape", options.shape, {"symmetric", "general"},
                        "general: directed or rectangular matrices, whose diagonal is data");
  app.add_flag("--symmetrize", options.symmetrize, "Average each matrix with its transpose")
      ->group(matrices_group);
  add_enumerated<io::Transform>(app, "--transform", options.transform,
                                {"none", "fisher-z", "log1p"}, "Applied to every edge");
  add_missing_option(app, options.missing);
  app.add_option("--regions", options.regions, "Names, coordinates and networks of the regions")
      ->type_name("TABLE")
      ->group(matrices_group);
}

void add_cohort_options(CLI::App& app, io::CohortOptions& options, Outcome outcome) {
  const bool required = outcome == Outcome::required;
  add_unlabelled_cohort_options(app, options);
  add_table_options(app, options.subjects)->required(required);
  add_column(app, "--outcome", options.outcome, "What to predict")->required(required);
  app.add_option("--positive-class", options.positive_class,
                 "Binomial label that is coded 1; by default the one that sorts last")
      ->type_name("LABEL")
      ->group(subjects_group);
  add_list(app, "--covariates", options.covariates, "Unpenalised columns; text is dummy-coded");
  add_list(app, "--categorical", options.categorical, "Covariates whose numbers are codes");
  add_column(app, "--case-weights", options.case_weights, "Multiplies each subject's loss");
  add_column(app, "--offset", options.offset, "A known term of the linear predictor");
  add_column(app, "--groups", options.groups, "Subjects with one label stay in one fold");
  add_column(app, "--fold-column", options.fold_column, "Folds to use in place of random ones");
}

}  // namespace spinnerfit::cli
