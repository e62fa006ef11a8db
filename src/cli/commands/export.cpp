// spinnerfit export: the cohort as it was read, in plain files.
#include <fmt/core.h>

#include "cli/cohort_options.hpp"
#include "cli/command.hpp"
#include "cli/flags.hpp"
#include "read/bytes/mapped_file.hpp"
#include "read/cohort_reader.hpp"
#include "store/cohort_files.hpp"

namespace spinnerfit::cli {
namespace {

class ExportCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    add_cohort_options(app, options_, Outcome::optional);
    add_blocks_option(app, options_);
    Flags(app, "Subjects").value("--family", family_, "How to read the outcome");
    add_output_options(app, out_, "DIR");
  }

  Exit run(Console& console) override {
    const io::OutputFolder folder(out_.path, "export", out_.force,
                                  {"matrices.npy", "subjects.tsv", "regions.tsv", "columns.tsv"});
    options_.whole_table = true;
    const io::Dataset dataset =
        io::read_dataset(options_, family_, common.threads, console.progress());
    console.warn(dataset.warnings);
    std::vector<io::OutputFile> files = io::cohort_files(dataset);
    io::require_unchanged_files();
    folder.commit(std::move(files));
    console.print(fmt::format("Wrote {} with {} to {}",
                              io::counted(dataset.cohort.size(), "subject"),
                              io::counted(dataset.regions.size(), "region"), out_.path));
    return Exit::done;
  }

 private:
  io::CohortOptions options_;
  Family family_ = Family::gaussian;
  OutputOptions out_;
};

const Registration export_registration(35, "export",
                                       "Write a cohort as one array and two tables, joined by ID",
                                       make<ExportCommand>);

}  // namespace
}  // namespace spinnerfit::cli
