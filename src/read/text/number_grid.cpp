#include "read/text/number_grid.hpp"

#include <cmath>
#include <numeric>

#include "cohort/labels.hpp"
#include "read/text/number_rows.hpp"

namespace spinnerfit::io {
namespace {

/// Separates the labels and the empty margins from the data.
class Grid {
 public:
  explicit Grid(NumberRows text)
      : text_(std::move(text)), kept_(text_.lines.size()), cols_(text_.width) {
    std::iota(kept_.begin(), kept_.end(), 0);
  }

  Contents resolve(Expect expect) && {
    if (has_word_labels() || (!text_.header.empty() && text_.header[0].empty())) {
      labelled_rows_ = true;
    }
    drop_empty_margins(expect == Expect::square);
    drop_totals();
    if (expect == Expect::square) drop_unused_notes();
    if (expect != Expect::square || !find_labels_of_square()) find_labels_of_any_shape();
    return std::move(*this).contents();
  }

 private:
  [[nodiscard]] std::size_t rows() const { return kept_.size(); }
  [[nodiscard]] std::size_t data_cols() const { return cols_ - (labelled_rows_ ? 1 : 0); }

  /// Refuses a word among measurements, which would otherwise turn their column into labels.
  [[nodiscard]] bool has_word_labels() const {
    const auto word =
        std::find_if(text_.first_column.begin(), text_.first_column.end(),
                     [&](const std::string& field) { return text_.dialect.is_word(field); });
    if (word == text_.first_column.end()) return false;
    const bool among_measurements =
        std::any_of(text_.first_column.begin(), text_.first_column.end(),
                    [&](const std::string& field) { return text_.dialect.is_measurement(field); });
    if (among_measurements || text_.width == 1) {
      refuse("line {}, value 1: {} is not a number",
             text_.lines[static_cast<std::size_t>(word - text_.first_column.begin())].number,
             in_quotes(*word));
    }
    return true;
  }

  /// Spreadsheets leave empty rows and columns, but pandas writes a missing region in the same way.
  /// They are kept if the matrix is square with them, or else if they lie between others.
  void drop_empty_margins(bool square) {
    const auto ends_empty = [&](const TextLine& line) {
      const std::size_t last = line.text.find_last_not_of(' ');
      return last != std::string_view::npos && line.text[last] == text_.dialect.delimiter;
    };
    const auto empty = [&](std::size_t row) { return is_empty_row(text_.lines[row]); };
    if (labelled_rows_ && !text_.header.empty()) std::erase_if(kept_, empty);
    const auto filled_rows =
        rows() - static_cast<std::size_t>(std::count_if(kept_.begin(), kept_.end(), empty));
    const bool trailing_delimiter = cols_ > 1 &&
                                    (text_.header.empty() || text_.header.back().empty()) &&
                                    std::all_of(text_.lines.begin(), text_.lines.end(), ends_empty);
    const bool numbered =
        text_.header.empty() && rows() == data_cols() + 1 && is_distinct_integers(top_row(0));
    const bool last_region_missing =
        text_.header.empty() &&
        std::all_of(text_.values.end() - static_cast<std::ptrdiff_t>(data_cols()),
                    text_.values.end(), [](double value) { return std::isnan(value); });
    if ((numbered || rows() == data_cols()) && (!trailing_delimiter || last_region_missing)) return;
    if (trailing_delimiter) {
      --cols_;
      ++text_.column_margin.after;
    }
    for (; empty(kept_.back()); ++text_.row_margin.after) kept_.pop_back();
    if (labelled_rows_ || (square && filled_rows == data_cols())) std::erase_if(kept_, empty);
  }

  /// A last row or column that sums up the others.
  void drop_totals() {
    const auto drops = [&](const std::string& label) {
      const bool total =
          is_one_of(simplified(label), {"total", "grandtotal", "sum", "mean", "average"});
      if (total)
        text_.warnings.push_back(fmt::format("{} was left out as a total.", in_quotes(label)));
      return total;
    };
    if (rows() > 2 && drops(text_.first_column[kept_.back()])) kept_.pop_back();
    if (!text_.header.empty() && cols_ > 3 && drops(text_.header[cols_ - 1])) --cols_;
    text_.warnings.erase(std::unique(text_.warnings.begin(), text_.warnings.end()),
                         text_.warnings.end());
  }

  /// A column beyond the square with a heading and nothing below it.
  void drop_unused_notes() {
    if (text_.header.empty() || data_cols() != rows() + 1) return;
    const auto blank = [&](std::size_t row) {
      return std::isnan(text_.values[row * text_.width + cols_ - 1]);
    };
    const bool notes = is_one_of(simplified(text_.header[cols_ - 1]),
                                 {"note", "notes", "comment", "comments", "remarks"});
    if (notes && std::all_of(kept_.begin(), kept_.end(), blank)) --cols_;
  }

  /// In plain digits, if all are whole numbers or blank.
  [[nodiscard]] Names as_labels(Names fields) const {
    Names plain;
    for (const std::string& field : fields) {
      plain.push_back(text_.dialect.as_label(field));
      if (text_.dialect.is_measurement(plain.back())) return fields;
    }
    return plain;
  }

  [[nodiscard]] Names top_row(std::size_t from) const {
    Names fields = text_.dialect.split(text_.lines[kept_[0]].text);
    fields.resize(cols_);
    fields.erase(fields.begin(), fields.begin() + static_cast<std::ptrdiff_t>(from));
    return as_labels(std::move(fields));
  }

  [[nodiscard]] Names left_column(std::size_t from) const {
    Names fields;
    for (std::size_t i = from; i < rows(); ++i) fields.push_back(text_.first_column[kept_[i]]);
    return as_labels(std::move(fields));
  }

  void take_top_row_as_header() {
    text_.header = top_row(0);
    kept_.erase(kept_.begin());
  }

  /// Whether the top row and the left column are numeric labels round a blank or named corner.
  [[nodiscard]] bool has_numbered_frame() const {
    const std::string& corner = text_.first_column[kept_[0]];
    if (!text_.header.empty() || rows() < 2 || cols_ < 2) return false;
    if (!corner.empty() && !text_.dialect.is_word(corner)) return false;
    const Names top = top_row(1);
    if (!is_distinct_integers(top)) return false;
    if (labelled_rows_)
      return corner.empty() || is_counting(top) || is_distinct_integers(left_column(1)) ||
             rows() == cols_;
    // A matrix of counts with a blank diagonal starts in the same way.
    const bool blank_diagonal = std::isnan(text_.values[kept_[1] * text_.width + 1]);
    return is_distinct_integers(left_column(1)) &&
           (!blank_diagonal || std::is_sorted(top.begin(), top.end(), natural_less));
  }

  /// MATLAB's users frame a matrix of fractions as [0 codes; codes' A].
  [[nodiscard]] bool has_frame_round_zero() const {
    if (!text_.header.empty() || labelled_rows_ || rows() < 5 || rows() != cols_) return false;
    const double corner = text_.values[kept_[0] * text_.width];
    if (corner != 0.0 && !std::isnan(corner)) return false;
    const Names top = top_row(1);
    const auto whole = [&](std::size_t row) {
      const double value = text_.values[kept_[row] * text_.width + row + 1];
      return value == std::floor(value);
    };
    return top == left_column(1) && are_labels(top) && !whole(1) && !whole(2);
  }

  bool find_labels_of_square() {
    if (has_numbered_frame() || has_frame_round_zero()) {
      take_top_row_as_header();
      labelled_rows_ = true;
    } else if (text_.header.empty() && rows() == data_cols() + 1 && rows() > 2 &&
               is_distinct_integers(top_row(0))) {
      take_top_row_as_header();
    } else if (!labelled_rows_ && cols_ == rows() + 1 && rows() > 1 &&
               (text_.header.empty() ? is_counting(left_column(0))
                                     : is_distinct_integers(left_column(0)))) {
      labelled_rows_ = true;
    }
    return rows() == data_cols();
  }

  /// Whole numbers are labels too, such as an atlas's codes, if they rise beside fractions or if
  /// most other values are fractions.
  [[nodiscard]] bool are_labels(const Names& fields) const {
    if (fields.size() < 3 || !is_distinct_integers(fields)) return false;
    const auto fraction = [](double value) {
      return std::isfinite(value) && value != std::floor(value);
    };
    const auto fractions =
        static_cast<std::size_t>(std::count_if(text_.values.begin(), text_.values.end(), fraction));
    return is_counting(fields) || 2 * fractions + fields.size() > text_.values.size() ||
           (fractions > 0 && std::is_sorted(fields.begin(), fields.end(), natural_less));
  }

  void find_labels_of_any_shape() {
    if (has_numbered_frame()) {
      take_top_row_as_header();
      labelled_rows_ = true;
    } else if (text_.header.empty() && rows() > 1 && are_labels(top_row(0))) {
      take_top_row_as_header();
    }
    if (cols_ < 2) return;
    const std::string corner = text_.header.empty() ? "" : simplified(text_.header[0]);
    const bool names_labels = is_one_of(
        corner, {"time", "timepoint", "volume", "frame", "index", "id", "subject", "subjectid",
                 "participantid", "unnamed0", "sub", "subj", "subid", "participant", "eid"});
    if (names_labels || are_labels(left_column(0))) labelled_rows_ = true;
  }

  Contents contents() && {
    const std::size_t first = labelled_rows_ ? 1 : 0;
    if (rows() == 0 || cols_ <= first) refuse("the file holds no numbers");
    Contents found;
    found.format = "text";
    found.row_margin = text_.row_margin;
    found.column_margin = text_.column_margin;
    found.coded = text_.coded;
    found.warnings = text_.warnings;
    if (labelled_rows_) found.row_labels = left_column(0);
    if (!text_.header.empty()) {
      text_.header.resize(cols_);
      found.column_labels.assign(text_.header.begin() + static_cast<std::ptrdiff_t>(first),
                                 text_.header.end());
      if (labelled_rows_) found.corner = text_.header[0];
    }
    for (SideColumn& side : text_.side_columns) {
      NameList& list = found.lists.emplace_back(NameList{side.heading, {}, true});
      for (const std::size_t row : kept_) list.names.push_back(side.cells[text_.lines[row].number]);
    }
    const std::size_t cols = cols_ - first;
    for (std::size_t i = 0; i < rows(); ++i) {
      const double* from = &text_.values[kept_[i] * text_.width + first];
      if (from != &text_.values[i * cols]) std::copy(from, from + cols, &text_.values[i * cols]);
    }
    text_.values.resize(rows() * cols);
    found.array = Array(Matrix(rows(), cols, std::move(text_.values)));
    return found;
  }

  NumberRows text_;
  bool labelled_rows_ = false;
  /// The lines, and the number of leading columns, that hold data or row labels.
  Extents kept_;
  std::size_t cols_;
};

}  // namespace

Contents parse_number_grid(std::string_view text, Expect expect) {
  const auto blank = expect == Expect::edges ? BlankColumns::values : BlankColumns::margin;
  return Grid(parse_number_rows(text, blank)).resolve(expect);
}

}  // namespace spinnerfit::io
