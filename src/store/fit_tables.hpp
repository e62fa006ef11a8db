// The tables of a fit and of a prediction.
#pragma once

#include <string>
#include <vector>

#include "cohort/dataset.hpp"
#include "spinnerfit/clusters.hpp"
#include "spinnerfit/fit.hpp"
#include "store/output.hpp"

namespace spinnerfit::io {

/// The coefficients, edges, clusters, pattern, fitted values and, where they exist, the two parts,
/// the members, the cross-validation, the adaptive weights, the baseline hazard and the best
/// approximation of this rank.
std::vector<OutputFile> fit_tables(const Dataset& dataset, Method method, const Fit& fit,
                                   const std::vector<Cluster>& clusters,
                                   std::optional<std::size_t> rank = {});

std::string cluster_table(const Dataset& dataset, const std::vector<Cluster>& clusters);

/// `survival` has a column for each of the times.
std::string prediction_table(const Dataset& dataset, const std::vector<double>& predictions,
                             const std::vector<double>& times, const Matrix& survival);

bool has_networks(const Dataset& dataset);

/// The region that a cluster's member stands for.
const Region& member_region(const Dataset& dataset, std::size_t member);

}  // namespace spinnerfit::io
