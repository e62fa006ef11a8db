// The terminal: results on standard output, warnings and progress on standard error.
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "spinnerfit/options.hpp"

namespace spinnerfit::cli {

class Console {
 public:
  /// If quiet, there is no progress display; results and warnings still appear.
  explicit Console(bool quiet);
  ~Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  /// Writes the text and a line end to standard output.
  void print(std::string_view text);
  void warn(std::string_view warning);
  void warn(const std::vector<std::string>& warnings);

  /// A callback that shows the stage, the share done and the time left. The clock starts now.
  Progress progress();

 private:
  using Clock = std::chrono::steady_clock;

  void show(std::string_view stage, double done);
  void erase_bar();

  bool quiet_;
  bool terminal_;
  bool bar_shown_ = false;
  Clock::time_point start_;
  Clock::time_point next_display_;
};

/// The text with control characters other than tabs and line ends replaced, so that a name from a
/// file cannot drive the terminal.
std::string printable(std::string_view text);

}  // namespace spinnerfit::cli
