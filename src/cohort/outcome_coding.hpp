// How a column of labels becomes several classes, or the status of an event, for every front end.
#pragma once

#include "cohort/coding.hpp"

namespace spinnerfit::io {

struct Classes {
  Names names;
  /// Each subject's place among them.
  std::vector<double> outcome;
};

/// In the column's order, or else the natural one. Refuses a column that hardly holds classes.
Classes code_several_classes(const PlainColumn& column, Names& warnings);

struct Events {
  std::string label;
  /// 1 for each subject with that label, else 0.
  std::vector<double> status;
};

/// Without `label`, the two values must be a usual pair, such as 0 and 1 or alive and dead.
/// `remedy` says how to give one.
Events code_events(const PlainColumn& column, const std::string& label, Names& warnings,
                   std::string_view remedy);

/// A different name for each class that a file system takes. Letters of any script stay.
Names class_file_names(const Names& classes);

}  // namespace spinnerfit::io
