// Which files --matrices means.
#pragma once

#include "read/read_options.hpp"
#include "read/text/strings.hpp"

namespace spinnerfit::io {

struct MatrixFiles {
  Names paths;
  /// They come in the order of a file that lists them. Otherwise they are sorted.
  bool listed = false;
  /// The only file is the first of the tables too.
  bool is_table = false;
};

/// A folder is searched at every depth, passing over hidden files, kinds that hold no matrices and
/// the `tables` of the same run. In a pattern, ** stands for any folders.
MatrixFiles find_matrix_files(const MatrixOptions& options, const Names& tables);

/// The paths without the folders that they all share.
Names relative_paths(const Names& files);

}  // namespace spinnerfit::io
