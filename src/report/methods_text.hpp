#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cohort/dataset.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit::report {

/// A penalty of the method that was fitted.
struct NamedPenalty {
  std::string name;
  double value = 0.0;
  bool fixed = false;
};

std::vector<NamedPenalty> penalties_of(const Options& options, const Fit& fit);

/// What follows the outcome's name, such as " (ADHD against Control)". It may be empty.
std::string outcome_details(const io::Dataset& dataset);

/// The cohort and the family in a line.
std::string subtitle_of(const io::Dataset& dataset, Family family);

/// Parts of an account, each ending in a space: what was regressed on what, and how it was
/// prepared.
std::string model_sentence(const io::Dataset& dataset, Family family);
/// Connectivity and harmonisation, with which the preparation begins.
std::string step_sentences(const Cohort& cohort, const Options& options,
                           std::string_view subjects = "training subjects");
std::string preparation_sentences(const Cohort& cohort, const Options& options);

/// An account of this run, for the methods section of a paper.
std::string methods_paragraph(const io::Dataset& dataset, const Options& options, const Fit& fit,
                              bool has_clusters);

inline constexpr const char* spinner_citation =
    "Brzyski D, Hu X, Goni J, Ances B, Randolph TW, Harezlak J (2020). A Sparsity Inducing "
    "Nuclear-Norm Estimator (SpINNEr) for Matrix-Variate Regression in Brain Connectivity "
    "Analysis. arXiv:2001.11548.";

}  // namespace spinnerfit::report
