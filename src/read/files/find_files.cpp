#include "read/files/find_files.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "cohort/refuse.hpp"
#include "read/files/path_list.hpp"

namespace spinnerfit::io {
namespace {

using Path = std::filesystem::path;

bool is_folder(const Path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

/// A link whose target is absent counts, so that reading it reports the fault.
bool is_present(const Path& path) {
  std::error_code ignored;
  return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

std::vector<Path> visible_entries(const Path& folder) {
  std::vector<Path> entries;
  std::error_code error;
  for (const auto& entry :
       std::filesystem::directory_iterator(folder.empty() ? "." : folder, error)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') ||
        name == "__MACOSX")
      continue;
    entries.push_back(folder / name);
  }
  if (error) refuse("{}: cannot list the folder: {}", folder.string(), error.message());
  return entries;
}

/// The folder and all below it. Links are followed, but not round a loop.
void add_folders(const Path& folder, std::set<Path> above, std::vector<Path>& folders) {
  if (!above.insert(std::filesystem::weakly_canonical(folder.empty() ? "." : folder)).second)
    return;
  folders.push_back(folder);
  for (const Path& entry : visible_entries(folder)) {
    if (is_folder(entry)) add_folders(entry, above, folders);
  }
}

bool may_hold_matrices(const Path& file) {
  std::string name = lowered(file.filename().string());
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (name.ends_with(".nii"))
    return name.ends_with(".pconn.nii") || name.ends_with(".ptseries.nii");
  if (name.ends_with(".surf.gii") || name.ends_with(".label.gii")) return false;
  const Path plain = name;
  return !is_one_of(plain.stem().string(),
                    {"readme", "license", "changes", "participants", "thumbs", "desktop"}) &&
         !is_one_of(plain.extension().string(),
                    {".json", ".html", ".svg", ".png",  ".jpg", ".pdf", ".md", ".log",
                     ".dset", ".toml", ".yml", ".yaml", ".bib", ".tex", ".py", ".m",
                     ".r",    ".sh",   ".tck", ".trk",  ".mif", ".node"});
}

/// A pipeline's folder also holds coverage, motion and the like; the suffixes say which files are
/// meant.
void keep_pipelines_matrices(Names& files, bool time_series) {
  const std::vector<Names> tiers =
      time_series ? std::vector<Names>{{"_timeseries.tsv"}, {".ptseries.nii"}, {".netts"}}
                  : std::vector<Names>{{"_relmat.tsv", "_conmat.tsv"},
                                       {".pconn.nii"},
                                       {"_connectivity.mat"},
                                       {".connectivity.mat"},
                                       {".connectogram.txt"},
                                       {".netcc"},
                                       {".grid"}};
  // Beside other files, GIFTI's are data on a surface.
  const auto is_gifti = [](const std::string& file) {
    return file.ends_with(".gii") || file.ends_with(".gii.gz");
  };
  if (!std::all_of(files.begin(), files.end(), is_gifti)) std::erase_if(files, is_gifti);
  for (const Names& suffixes : tiers) {
    const auto other = [&](const std::string& file) {
      return std::none_of(suffixes.begin(), suffixes.end(), [&](const std::string& suffix) {
        return file.ends_with(suffix) || file.ends_with(suffix + ".gz");
      });
    };
    if (std::all_of(files.begin(), files.end(), other)) continue;
    std::erase_if(files, other);
    return;
  }
}

Names files_in_folder(const Path& root, bool time_series) {
  std::vector<Path> folders;
  add_folders(root, {}, folders);
  Names files;
  for (const Path& folder : folders) {
    for (const Path& entry : visible_entries(folder)) {
      if (!is_folder(entry) && may_hold_matrices(entry)) files.push_back(entry.string());
    }
  }
  keep_pipelines_matrices(files, time_series);
  return files;
}

std::vector<Path> expand_pattern(const Path& pattern) {
  std::vector<Path> matches{Path()};
  for (const Path& part : pattern) {
    std::vector<Path> next;
    for (const Path& match : matches) {
      if (!match.empty() && !is_folder(match)) continue;
      if (part == "**") {
        add_folders(match, {}, next);
      } else if (is_present(match / part)) {
        next.push_back(match / part);
      } else if (part.string().find_first_of("*?[") != std::string::npos) {
        for (const Path& entry : visible_entries(match)) {
          if (fnmatch(part.c_str(), entry.filename().c_str(), 0) == 0) next.push_back(entry);
        }
      }
    }
    matches = std::move(next);
  }
  return matches;
}

bool is_same_file(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return std::filesystem::equivalent(a, b, ignored);
}

}  // namespace

MatrixFiles find_matrix_files(const MatrixOptions& options, const Names& tables) {
  std::error_code ignored;
  if (options.paths.size() == 1 && std::filesystem::is_regular_file(options.paths[0], ignored)) {
    const std::string& only = options.paths[0];
    if (!tables.empty() && is_same_file(only, tables[0])) return {{only}, false, true};
    Names listed = reading(only, [&] { return read_path_list(only, options.encoding); });
    if (!listed.empty()) return {std::move(listed), true};
  }
  Names files;
  for (const std::string& given : options.paths) {
    const std::vector<Path> matches = given.empty() ? std::vector<Path>() : expand_pattern(given);
    if (matches.empty())
      refuse("{}: no such file or folder, and no file matches it as a pattern", given);
    for (const Path& match : matches) {
      const Names found = is_folder(match) ? files_in_folder(match, options.time_series.has_value())
                                           : Names{match.string()};
      for (const std::string& file : found) files.push_back(Path(file).lexically_normal().string());
    }
  }
  std::erase_if(files, [&](const std::string& file) {
    return std::ranges::any_of(tables,
                               [&](const auto& table) { return is_same_file(file, table); });
  });
  if (files.empty()) refuse("{}: there are no files of matrices in it", listed(options.paths));
  std::sort(files.begin(), files.end(), natural_less);
  files.erase(std::unique(files.begin(), files.end()), files.end());
  return {files};
}

Names relative_paths(const Names& files) {
  std::string_view shared = files.at(0);
  for (const std::string& file : files) {
    const auto end = std::mismatch(shared.begin(), shared.end(), file.begin(), file.end()).first;
    shared = {shared.begin(), end};
  }
  const std::size_t cut = shared.rfind('/') + 1;
  Names relative;
  for (const std::string& file : files) relative.push_back(file.substr(cut));
  return relative;
}

}  // namespace spinnerfit::io
