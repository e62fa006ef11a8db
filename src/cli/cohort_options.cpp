#include "cli/cohort_options.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "cli/flags.hpp"
#include "cohort/names.hpp"
#include "cohort/refuse.hpp"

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
      app.add_option("--subjects", options.paths,
                     "Table of subjects: CSV, TSV, XLSX, SPSS or Stata; several are joined")
          ->type_name("TABLE")
          ->group(subjects_group);
  app.add_option("--sheet", options.sheet, "Worksheet of an XLSX table")->group(subjects_group);
  add_column(app, "--id-column", options.id_column, "Subjects' IDs; found by itself if clear");
  app.add_option("--where", options.where, "Keeps the rows that meet it; also !=, <, <=, >, >=")
      ->type_name("COLUMN=VALUE")
      ->group(subjects_group);
  add_list(app, "--na-values", options.na_values, "More codes for a missing value, such as -9999");
  add_enumerated<io::DecimalMark>(app, "--decimal", options.decimal_mark, {"point", "comma"},
                                  "The table's decimal mark, where 1,234 or 1.234 is unclear")
      ->group(subjects_group);
  return table;
}

void add_format_options(CLI::App& app, io::MatrixOptions& options) {
  app.add_option("--variable", options.variable,
                 "Array, worksheet or measure to take from a file that has several")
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
  Flags(app, matrices_group)
      .value("--slice", options.slice, "Frequency band or condition to take, from 1");
  Flags(app, matrices_group)
      .path("--ids", options.ids, "FILE",
            "IDs of a stack's matrices, or of files named by position");
  app.add_option("--encoding", options.encoding, "Code page of text that is not Unicode")
      ->type_name("NAME")
      ->group(matrices_group);
}

/// `Options` is a cohort's or a further set's.
template <typename Options>
void add_preparation_options(CLI::App& app, Options& options) {
  add_enumerated<Shape>(app, "--shape", options.shape, {"symmetric", "general"},
                        "general: directed or rectangular matrices, whose diagonal is data");
  app.add_flag("--symmetrize", options.symmetrize, "Average each matrix with its transpose")
      ->group(matrices_group);
  add_enumerated<io::Transform>(app, "--transform", options.transform,
                                {"none", "fisher-z", "log1p", "inverse-fisher-z"},
                                "Applied to every edge");
  add_missing_option(app, options.missing);
  app.add_option("--regions", options.regions, "Names, coordinates and networks of the regions")
      ->type_name("TABLE")
      ->group(matrices_group);
}

/// `Options` is the new subjects' or a further set's.
template <typename Options>
void add_alignment_options(CLI::App& app, Options& options) {
  add_missing_option(app, options.missing);
  app.add_option("--regions", options.regions, "Names of the regions of unlabelled matrices")
      ->type_name("TABLE")
      ->group(matrices_group);
}

/// The two sides of NAME=VALUE. A name may become part of a file's name.
std::pair<std::string, std::string> split_set_argument(const std::string& flag,
                                                       const std::string& text) {
  const std::size_t mark = text.find('=');
  const std::string name = text.substr(0, mark);
  const auto is_plain = [](char c) {
    return io::is_letter(c) || io::is_digit(c) || c == '-' || c == '_';
  };
  if (mark == std::string::npos || name.empty() || mark + 1 == text.size() ||
      !std::all_of(name.begin(), name.end(), is_plain)) {
    io::refuse("{} needs a name of letters, digits, - and _, then = and {}, but got {}", flag,
               flag == "--also" ? "a path" : "options", io::in_quotes(text));
  }
  return {name, text.substr(mark + 1)};
}

void parse_set_options(const std::string& text, io::MatrixSetOptions& set, bool training) {
  CLI::App app;
  app.set_help_flag();
  add_format_options(app, set.matrices);
  if (training) {
    add_preparation_options(app, set);
  } else {
    add_alignment_options(app, set);
  }
  try {
    app.parse(text);
  } catch (const CLI::ParseError& error) {
    io::refuse("--also-options of {}: {}", io::in_quotes(set.name), error.what());
  }
}

/// The options' callbacks run in the order of their declaration, whatever the user's order.
void add_set_options(CLI::App& app, std::vector<io::MatrixSetOptions>& sets, bool training) {
  const auto named = [&sets](const std::string& name) {
    return std::find_if(sets.begin(), sets.end(),
                        [&](const io::MatrixSetOptions& set) { return set.name == name; });
  };
  const auto add_paths = [&sets, named](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      const auto [name, path] = split_set_argument("--also", text);
      if (named(name) != sets.end()) io::refuse("--also names {} twice", io::in_quotes(name));
      sets.push_back({name});
      sets.back().matrices.paths = {path};
    }
  };
  const auto add_options = [&sets, named, training](const std::vector<std::string>& texts) {
    std::map<std::string, std::string> joined;
    for (const std::string& text : texts) {
      const auto [name, options] = split_set_argument("--also-options", text);
      joined[name] += " " + options;
    }
    for (const auto& [name, options] : joined) {
      if (named(name) == sets.end())
        io::refuse("--also-options names {}, but no --also does", io::in_quotes(name));
      parse_set_options(options, *named(name), training);
    }
  };
  app.add_option_function<std::vector<std::string>>(
         "--also", add_paths, "Other matrices of the same subjects: an atlas, modality or task")
      ->type_name("NAME=PATH")
      ->group(matrices_group);
  app.add_option_function<std::vector<std::string>>(
         "--also-options", add_options, "How to read them, as in dti=\"--transform log1p\"")
      ->type_name("NAME=OPTIONS")
      ->group(matrices_group);
}

}  // namespace

void add_matrix_options(CLI::App& app, io::MatrixOptions& options) {
  app.add_option("--matrices", options.paths, "A stack in one file, or one file a subject")
      ->type_name("FILE|FOLDER|GLOB")
      ->required()
      ->group(matrices_group);
  add_format_options(app, options);
}

void add_new_subject_options(CLI::App& app, io::NewSubjectOptions& options) {
  add_matrix_options(app, options.matrices);
  add_alignment_options(app, options);
  add_set_options(app, options.also, false);
  add_table_options(app, options.subjects);
}

void add_unlabelled_cohort_options(CLI::App& app, io::CohortOptions& options) {
  add_matrix_options(app, options.matrices);
  add_preparation_options(app, options);
}

void add_cohort_options(CLI::App& app, io::CohortOptions& options, Outcome outcome) {
  const bool required = outcome == Outcome::required;
  add_unlabelled_cohort_options(app, options);
  add_set_options(app, options.also, true);
  add_table_options(app, options.subjects)->required(required);
  add_column(app, "--outcome", options.outcome, "What to predict")->required(required);
  app.add_option("--positive-class", options.positive_class,
                 "Binomial label that is coded 1, by default the last; or that of an --event")
      ->type_name("LABEL")
      ->group(subjects_group);
  add_column(app, "--event", options.event, "For cox: whether the time in --outcome is an event's");
  add_column(app, "--strata", options.strata, "For cox: each label has its own baseline hazard");
  add_list(app, "--covariates", options.covariates, "Unpenalised columns; text is dummy-coded");
  add_list(app, "--categorical", options.categorical, "Covariates whose numbers are codes");
  add_column(app, "--case-weights", options.case_weights, "Multiplies each subject's loss");
  add_column(app, "--offset", options.offset, "A known term of the linear predictor");
  add_column(app, "--groups", options.groups, "Subjects with one label stay in one fold");
  add_column(app, "--fold-column", options.fold_column, "Folds to use in place of random ones");
  add_column(app, "--harmonize", options.sites, "Sites or scanners, whose effects ComBat removes");
}

void add_blocks_option(CLI::App& app, io::CohortOptions& options) {
  add_column(app, "--blocks", options.blocks, "Subjects are permuted only within one label");
}

}  // namespace spinnerfit::cli
