#pragma once

#include <string>
#include <vector>

#include "cohort/dataset.hpp"
#include "report/brain/connectome.hpp"
#include "report/page.hpp"
#include "spinnerfit/clusters.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit::report {

Table cluster_table(const Connectome& estimate, const std::vector<Cluster>& clusters);

/// `quantity` heads the estimate's values.
Table edge_table(const Connectome& estimate, const Fit& fit, const std::string& quantity);

/// The sums of positive and of negative coefficients between each pair of networks.
Table network_table(const Connectome& estimate);

Table covariate_table(const Cohort& cohort, const Model& model, bool has_intercept);

/// One for each column of covariates, numbered where the cohort has no names.
std::vector<std::string> covariate_labels(const Cohort& cohort);

}  // namespace spinnerfit::report
