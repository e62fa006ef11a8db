#include <fmt/core.h>

#include <optional>

#include <algorithm>
#include <cmath>

#include "cli/cohort_options.hpp"
#include "cli/command.hpp"
#include "cli/flags.hpp"
#include "cli/training_subjects.hpp"
#include "cohort/refuse.hpp"
#include "families/family.hpp"
#include "read/bytes/mapped_file.hpp"
#include "read/cohort_reader.hpp"
#include "store/fit_tables.hpp"
#include "store/model_file.hpp"

namespace spinnerfit::cli {
namespace {

class PredictCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    Flags(app, "Model")
        .path("--model", model_path_, "DIR", "The folder that fit wrote, or its model.json")
        ->required();
    const auto add_times = [this](const std::vector<std::string>& texts) {
      for (const std::string& text : texts) times_.push_back(parse_real("--times", text));
    };
    app.add_option_function<std::vector<std::string>>(
           "--times", add_times, "For cox: also the chance of no event up to each")
        ->type_name("T,...")
        ->delimiter(',')
        ->group("Model");
    add_new_subject_options(app, subjects_);
    add_output_options(app, out_, "FILE");
    app.footer("With `--out -` the table goes to standard output.");
  }

  Exit run(Console& console) override {
    std::optional<io::SingleOutput> file;
    if (out_.path != "-" && out_.path != "/dev/stdout") file.emplace(out_.path, out_.force);
    io::SavedModel saved = io::read_model(model_path_);
    if (!times_.empty() && saved.model.hazards.empty())
      io::refuse("--times needs a model of --family cox");
    // A relative risk is the same in every stratum.
    if (times_.empty()) saved.recipe.strata_column.clear();
    const io::Dataset dataset =
        io::read_new_subjects(subjects_, saved.recipe, common.threads, console.progress());
    console.warn(dataset.warnings);
    console.warn(prediction_warnings(saved.model, dataset.cohort));

    const Matrix survival =
        times_.empty() ? Matrix() : predict_survival(saved.model, dataset.cohort, times_);
    if (std::ranges::any_of(survival.values(), [](double value) { return std::isnan(value); }))
      console.warn("Survival is NA at times beyond the follow-up of the training subjects.");
    const std::vector<double> predictions = predict(saved.model, dataset.cohort);
    io::require_unchanged_files();
    if (const auto warning = training_subjects_warning(model_path_, saved, dataset, predictions))
      console.warn(*warning);
    std::string table = io::prediction_table(dataset, predictions, times_, survival);
    if (!file) {
      table.pop_back();
      console.print(table);
      return Exit::done;
    }
    file->commit(table);
    const std::string what = rules_of(saved.model.family).outcome_kind() == OutcomeKind::classes
                                 ? "the probability of " + saved.recipe.positive_class
                             : saved.model.hazards.empty() ? "predictions"
                                                           : "relative risks";
    console.print(
        fmt::format("Wrote {} for {} subjects to {}", what, dataset.subjects.size(), out_.path));
    return Exit::done;
  }

 private:
  std::string model_path_;
  io::NewSubjectOptions subjects_;
  std::vector<double> times_;
  OutputOptions out_;
};

const Registration predict_registration(20, "predict", "Apply a fitted model to new subjects",
                                        make<PredictCommand>);

}  // namespace
}  // namespace spinnerfit::cli
