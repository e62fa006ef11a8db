#include "read/bytes/mapped_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <mutex>
#include <set>
#include <system_error>
#include <tuple>
#include <utility>

#include "cohort/refuse.hpp"
#include "linalg/system.hpp"

namespace spinnerfit::io {
namespace {

struct WatchedFiles {
  std::mutex mutex;
  std::set<const MappedFile*> mapped;
  /// The path of one that was found to have changed.
  std::string changed;
};

WatchedFiles& watched_files() {
  static WatchedFiles files;
  return files;
}

auto size_and_time(const struct stat& status) {
#ifdef __APPLE__
  const timespec time = status.st_mtimespec;
#else
  const timespec time = status.st_mtim;
#endif
  return std::tuple(status.st_size, time.tv_sec, time.tv_nsec);
}

}  // namespace

MappedFile::MappedFile(std::string path, int descriptor, const struct stat& status)
    : path_(std::move(path)), status_(status) {
  const auto size = static_cast<std::size_t>(status.st_size);
  void* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  if (start == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr)
    if (errno != ENOMEM) refuse("cannot read the file: {}", std::generic_category().message(errno));
    require_memory(static_cast<double>(size), "the file");
    refuse("its {} bytes do not fit in the memory that is available", size);
  }
  contents_ = {static_cast<const char*>(start), size};
  descriptor_ = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  const std::lock_guard lock(watched_files().mutex);
  watched_files().mapped.insert(this);
}

MappedFile::~MappedFile() {
  WatchedFiles& files = watched_files();
  {
    const std::lock_guard lock(files.mutex);
    files.mapped.erase(this);
    if (has_changed()) files.changed = std::move(path_);
  }
  munmap(const_cast<char*>(contents_.data()), contents_.size());
  if (descriptor_ >= 0) close(descriptor_);
}

bool MappedFile::has_changed() const {
  struct stat now {};
  return fstat(descriptor_, &now) == 0 && size_and_time(now) != size_and_time(status_);
}

void require_unchanged_files() {
  WatchedFiles& files = watched_files();
  const std::lock_guard lock(files.mutex);
  for (const MappedFile* file : files.mapped) {
    if (file->has_changed()) files.changed = file->path();
  }
  if (files.changed.empty()) return;
  refuse("'{}' changed while it was in use. Nothing that was computed since then has been kept",
         files.changed);
}

}  // namespace spinnerfit::io
