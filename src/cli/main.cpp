#include <iostream>
#include <new>
#include <vector>

#include "cli/command.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit::cli {
namespace {

void declare_common(CLI::App& app, CommonOptions& common) {
  app.add_option("--seed", common.seed, "Seed of every random choice");
  app.add_option("--threads", common.threads, "Threads to use; 0 is every core");
  app.add_flag("--quiet", common.quiet, "Show no progress");
}

Exit fail(Exit status, std::string_view message) {
  std::cerr << "error: " << printable(message) << '\n';
  return status;
}

Exit dispatch(int argc, char** argv) {
  CLI::App app("Sparse, low-rank regression of an outcome on connectivity matrices (SpINNEr).",
               "spinnerfit");
  app.set_version_flag("--version", "spinnerfit " SPINNERFIT_VERSION);
  app.require_subcommand(1);
  std::map<const CLI::App*, std::unique_ptr<Command>> commands;
  for (const auto& [position, entry] : Registration::all()) {
    CLI::App* subcommand = app.add_subcommand(entry.name, entry.description);
    Command& command = *(commands[subcommand] = entry.make());
    command.declare(*subcommand);
    declare_common(*subcommand, command.common);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? Exit::done : Exit::bad_input;
  }
  Command& command = *commands.at(app.get_subcommands().front());
  Console console(command.common.quiet);
  return command.run(console);
}

Exit run_program(int argc, char** argv) {
  try {
    return dispatch(argc, argv);
  } catch (const InputError& error) {
    return fail(Exit::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(Exit::failed, "out of memory");
  } catch (const std::exception& error) {
    return fail(Exit::failed, error.what());
  }
}

}  // namespace
}  // namespace spinnerfit::cli

int main(int argc, char** argv) {
  return static_cast<int>(spinnerfit::cli::run_program(argc, argv));
}
