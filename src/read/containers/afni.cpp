#include "read/containers/afni.hpp"

#include "read/bytes/limits.hpp"
#include "read/text/number_layouts.hpp"

namespace spinnerfit::io {
namespace {

/// The count in a line such as "# 5  # Number of network ROIs".
std::size_t afni_count(const TextLine& comment) {
  const std::string_view count = trimmed(comment.text.substr(0, comment.text.find('#')));
  if (!is_digits(count) || count.size() > 9)
    refuse("line {}: {} is not a count", comment.number, in_quotes(count));
  return static_cast<std::size_t>(to_number(count).value_or(0));
}

Names afni_fields(const TextLine& line, std::size_t count) {
  Names fields;
  for (const char delimiter : {'\t', any_space}) {
    std::string_view text = trimmed(line.text);
    fields = take_record(text, delimiter);
    if (fields.size() == count) return fields;
  }
  refuse("line {} has {}, but the file declares {} regions; is it truncated?", line.number,
         counted(fields.size(), "value"), count);
}

Matrix afni_matrix(std::span<const TextLine> lines) {
  require_matrix_size(lines.size(), lines.size());
  Matrix matrix(lines.size(), lines.size());
  for (std::size_t row = 0; row < lines.size(); ++row) {
    const Names fields = afni_fields(lines[row], lines.size());
    for (std::size_t col = 0; col < fields.size(); ++col) {
      const auto value = to_number(fields[col]);
      if (!value) {
        refuse("line {}, value {}: {} is not a number", lines[row].number, col + 1,
               in_quotes(fields[col]));
      }
      matrix(row, col) = *value;
    }
  }
  return matrix;
}

}  // namespace

bool is_afni_matrices(std::string_view text) {
  const std::string_view line = text.substr(0, std::min<std::size_t>(text.find('\n'), 200));
  return line.starts_with('#') && simplified(line).find("numberofnetworkroi") != std::string::npos;
}

Contents read_afni_matrices(std::string_view text, const VariableRequest& request) {
  const std::vector<TextLine> comments = hash_lines(text);
  const std::vector<TextLine> lines = content_lines(text);
  if (comments.size() < 3 || lines.empty()) refuse("the file is truncated: it holds no matrix");
  const std::size_t size = afni_count(comments[0]);
  require_matrix_size(size, size);

  // The names, if there are any, and then the codes stand above the first matrix's name.
  const bool named = trimmed(comments[2].text) == "WITH_ROI_LABELS";
  const std::size_t start = named ? 2 : 1;
  if (lines.size() < start + size * afni_count(comments[1]) || lines.size() < start + size ||
      (lines.size() - start) % size != 0) {
    refuse("the file is truncated or damaged: it declares {} of {} regions, but has {} rows",
           counted(afni_count(comments[1]), "block"), size,
           lines.size() - std::min(start, lines.size()));
  }
  std::vector<Variable> variables;
  auto name = comments.begin();
  for (std::size_t first = start; first < lines.size(); first += size) {
    while (name + 1 != comments.end() && (name + 1)->number < lines[first].number) ++name;
    if (name->number < lines[first - 1].number)
      refuse("line {} should follow the name of a matrix", lines[first].number);
    variables.push_back(
        {std::string(trimmed(name->text)), describe_shape({size, size}), {size, size}});
  }
  const std::size_t chosen = choose_variable(variables, request);
  Contents contents;
  contents.format = "AFNI, matrix " + variables[chosen].name;
  contents.row_labels = contents.column_labels = afni_fields(lines[0], size);
  contents.coded = true;
  contents.array = Array(afni_matrix(std::span(lines).subspan(start + chosen * size, size)));
  return contents;
}

void keep_roistats_means(Contents& contents) {
  const Names& labels = contents.column_labels;
  const auto code_of = [](const std::string& label) { return label.substr(label.find('_') + 1); };
  const auto is_statistic = [&](const std::string& label) {
    return label.find('_') != std::string::npos && is_digits(code_of(label));
  };
  if (!std::all_of(labels.begin(), labels.end(), is_statistic)) return;
  for (const std::string_view prefix : {"Mean_", "NZMean_"}) {
    Extents places;
    Names codes;
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (!labels[i].starts_with(prefix)) continue;
      places.push_back(i);
      codes.push_back(code_of(labels[i]));
    }
    // Each region has the same statistics, so its mean comes at even steps.
    if (places.empty() || labels.size() % places.size() != 0) continue;
    const std::size_t step = labels.size() / places.size();
    for (std::size_t k = 0; k < places.size(); ++k) {
      if (places[k] != places[0] + k * step) refuse("the regions have unlike statistics");
    }
    contents.array.offset += places[0] * contents.array.strides[1];
    contents.array.strides[1] *= step;
    contents.array.shape[1] = places.size();
    contents.column_labels = std::move(codes);
    contents.coded = contents.time_in_rows = true;
    return;
  }
}

}  // namespace spinnerfit::io
