#include "read/bytes/bytes.hpp"

#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <system_error>

#include "read/bytes/limits.hpp"
#include "read/bytes/mapped_file.hpp"
#include "read/bytes/other_formats.hpp"

namespace spinnerfit::io {
namespace {

[[noreturn]] void refuse_unreadable() {
  refuse("cannot read the file: {}", std::generic_category().message(errno));
}

/// Also serves pipes, whose size is not known.
Bytes copy_whole_file(std::FILE* file, std::size_t expected) {
  std::string contents(expected + 1, '\0');
  std::size_t filled = 0;
  while (true) {
    filled += std::fread(contents.data() + filled, 1, contents.size() - filled, file);
    if (filled < contents.size()) break;
    require_memory(4.0 * static_cast<double>(filled), "the file");
    contents.resize(2 * filled);
  }
  if (std::ferror(file) != 0) refuse_unreadable();
  contents.resize(filled);
  return Bytes::holding(std::move(contents));
}

}  // namespace

Bytes Bytes::holding(std::string contents) {
  auto held = std::make_shared<const std::string>(std::move(contents));
  return {*held, held};
}

void Bytes::done_with(std::string_view part) const {
  if (!mapped) return;
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  const std::size_t into_page = reinterpret_cast<std::uintptr_t>(part.data()) % page;
  madvise(const_cast<char*>(part.data() - into_page), part.size() + into_page, MADV_DONTNEED);
}

Bytes load_stored_bytes(const std::string& path) {
  const auto close_file = [](std::FILE* open) { static_cast<void>(std::fclose(open)); };
  const std::unique_ptr<std::FILE, decltype(close_file)> file(std::fopen(path.c_str(), "rb"),
                                                              close_file);
  struct stat status {};
  if (!file || fstat(fileno(file.get()), &status) != 0) refuse_unreadable();
  if (S_ISDIR(status.st_mode)) refuse("this is a folder, but a file is needed");
  const auto size = static_cast<std::size_t>(status.st_size);
  constexpr std::size_t worth_mapping = 1U << 18U;
  if (!S_ISREG(status.st_mode) || size < worth_mapping) return copy_whole_file(file.get(), size);
  const auto mapped = std::make_shared<const MappedFile>(path, fileno(file.get()), status);
  return {mapped->contents(), mapped, true};
}

Bytes load_bytes(const std::string& path) {
  Bytes stored = load_stored_bytes(path);
  if (stored.view.empty()) refuse("the file is empty");
  if (stored.view.starts_with("version https://git-lfs")) {
    refuse("this is a Git LFS pointer; fetch the file itself with `git lfs pull`");
  }
  if (is_gzip(stored.view)) stored = Bytes::holding(gunzip(stored.view));
  refuse_unread_formats(stored.view, path);
  return stored;
}

}  // namespace spinnerfit::io
