// The figures of a test of subnetworks.
#pragma once

#include <cstddef>
#include <string>

#include "report/brain/connectome.hpp"
#include "report/page.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit::report {

struct TestFindings {
  const io::Dataset& dataset;
  const TestOptions& options;
  const SubnetworkTest& test;
  /// Every edge's t.
  Connectome t;
  /// Its key for `Page::hover_matrix`.
  std::string hover_key;
  /// Among several classes, the one that is compared with the rest.
  std::string class_name;
};

/// Such as "p = 0.003", or "q = 0.003" for the false discovery rate.
std::string p_value_text(Statistic statistic, double p_value);

/// Whether its signs hold only beyond the factors.
bool has_relative_signs(const StatisticTest& entry);

/// The statistic's best score in each permutation, and in the data.
Figure null_figure(const TestFindings& findings, const StatisticTest& entry);

/// One subnetwork in the brain, as a graph, in the t matrix and against the permutations.
Figure subnetwork_figure(const TestFindings& findings, const StatisticTest& entry,
                         const Subnetwork& found, std::size_t number);

/// The whole matrix, led by the significant subnetworks of the first statistic that has any.
Figure t_matrix_figure(const TestFindings& findings);

}  // namespace spinnerfit::report
