// Reads back what `fit` wrote, for a test of its clusters on other subjects.
#pragma once

#include <string>
#include <vector>

#include "spinnerfit/clusters.hpp"
#include "store/model_file.hpp"

namespace spinnerfit::io {

struct FitFolder {
  SavedModel saved;
  std::string outcome_name;
  /// Those of summary.json, without the method and the family.
  Options options;
  /// Their strengths are not stored, and are 0.
  std::vector<Cluster> clusters;
  /// The training subjects' IDs, as `tsv_cell` spells them, with their outcomes and predictions. Of
  /// several classes it has only the first one's probabilities.
  std::vector<std::string> subjects;
  std::vector<double> observed;
  std::vector<double> fitted;
};

/// `path` is the folder or its model.json. Throws InputError, naming the file at fault.
FitFolder read_fit_folder(const std::string& path);
/// The same for a model that has been read from there.
FitFolder read_fit_folder(const std::string& path, SavedModel saved);

}  // namespace spinnerfit::io
