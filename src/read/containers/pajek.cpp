#include "read/containers/pajek.hpp"

#include <cmath>

#include "cohort/labels.hpp"
#include "read/containers/network.hpp"
#include "read/text/fields.hpp"

namespace spinnerfit::io {
namespace {

class PajekNetwork {
 public:
  void take(Names fields) {
    if (fields[0].starts_with('*')) {
      open_section(fields);
    } else if (section_ == "*vertices") {
      if (fields.size() > 1 && !fields[1].empty()) labels_[vertex(fields[0])] = fields[1];
    } else if (section_ == "*matrix") {
      take_matrix_row(fields);
    } else if (section_.ends_with("list")) {
      for (std::size_t i = 1; i < fields.size(); ++i) link(fields[0], fields[i], 1.0);
    } else if (fields.size() < 2) {
      refuse("an edge needs two vertices");
    } else {
      // What follows the vertices may be how to draw the edge, as in `c Red`.
      const bool weighted =
          fields.size() > 2 &&
          (!is_letter(fields[2][0]) || is_missing_word(fields[2]) || to_number(fields[2]));
      link(fields[0], fields[1], weighted ? weight(fields[2]) : 1.0);
    }
  }

  Contents contents() && {
    require_whole_matrix();
    if (!linked_ || !network_) refuse("the file is truncated: it has no *Edges, *Arcs or *Matrix");
    return std::move(*network_).contents("Pajek", labels_);
  }

 private:
  static double weight(const std::string& field) {
    const auto value = is_missing_word(field) ? std::nan("") : to_number(field);
    if (!value) refuse("the weight {} is not a number", in_quotes(field));
    return *value;
  }

  void require_whole_matrix() const {
    if (section_ != "*matrix" || matrix_rows_ == labels_.size()) return;
    refuse("the matrix has {} rows for {} vertices; is the file truncated?", matrix_rows_,
           labels_.size());
  }

  void open_section(const Names& fields) {
    require_whole_matrix();
    section_ = lowered(fields[0]);
    if (section_ == "*network") return;
    if (section_ != "*vertices") {
      if (!is_one_of(section_, {"*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"}))
        refuse("the section {} cannot be read", in_quotes(fields[0]));
      linked_ = true;
      return;
    }
    if (!labels_.empty()) refuse("the file holds more than one network");
    if (fields.size() < 2 || !is_digits(fields[1]) || fields[1].size() > 9)
      refuse("*Vertices is not followed by their number");
    const auto size = static_cast<std::size_t>(to_number(fields[1]).value_or(0));
    network_.emplace(size);
    labels_ = counting_labels(size);
  }

  [[nodiscard]] std::size_t vertex(const std::string& field) const {
    const double number = is_digits(field) ? to_number(field).value_or(0) : 0;
    if (number < 1 || number > static_cast<double>(labels_.size()))
      refuse("{} is not one of the {} vertices", in_quotes(field), labels_.size());
    return static_cast<std::size_t>(number) - 1;
  }

  void set(std::size_t from, std::size_t to, double value) {
    if (network_) network_->link(from, to, value, labels_);
  }

  void link(const std::string& from, const std::string& to, double value) {
    set(vertex(from), vertex(to), value);
    if (section_.starts_with("*edges")) set(vertex(to), vertex(from), value);
  }

  void take_matrix_row(const Names& fields) {
    if (fields.size() != labels_.size() || matrix_rows_ == labels_.size())
      refuse("the matrix does not have one row and column for each of {} vertices", labels_.size());
    for (std::size_t col = 0; col < fields.size(); ++col)
      set(matrix_rows_, col, weight(fields[col]));
    ++matrix_rows_;
  }

  std::string section_;
  Names labels_;
  std::optional<Network> network_;
  std::size_t matrix_rows_ = 0;
  bool linked_ = false;
};

}  // namespace

bool is_pajek(std::string_view text) {
  for (const TextLine& line : content_lines(text.substr(0, 4096))) {
    const std::string start = lowered(trimmed(line.text).substr(0, 9));
    if (!start.starts_with('%') && !start.starts_with("*network")) return start == "*vertices";
  }
  return false;
}

Contents read_pajek(std::string_view text) {
  PajekNetwork network;
  for (const TextLine& line : content_lines(text)) {
    std::string_view rest = trimmed(line.text);
    if (rest.empty() || rest.starts_with('%')) continue;
    try {
      network.take(take_record(rest, any_space));
    } catch (const InputError& error) {
      refuse("line {}: {}", line.number, error.what());
    }
  }
  return std::move(network).contents();
}

}  // namespace spinnerfit::io
