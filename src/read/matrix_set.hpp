// One set of a cohort's matrices, from its files to its edges.
#pragma once

#include <vector>

#include "read/matrices/loader.hpp"
#include "read/subjects/roster.hpp"

namespace spinnerfit::io {

class SetReader {
 public:
  /// Finds the files. `trained` is the set's part of a model, or null in training. `tables` are no
  /// matrices. `subjects` is absent without a table, and 0 if that does not tell a stack's size.
  SetReader(const MatrixSetOptions& options, const Recipe* trained, Names tables,
            std::optional<std::size_t> subjects, SubjectTest is_of_subjects, Workers& workers);

  [[nodiscard]] const MatrixSource& source() const { return source_; }

  /// The members' edges and regions, with the recipe's fields up to `missing`. Those who are left
  /// out for their missing edges are erased from `members`.
  Dataset load(std::vector<Member>& members, Workers& workers) const;

 private:
  bool training_;
  /// Whether files of different atlases or measures are refused.
  bool one_kind_;
  Recipe recipe_;
  MissingPolicy missing_;
  RegionTable regions_;
  MatrixSource source_;
};

}  // namespace spinnerfit::io
