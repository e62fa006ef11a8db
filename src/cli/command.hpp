// What a command is. Each has one file, which defines a class and registers it:
//
//     class CountCommand : public Command {
//       void declare(CLI::App& app) override { app.add_option("--matrices", matrices_); }
//       Exit run(Console& console) override { ... }
//     };
//     const Registration count_registration(90, "count", "Count subjects", make<CountCommand>);
#pragma once

#include <CLI/CLI.hpp>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "cli/console.hpp"

namespace spinnerfit::cli {

enum class Exit { done = 0, failed = 1, bad_input = 2, not_converged = 3 };

/// The options that every command takes.
struct CommonOptions {
  std::uint64_t seed = 1;
  /// 0 is every core.
  int threads = 0;
  bool quiet = false;
  /// The whole command line, for the record.
  std::vector<std::string> arguments;
};

class Command {
 public:
  virtual ~Command() = default;
  /// Binds the command's own options to its members.
  virtual void declare(CLI::App& app) = 0;
  /// Throws InputError for bad input.
  virtual Exit run(Console& console) = 0;

  CommonOptions common;
};

template <typename Derived>
std::unique_ptr<Command> make() {
  return std::make_unique<Derived>();
}

class Registration {
 public:
  struct Entry {
    std::string name;
    std::string description;
    std::unique_ptr<Command> (*make)();
  };

  /// `position` orders the commands in the help.
  Registration(int position, const char* name, const char* description,
               std::unique_ptr<Command> (*make)()) {
    all().emplace(position, Entry{name, description, make});
  }

  static std::multimap<int, Entry>& all() {
    static std::multimap<int, Entry> entries;
    return entries;
  }
};

}  // namespace spinnerfit::cli
