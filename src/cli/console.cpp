#include "cli/console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace spinnerfit::cli {
namespace {

using Seconds = std::chrono::duration<double>;

std::string describe_duration(double seconds) {
  const long whole = std::lround(std::ceil(seconds));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole % 3600 / 60);
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown(text);
  const auto is_control = [](unsigned char c) {
    return (c < ' ' && c != '\n' && c != '\t') || c == 0x7f;
  };
  std::replace_if(shown.begin(), shown.end(), is_control, '?');
  return shown;
}

Console::Console(bool quiet) : quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0) {}

Console::~Console() { erase_bar(); }

void Console::print(std::string_view text) {
  erase_bar();
  std::cout << printable(text) << '\n' << std::flush;
}

void Console::warn(std::string_view warning) {
  erase_bar();
  std::cerr << "warning: " + printable(warning) + '\n';
}

void Console::warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) warn(warning);
}

Progress Console::progress() {
  if (quiet_) return {};
  start_ = Clock::now();
  next_display_ = start_ + std::chrono::milliseconds(terminal_ ? 200 : 2000);
  return [this](std::string_view stage, double done) {
    show(stage, std::clamp(done, 0.0, 1.0));
    return true;
  };
}

void Console::show(std::string_view stage, double done) {
  const Clock::time_point now = Clock::now();
  if (now < next_display_) return;
  const double elapsed = Seconds(now - start_).count();
  std::string status = fmt::format("{:3.0f}%  {}", std::floor(100.0 * done), stage);
  if (done >= 0.001 && done < 1.0) {
    status += fmt::format(", about {} left", describe_duration(elapsed * (1.0 - done) / done));
  }
  if (!terminal_) {
    // A log gets whole lines, ever more seldom, so that a day's run leaves about fifty.
    next_display_ = now + std::max<Clock::duration>(std::chrono::seconds(5), (now - start_) / 5);
    std::cerr << status + '\n';
    return;
  }
  next_display_ = now + std::chrono::milliseconds(100);
  constexpr std::size_t width = 24;
  const std::string bar(static_cast<std::size_t>(done * width), '#');
  const std::string line = fmt::format("[{:.<{}}] {}", bar, width, status);
  std::cerr << '\r' + line.substr(0, terminal_width() - 1) + "\033[K";
  bar_shown_ = true;
}

void Console::erase_bar() {
  if (bar_shown_) std::cerr << "\r\033[K";
  bar_shown_ = false;
}

}  // namespace spinnerfit::cli
