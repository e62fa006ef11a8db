#pragma once

#include <string>
#include <vector>

#include "io/dataset.hpp"
#include "spinnerfit/clusters.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit::report {

/// A file for the caller to write, with its path inside the output folder.
struct Document {
  std::string path;
  std::string content;
};

/// `report.html`, each of its figures as an SVG file and, where the regions have positions,
/// BrainNet Viewer's `.node` and `.edge` files.
std::vector<Document> fit_report(const io::Dataset& dataset, const Options& options, const Fit& fit,
                                 const std::vector<Cluster>& clusters);

}  // namespace spinnerfit::report
