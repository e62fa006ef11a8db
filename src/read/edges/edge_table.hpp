// The columns of an edge list: two of regions, its measures, and those that tell matrices apart.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "read/matrices/stack.hpp"
#include "read/text/fields.hpp"

namespace spinnerfit::io {

class EdgeTable {
 public:
  /// `text` is decoded, and must outlive the table. `measure` is a heading, or a value in a column
  /// that says which measure each line has; empty for the usual one.
  EdgeTable(std::string_view text, const std::string& measure, const StackHints& hints);

  using Visit = std::function<void(std::size_t matrix, std::size_t line, const std::string& from,
                                   const std::string& to, double weight)>;
  void for_each_edge(const Visit& visit) const;

  /// More than one if a cohort's only file repeats its pairs of regions, or has a column for each
  /// subject.
  [[nodiscard]] std::size_t matrices() const { return matrices_; }
  /// The columns that have one value for each matrix.
  [[nodiscard]] const std::vector<NameList>& lists() const { return lists_; }
  /// Each matrix's values in those that tell it from the others, joined.
  [[nodiscard]] const Names& keys() const { return keys_; }
  /// The heading of the weights, if they were chosen among several columns.
  [[nodiscard]] std::string measure() const;

 private:
  struct Survey;

  [[nodiscard]] Names fields_of(const TextLine& line) const;
  void find_edge_names();
  void choose_columns(const std::string& measure, const StackHints& hints);
  void find_regions(const Survey& survey, const StackHints& hints);
  /// Returns the columns that tell the matrices apart.
  Extents split(const Survey& survey);

  std::vector<TextLine> lines_;
  char delimiter_ = ',';
  std::size_t width_ = 0;
  Names header_;
  std::size_t from_ = 0;
  std::size_t to_ = 1;
  /// None for an unweighted list, and several if each subject has a column.
  Extents weights_;
  /// By the names in that column, if one names both regions. They count as two further columns.
  std::size_t edge_column_ = 0;
  std::map<std::string, std::pair<std::string, std::string>> ends_of_edges_;
  std::size_t matrices_ = 1;
  /// Empty for one matrix.
  Extents matrix_of_line_;
  std::vector<NameList> lists_;
  Names keys_;
};

}  // namespace spinnerfit::io
