#include <fmt/core.h>

#include <iostream>
#include <new>
#include <vector>

#include "cli/command.hpp"
#include "cli/flags.hpp"
#include "cli/process.hpp"
#include "read/bytes/mapped_file.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit::cli {
namespace {

void declare_common(CLI::App& app, CommonOptions& common) {
  Flags flags(app, "Options");
  flags.value("--seed", common.seed, "Seed of every random choice");
  flags.value("--threads", common.threads, "0 is every core; results do not depend on it");
  flags.toggle("--quiet", common.quiet, "Show no progress");
}

Exit fail(Exit status, std::string_view message) {
  std::cerr << "error: " << printable(message) << '\n';
  return status;
}

Exit fail_usage(const CLI::App& app, const CLI::ParseError& error) {
  if (error.get_exit_code() == 0) return static_cast<Exit>(app.exit(error));  // Help or version.
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  // A misspelt word is the likely cause of whatever else is wrong.
  const std::vector<std::string> unknown = app.remaining(true);
  const std::string fault = unknown.empty() ? error.what()
                                            : fmt::format("'{}' is not a known {}", unknown.front(),
                                                          chosen.empty() ? "command" : "option");
  const std::string name = chosen.empty() ? "" : chosen.front()->get_name() + ' ';
  return fail(Exit::bad_input, fmt::format("{}; see `spinnerfit {}--help`", fault, name));
}

Exit dispatch(int argc, char** argv) {
  CLI::App app("Sparse, low-rank regression of an outcome on connectivity matrices (SpINNEr).",
               "spinnerfit");
  app.set_version_flag("--version", "spinnerfit " SPINNERFIT_VERSION);
  app.require_subcommand(1);
  app.get_formatter()->column_width(32);
  app.footer("Exit status: 0 done, 2 bad input, 3 written but not converged, 1 any other failure.");
  std::map<const CLI::App*, std::unique_ptr<Command>> commands;
  for (const auto& [position, entry] : Registration::all()) {
    CLI::App* subcommand = app.add_subcommand(entry.name, entry.description);
    Command& command = *(commands[subcommand] = entry.make());
    command.declare(*subcommand);
    declare_common(*subcommand, command.common);
  }
  if (argc < 2) {
    std::cerr << app.help();
    return Exit::bad_input;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return fail_usage(app, error);
  }

  Command& command = *commands.at(app.get_subcommands().front());
  Console console(command.common.quiet);
  command.common.threads = usable_threads(command.common.threads, console);
  command.common.arguments.assign(argv, argv + argc);
  command.common.arguments.front() = "spinnerfit";
  const Exit status = command.run(console);
  return std::cout ? status : fail(Exit::failed, "cannot write to standard output");
}

Exit run_program(int argc, char** argv) {
  try {
    try {
      return dispatch(argc, argv);
    } catch (const InputError&) {
      // An input that changed is the likely cause of whatever else is wrong.
      io::require_unchanged_files();
      throw;
    }
  } catch (const InputError& error) {
    return fail(Exit::bad_input, with_flag_names(error.what()));
  } catch (const std::bad_alloc&) {
    return fail(Exit::failed, "out of memory");
  } catch (const std::exception& error) {
    return fail(Exit::failed, error.what());
  }
}

}  // namespace
}  // namespace spinnerfit::cli

int main(int argc, char** argv) {
  spinnerfit::cli::prepare_process();
  return static_cast<int>(spinnerfit::cli::run_program(argc, argv));
}
