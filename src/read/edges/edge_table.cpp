#include "read/edges/edge_table.hpp"

#include <cmath>
#include <cstdint>
#include <set>
#include <unordered_map>

#include "cohort/label_order.hpp"
#include "read/bytes/limits.hpp"
#include "read/containers/network.hpp"
#include "read/edges/edge_lines.hpp"

namespace spinnerfit::io {

/// Each line's value as a number from 0, in the order in which the values occur.
struct LinePartition {
  Extents codes;
  std::size_t count = 0;

  /// Lines are alike if they are so in both.
  [[nodiscard]] LinePartition crossed(const LinePartition& other) const {
    std::unordered_map<std::uint64_t, std::size_t> seen;
    LinePartition both;
    for (std::size_t i = 0; i < codes.size(); ++i) {
      const std::uint64_t key = codes[i] * other.count + other.codes[i];
      both.codes.push_back(seen.try_emplace(key, seen.size()).first->second);
    }
    both.count = seen.size();
    return both;
  }
};

struct EdgeColumn {
  /// Neither is kept for a column with fractions.
  LinePartition partition;
  Names values;
  bool fractions = false;
  std::size_t numbers = 0;
};

namespace {

/// numpy.savetxt writes region 3 as 3.000e+00.
std::string node_name(std::string field) {
  for (std::size_t at = 0; (at = field.find("\u00a0", at)) != std::string::npos;) {
    field.erase(at, 1);
    field[at] = ' ';
  }
  if (is_digits(field) && (field.size() == 1 || field[0] != '0')) return field;
  const auto number = to_number(field);
  if (!number || std::isnan(*number)) return field;
  if (*number < 0 || *number > 1e15 || *number != std::floor(*number)) {
    refuse("{} is neither a region's name nor its number", in_quotes(field));
  }
  return std::to_string(static_cast<std::size_t>(*number));
}

/// Whether two columns draw on the same regions.
bool share_values(const EdgeColumn& a, const EdgeColumn& b) {
  const std::size_t most = std::max(a.values.size(), b.values.size());
  return most > 1 && 2 * (a.values.size() - absent_from(b.values, a.values).size()) >= most;
}

}  // namespace

struct EdgeTable::Survey {
  explicit Survey(const EdgeTable& table) : columns(table.width_) {
    require_memory(96.0 * static_cast<double>(table.lines_.size() * table.width_), "its columns");
    std::vector<std::unordered_map<std::string, std::size_t>> seen(columns.size());
    for (const TextLine& line : table.lines_) {
      const Names fields = table.fields_of(line);
      for (std::size_t j = 0; j < columns.size(); ++j) {
        EdgeColumn& column = columns[j];
        if (column.fractions) continue;
        const auto [entry, is_new] = seen[j].try_emplace(fields[j], seen[j].size());
        column.partition.codes.push_back(entry->second);
        if (!is_new) continue;
        column.values.push_back(fields[j]);
        ++column.partition.count;
        const auto value = to_number(fields[j]) ? to_number(fields[j]) : to_number(fields[j], ',');
        column.numbers += is_any_number(fields[j]) ? 1U : 0U;
        if (value && std::isfinite(*value) && *value != std::floor(*value))
          column = {{}, {}, true, 1};
      }
    }
  }

  std::vector<EdgeColumn> columns;
};

EdgeTable::EdgeTable(std::string_view text, const std::string& measure, const StackHints& hints) {
  if (text.starts_with("%%MatrixMarket"))
    refuse("this is a Matrix Market file; save the matrix as text, or with NumPy");
  const char declared = take_declared_delimiter(text);
  lines_ = content_lines(text);
  std::erase_if(lines_, is_empty_row);
  if (lines_.empty()) refuse("the file lists no edges");
  delimiter_ = declared != 0 ? declared : delimiter_of_numbers(lines_.back().text);
  header_ = take_edge_header(lines_, delimiter_);
  width_ = header_.empty() ? edge_fields(lines_[0], delimiter_).size() : header_.size();
  // R writes no cell above the row names.
  const auto is_one_longer = [&](const TextLine& line) {
    const Names fields = edge_fields(line, delimiter_);
    return fields.size() == width_ + 1 && !fields.back().empty();
  };
  if (!header_.empty() && delimiter_ != ',' && !lines_.empty() &&
      std::ranges::all_of(lines_, is_one_longer)) {
    header_.insert(header_.begin(), "");
    ++width_;
  }
  if (const auto named = region_headings(header_)) std::tie(from_, to_) = *named;
  if (width_ > 2 && hints.lone_file && !header_.empty() && !region_headings(header_))
    find_edge_names();
  if (width_ > 3 && !header_.empty() && !lines_.empty()) {
    choose_columns(measure, hints);
    return;
  }
  if (width_ > 2 && from_ + to_ <= 3) weights_ = {3 - from_ - to_};
  if (!lines_.empty())
    choose_measure(!weights_.empty() && !header_.empty() ? Names{header_[weights_[0]]} : Names(),
                   measure);
}

Names EdgeTable::fields_of(const TextLine& line) const {
  Names fields = edge_fields(line, delimiter_);
  if (fields.size() + (ends_of_edges_.empty() ? 0 : 2) != width_)
    refuse("line {} is not two regions and a weight: {}", line.number, in_quotes(line.text));
  if (ends_of_edges_.empty()) return fields;
  const auto ends = ends_of_edges_.find(fields[edge_column_]);
  if (ends == ends_of_edges_.end())
    refuse("line {}: {} names no pair of regions", line.number, in_quotes(fields[edge_column_]));
  fields.insert(fields.end(), {ends->second.first, ends->second.second});
  return fields;
}

void EdgeTable::find_edge_names() {
  const Survey survey(*this);
  for (edge_column_ = 0; edge_column_ < width_; ++edge_column_) {
    const Names& names = survey.columns[edge_column_].values;
    const auto named = find_named_pairs(names);
    if (!named) continue;
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (const auto& pair = named->pairs[k])
        ends_of_edges_[names[k]] = {named->regions[pair->first], named->regions[pair->second]};
    }
    header_.insert(header_.end(), {"source", "target"});
    from_ = width_++;
    to_ = width_++;
    return;
  }
}

void EdgeTable::find_regions(const Survey& survey, const StackHints& hints) {
  std::vector<std::pair<std::size_t, std::size_t>> found;
  const auto may_be_regions = [&](std::size_t j) {
    return !hints.is_of_subjects || !hints.is_of_subjects({header_[j], {}, true});
  };
  for (std::size_t b = 1; b < width_; ++b) {
    for (std::size_t a = 0; a < b; ++a) {
      if (share_values(survey.columns[a], survey.columns[b]) && may_be_regions(a) &&
          may_be_regions(b))
        found.emplace_back(a, b);
    }
  }
  // Counts and the subjects' numbers may look like regions, but then equal them in some lines.
  const auto has_loops = [&](const auto& pair) {
    const EdgeColumn& a = survey.columns[pair.first];
    const EdgeColumn& b = survey.columns[pair.second];
    return !std::ranges::equal(a.partition.codes, b.partition.codes,
                               [&](auto i, auto j) { return a.values[i] != b.values[j]; });
  };
  const auto is_loose = [&](const auto& pair) {
    const Names& a = survey.columns[pair.first].values;
    const Names& b = survey.columns[pair.second].values;
    return std::max(absent_from(a, b).size(), absent_from(b, a).size()) > 1;
  };
  if (!std::ranges::all_of(found, is_loose)) std::erase_if(found, is_loose);
  if (!std::ranges::all_of(found, has_loops)) std::erase_if(found, has_loops);
  // Networks, and numbers beside names, come in pairs too. The regions are the finest.
  const auto fineness = [&](const auto& pair) {
    const EdgeColumn& first = survey.columns[pair.first];
    return std::pair(first.partition.count, first.numbers == 0);
  };
  const auto overlap = [&](const auto& a, const auto& b) {
    return a.first == b.first || a.second == b.second || a.second == b.first;
  };
  if (found.empty() || std::ranges::adjacent_find(found, overlap) != found.end()) {
    refuse("it is not clear which of the columns {} hold the regions; call them source and target",
           listed(header_, 30));
  }
  std::tie(from_, to_) = *std::ranges::max_element(found, {}, fineness);
}

Extents EdgeTable::split(const Survey& survey) {
  const std::vector<EdgeColumn>& columns = survey.columns;
  Extents keys;
  if (columns[from_].fractions || columns[to_].fractions) return keys;
  LinePartition edges = columns[from_].partition.crossed(columns[to_].partition);
  LinePartition matrices{Extents(lines_.size()), 1};
  for (const bool text : {true, false}) {
    for (std::size_t j = 0; j < width_ && edges.count < lines_.size(); ++j) {
      const EdgeColumn& column = columns[j];
      if (column.fractions || (column.numbers == 0) != text) continue;
      LinePartition finer = edges.crossed(column.partition);
      LinePartition more = matrices.crossed(column.partition);
      // A measure, or the lines' numbers, would leave each matrix with hardly an edge.
      if (finer.count == edges.count || 2 * more.count > lines_.size()) continue;
      edges = std::move(finer);
      matrices = std::move(more);
      keys.push_back(j);
    }
  }
  if (keys.empty()) return keys;
  matrices_ = matrices.count;
  keys_.resize(matrices_);
  for (std::size_t j = 0; j < width_; ++j) {
    const EdgeColumn& column = columns[j];
    if (column.fractions || matrices.crossed(column.partition).count != matrices_) continue;
    NameList& list = lists_.emplace_back(NameList{header_[j], Names(matrices_)});
    for (std::size_t i = 0; i < lines_.size(); ++i)
      list.names[matrices.codes[i]] = column.values[column.partition.codes[i]];
    for (std::size_t i = 0; i < matrices_ && std::ranges::count(keys, j) > 0; ++i)
      keys_[i] += (keys_[i].empty() ? "" : "_") + list.names[i];
  }
  matrix_of_line_ = std::move(matrices.codes);
  return keys;
}

void EdgeTable::choose_columns(const std::string& measure, const StackHints& hints) {
  Survey survey(*this);
  if (!region_headings(header_)) find_regions(survey, hints);
  std::string heading = measure;
  const bool is_heading = std::ranges::count(header_, simplified(measure), simplified) > 0;
  for (std::size_t j = 0; j < width_ && !heading.empty() && !is_heading; ++j) {
    if (j == from_ || j == to_ || std::ranges::count(survey.columns[j].values, measure) == 0)
      continue;
    std::erase_if(lines_, [&](const TextLine& line) { return fields_of(line)[j] != measure; });
    survey = Survey(*this);
    heading.clear();
  }
  const Extents keys = hints.lone_file ? split(survey) : Extents();
  Names measures;
  for (std::size_t j = 0; j < width_; ++j) {
    const EdgeColumn& column = survey.columns[j];
    const bool of_matrices = std::ranges::count(keys, j) > 0 ||
                             std::ranges::count(lists_, header_[j], &NameList::heading) > 0;
    const bool named = is_one_of(simplified(header_[j]), {"weight", simplified(heading)});
    if (j == from_ || j == to_ || header_[j].empty()) continue;
    if (named || (column.numbers > 0 && !of_matrices)) measures.push_back(header_[j]);
    if (matrices_ == 1 && column.values.size() == 1) lists_.push_back({header_[j], column.values});
  }
  if (hints.lone_file && matrices_ == 1 && measure.empty() && measures.size() > 2 &&
      hints.is_of_subjects && hints.is_of_subjects({"", measures})) {
    for (const std::string& name : measures)
      weights_.push_back(
          static_cast<std::size_t>(std::ranges::find(header_, name) - header_.begin()));
    matrices_ = measures.size();
    keys_ = measures;
  } else if (heading = choose_measure(measures, heading); !heading.empty()) {
    weights_ = {static_cast<std::size_t>(std::ranges::find(header_, heading) - header_.begin())};
  }
}

std::string EdgeTable::measure() const {
  return width_ > 3 && weights_.size() == 1 && !header_.empty() ? header_[weights_[0]] : "";
}

void EdgeTable::for_each_edge(const Visit& visit) const {
  const char mark = decimal_mark_of(lines_, delimiter_);
  for (std::size_t i = 0; i < lines_.size(); ++i) {
    const TextLine& line = lines_[i];
    const Names fields = fields_of(line);
    if (fields[from_].empty() || fields[to_].empty())
      refuse("line {} is not two regions and a weight: {}", line.number, in_quotes(line.text));
    for (std::size_t k = 0; k < std::max<std::size_t>(weights_.size(), 1); ++k) {
      const std::string_view cell = weights_.empty() ? "1" : std::string_view(fields[weights_[k]]);
      const auto weight = cell.find(mark) == std::string_view::npos ? to_number(cell, mark)
                                                                    : to_grouped_number(cell, mark);
      if (!weight && !is_missing_word(cell)) {
        refuse("line {}: the weight {} is not a number with the decimal mark '{}'", line.number,
               in_quotes(cell), mark);
      }
      visit(matrix_of_line_.empty() ? k : matrix_of_line_[i], line.number, node_name(fields[from_]),
            node_name(fields[to_]), weight.value_or(std::nan("")));
    }
  }
}

}  // namespace spinnerfit::io
