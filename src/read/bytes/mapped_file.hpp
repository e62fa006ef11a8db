// A mapped file shows whatever another program writes to it later, so each is watched.
#pragma once

#include <sys/stat.h>

#include <string>
#include <string_view>

namespace spinnerfit::io {

class MappedFile {
 public:
  /// It keeps a descriptor of its own. Throws InputError.
  MappedFile(std::string path, int descriptor, const struct stat& status);
  ~MappedFile();
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;

  [[nodiscard]] std::string_view contents() const { return contents_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  /// One that was replaced by renaming, or removed, still has its contents.
  [[nodiscard]] bool has_changed() const;

 private:
  std::string path_;
  struct stat status_;
  std::string_view contents_;
  int descriptor_ = -1;
};

/// Throws InputError if any file has changed while it was mapped. Call it before keeping a result.
void require_unchanged_files();

}  // namespace spinnerfit::io
