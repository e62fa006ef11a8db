#include <utility>

#include "cli/command.hpp"
#include "cli/flags.hpp"
#include "cli/run_results.hpp"
#include "store/runs/shards.hpp"

namespace spinnerfit::cli {
namespace {

class MergeCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    app_ = &app;
    app.add_option("shards", paths_, "The --out folders of every shard")
        ->type_name("DIR")
        ->required();
    add_output_options(app, out_, "DIR");
  }

  Exit run(Console& console) override {
    warn_ignored(*app_, {"--seed"}, "the shards have their own", console);
    io::SavedTasks whole = io::join_shards(paths_);
    const io::OutputFolder folder = run_folder(out_.path, whole.run.command(), out_.force);
    whole.run.arguments = common.arguments;
    console.warn(whole.run.dataset.warnings);
    return write_run_results(std::move(whole), folder, out_.path, common, console);
  }

 private:
  const CLI::App* app_ = nullptr;
  std::vector<std::string> paths_;
  OutputOptions out_;
};

const Registration merge_registration(60, "merge", "Join the shards of evaluate, stability or test",
                                      make<MergeCommand>);

}  // namespace
}  // namespace spinnerfit::cli
