// Columns of text beside a grid: labels, wherever they stand, and notes.
#include <algorithm>
#include <functional>
#include <set>

#include "cohort/labels.hpp"
#include "cohort/refuse.hpp"
#include "read/bytes/limits.hpp"
#include "read/text/number_layouts.hpp"

namespace spinnerfit::io {
namespace {

struct GridColumn {
  std::size_t texts = 0;
  std::size_t numbers = 0;
  std::size_t measurements = 0;
  /// Such as dates, which are neither numbers nor words.
  std::size_t others = 0;
  /// Its cells that are not blank, unless they are measurements.
  Names labels;

  [[nodiscard]] bool is_text() const { return texts > numbers; }
};

/// Finds the block of numbers, its header and its labels.
class TextColumns {
 public:
  explicit TextColumns(NumberRows& rows) : rows_(rows), lines_(rows.lines) {
    for (const TextLine& line : lines_) {
      cells_.push_back(rows.dialect.split(line.text));
      if (cells_.size() == 2) {
        require_memory(64.0 * static_cast<double>(lines_.size() * rows.width), "its cells");
      }
    }
  }

  bool set_aside() {
    if (is_connectogram()) {
      rows_.lines.clear();
      for (std::size_t i = 1; i < cells_.size(); ++i) {
        rows_.add_line({cells_[i].begin() + 1, cells_[i].end()}, lines_[i].number);
      }
      return true;
    }
    survey();
    find_block();
    if (end_ <= begin_ || (begin_ <= 1 && end_ == columns_.size())) return false;
    find_header();
    choose_labels();
    keep_rest();
    rewrite();
    return true;
  }

 private:
  /// DSI Studio writes totals above the regions' names and to their left.
  [[nodiscard]] bool is_connectogram() const {
    const auto starts = [](const Names& row) {
      return row.size() > 2 && row[0] == "data" && row[1] == "data";
    };
    return cells_.size() > 2 && starts(cells_[0]) && starts(cells_[1]) &&
           std::all_of(cells_.begin(), cells_.end(),
                       [](const auto& row) { return row.size() > 2; });
  }

  [[nodiscard]] bool is_number(const std::string& cell) const {
    return !is_missing_word(cell) && !rows_.dialect.is_word(cell);
  }

  /// Not a number that is misspelt, as 0.5* and 0.5 mm are, nor a spreadsheet's error.
  [[nodiscard]] bool is_text(const std::string& cell) const {
    const bool with_unit = rows_.dialect.is_measurement(cell.substr(0, cell.find(' ')));
    return rows_.dialect.is_word(cell) && !with_unit && !is_spreadsheet_error(cell) &&
           std::any_of(cell.begin(), cell.end(), [](char c) { return is_letter(c) || c == '['; });
  }

  void survey() {
    const auto has_numbers = [&](const Names& row) {
      const auto count = [&](auto test) { return std::count_if(row.begin(), row.end(), test); };
      const auto numbers = count([&](const std::string& cell) { return is_number(cell); });
      return numbers >= 2 && (numbers >= count([&](const auto& cell) { return is_text(cell); }) ||
                              count([&](const std::string& cell) {
                                return rows_.dialect.is_measurement(cell);
                              }) >= 2);
    };
    while (body_ < cells_.size() && !has_numbers(cells_[body_])) ++body_;
    for (std::size_t i = body_; i < cells_.size(); ++i) {
      if (is_empty_row(lines_[i])) continue;
      ++filled_rows_;
      columns_.resize(std::max(columns_.size(), cells_[i].size()));
      for (std::size_t j = 0; j < cells_[i].size(); ++j) {
        const std::string cell = rows_.dialect.as_label(cells_[i][j]);
        GridColumn& column = columns_[j];
        column.texts += is_text(cell) ? 1 : 0;
        column.numbers += is_number(cell) ? 1 : 0;
        column.others += rows_.dialect.is_word(cell) && !is_text(cell) ? 1 : 0;
        if (rows_.dialect.is_measurement(cell)) {
          ++column.measurements;
        } else if (!cell.empty()) {
          column.labels.push_back(cell);
        }
      }
    }
  }

  /// The first row may be a header of numbers, with a blank above the labels.
  [[nodiscard]] bool names_each_row(std::size_t j) const {
    const GridColumn& column = columns_[j];
    const bool corner = j >= cells_[body_].size() || cells_[body_][j].empty();
    return column.measurements == 0 && column.labels.size() + (corner ? 1 : 0) == filled_rows_ &&
           !first_repeat(column.labels);
  }

  /// The columns that a header shows to be edges, by their names or their numbers.
  [[nodiscard]] std::pair<std::size_t, std::size_t> block_of_header() const {
    if (body_ == 0 || cells_[body_ - 1].size() != columns_.size()) return {0, 0};
    const Names& header = cells_[body_ - 1];
    const auto named = find_named_pairs(header);
    if (!named) return numbered_run(header);
    const auto is_pair = [](const auto& pair) { return pair.has_value(); };
    const auto& pairs = named->pairs;
    return {static_cast<std::size_t>(std::ranges::find_if(pairs, is_pair) - pairs.begin()),
            static_cast<std::size_t>(pairs.rend() -
                                     std::find_if(pairs.rbegin(), pairs.rend(), is_pair))};
  }

  void find_block() {
    end_ = columns_.size();
    for (std::size_t j = end_; j-- > 0 && 2 * columns_[j].numbers <= filled_rows_;) {
      if (columns_[j].is_text()) end_ = j;
    }
    constexpr std::size_t most = 12;
    bool measured = false;
    for (std::size_t j = 0; j < std::min(end_, most); ++j) {
      const GridColumn& column = columns_[j];
      // A table of subjects may have an age between their IDs and their sex.
      if (column.is_text() && column.numbers == 0 && (!measured || names_each_row(0)))
        begin_ = j + 1;
      measured = measured || column.measurements > 0;
    }
    // Whatever stands beside a table's edges is set aside, if any of it is text.
    const auto [first, last] = block_of_header();
    for (std::size_t j = 0; j < columns_.size() && first < last; ++j) {
      if (columns_[j].texts + columns_[j].others == 0 || (j >= first && j < last)) continue;
      // A region with another kind of name may only have a misspelt number.
      if (columns_[j].measurements > 0 && columns_.size() - filled_rows_ < 2) continue;
      if (j < first) begin_ = std::max(begin_, j + 1);
      if (j >= last) end_ = std::min(end_, j);
    }
  }

  void find_header() {
    for (std::size_t i = 0; i < body_; ++i) {
      const Names& row = cells_[i];
      const auto words = std::count_if(row.begin(), row.end(),
                                       [&](const std::string& cell) { return !cell.empty(); });
      // Units, below the names, repeat.
      if (header_ && first_repeat(row) && !first_repeat(cells_[*header_])) continue;
      if (words >= 2 && row.size() >= end_ - begin_ &&
          2 * static_cast<std::size_t>(words) > end_ - begin_)
        header_ = i;
    }
    if (!header_) return;
    Names& header = cells_[*header_];
    const Names& first = columns_[0].labels;
    // R writes no cell above the row names.
    const bool shifted =
        begin_ > 0 && header.size() + 1 == columns_.size() &&
        (header.size() != end_ || std::find(first.begin(), first.end(), header[0]) != first.end());
    if (header.size() == end_ - begin_) {
      header.insert(header.begin(), begin_, "");
    } else if (shifted) {
      header.insert(header.begin(), "");
    }
    header.resize(std::max(header.size(), columns_.size()));
    // The columns between the numbers and the notes may only keep them apart.
    while (end_ > begin_ + 1 && header[end_ - 1].empty() && columns_[end_ - 1].numbers == 0) --end_;
  }

  [[nodiscard]] std::string heading(std::size_t j) const {
    return header_ ? simplified(cells_[*header_][j]) : "";
  }

  [[nodiscard]] bool repeats_header(std::size_t j) const {
    if (!header_ || columns_[j].labels.empty()) return false;
    const std::set<std::string> names(cells_[*header_].begin(), cells_[*header_].end());
    return 2 * columns_[j].labels.size() > filled_rows_ &&
           std::all_of(columns_[j].labels.begin(), columns_[j].labels.end(),
                       [&](const std::string& label) { return names.contains(label); });
  }

  /// 0 if the column cannot label the rows, and otherwise the better the higher.
  [[nodiscard]] int claim_to_labels(std::size_t j) const {
    if (repeats_header(j)) return 5;
    if (!names_each_row(j)) return begin_ == 1 && j == 0 ? 1 : 0;
    if (j < begin_) return is_counting(columns_[j].labels) ? 2 : 4;
    return columns_[j].is_text() ? 3 : 0;
  }

  /// 3dROIstats starts each time point with its file and its sub-brick.
  [[nodiscard]] bool is_roistats() const { return begin_ == 2 && heading(1) == "subbrick"; }

  void choose_labels() {
    int best = 0;
    for (std::size_t j = 0; j < columns_.size() && !is_roistats(); ++j) {
      const int claim = j >= begin_ && j < end_ ? 0 : claim_to_labels(j);
      if (claim > best) label_ = j;
      best = std::max(best, claim);
    }
  }

  void keep_rest() {
    for (std::size_t j = is_roistats() ? begin_ : 0; j < columns_.size(); ++j) {
      const GridColumn& column = columns_[j];
      if ((j >= begin_ && j < end_) || j == label_) continue;
      if (column.measurements == 0 &&
          (column.labels.empty() || (heading(j).empty() && column.texts == 0)))
        continue;
      SideColumn& side = rows_.side_columns.emplace_back();
      side.heading = heading(j).empty() ? std::to_string(j + 1) : cells_[*header_][j];
      for (std::size_t i = body_; i < cells_.size(); ++i) {
        if (j < cells_[i].size()) side.cells[lines_[i].number] = cells_[i][j];
      }
    }
  }

  void rewrite() {
    rows_.lines.clear();
    for (std::size_t i = header_.value_or(0); i < cells_.size(); ++i) {
      const Names& row = cells_[i];
      Names kept;
      if (label_) kept.push_back(*label_ < row.size() ? row[*label_] : "");
      for (std::size_t j = begin_; j < std::min(end_, row.size()); ++j) kept.push_back(row[j]);
      const bool empty = std::all_of(kept.begin(), kept.end(), std::mem_fn(&std::string::empty));
      const bool title = i < body_ && i != header_ && (row.size() < end_ || empty);
      if (!kept.empty() && (!title || is_empty_row(lines_[i]))) {
        rows_.add_line(kept, lines_[i].number);
      }
    }
  }

  NumberRows& rows_;
  std::vector<TextLine> lines_;
  std::vector<Names> cells_;
  /// The first line with numbers, and how many from there on are not empty.
  std::size_t body_ = 0;
  std::size_t filled_rows_ = 0;
  std::vector<GridColumn> columns_;
  /// The columns of numbers.
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::optional<std::size_t> header_;
  std::optional<std::size_t> label_;
};

}  // namespace

bool set_aside_text(NumberRows& rows) { return TextColumns(rows).set_aside(); }

}  // namespace spinnerfit::io
