#include <fstream>

#include <utility>
#include "read/containers/afni.hpp"
#include "read/containers/cifti.hpp"
#include "read/containers/gifti.hpp"
#include "read/containers/graph_formats.hpp"
#include "read/containers/hdf5.hpp"
#include "read/containers/matlab.hpp"
#include "read/containers/numpy.hpp"
#include "read/containers/pajek.hpp"
#include "read/edges/edge_list.hpp"
#include "read/matrices/stack.hpp"
#include "read/matrices/worksheet_text.hpp"
#include "read/tables/records.hpp"
#include "read/text/decode.hpp"
#include "read/text/number_grid.hpp"

namespace spinnerfit::io {
namespace {

bool takes_any_shape(const StackHints& hints) {
  return hints.options.edge_order || hints.options.time_series ||
         (hints.shape == Shape::general && (hints.rows == 0 || hints.rows != hints.cols));
}

VariableRequest request_from(const StackHints& hints) {
  return {hints.options.variable, takes_any_shape(hints), hints.options.slice.has_value(),
          hints.is_of_subjects};
}

/// For a format that holds one array without a name.
Contents without_variable(Contents contents, const StackHints& hints) {
  if (!hints.options.variable.empty()) {
    refuse("--variable is {}, but this file ({}) has no variables to choose from; leave it out",
           in_quotes(hints.options.variable), contents.format);
  }
  return contents;
}

bool is_graph(std::string_view text) { return is_pajek(text) || is_graphml(text) || is_gml(text); }

Contents grid_contents(std::string_view text, const StackHints& hints) {
  Expect expect = takes_any_shape(hints) ? Expect::any_shape : Expect::square;
  if (hints.options.edge_order) expect = Expect::edges;
  Contents contents = parse_number_grid(text, expect);
  if (hints.options.time_series) keep_roistats_means(contents);
  return contents;
}

Contents worksheet_contents(const ZipArchive& archive, const StackHints& hints) {
  const WorksheetText sheet =
      worksheet_text(archive, hints.options.variable, hints.options.edge_order.has_value());
  Contents contents = grid_contents(sheet.text, hints);
  contents.format = "XLSX";
  for (const auto& [sum, outer] : {std::pair{&contents.row_margin, sheet.row_margin},
                                   {&contents.column_margin, sheet.column_margin}}) {
    *sum = {sum->before + outer.before, sum->after + outer.after};
  }
  contents.warnings.insert(contents.warnings.end(), sheet.warnings.begin(), sheet.warnings.end());
  return contents;
}

Contents text_contents(std::string_view text, const StackHints& hints) {
  if (text.starts_with("# Created by Octave") &&
      text.find("\n# ndims: 3") != std::string_view::npos) {
    refuse("this is Octave's text format, whose stacks cannot be read; use `save -v7`");
  }
  if (is_afni_matrices(text)) return read_afni_matrices(text, request_from(hints));
  if (is_graphml(text))
    return contents_of_graph(parse_graphml(text), "GraphML", request_from(hints));
  if (is_gml(text)) return contents_of_graph(parse_gml(text), "GML", request_from(hints));
  return without_variable(is_pajek(text) ? read_pajek(text) : grid_contents(text, hints), hints);
}

Contents cifti_contents(Bytes bytes, const StackHints& hints) {
  Contents contents = read_cifti(std::move(bytes), hints.options.time_series.has_value());
  if (hints.shape == Shape::general && !hints.options.time_series) {
    contents.warnings.emplace_back(
        "Rows are those of CIFTI and Connectome Workbench. nibabel's array is the transpose, as is "
        "what the first release read, whose models of such files must be fitted again.");
  }
  return contents;
}

Contents contents_of(Bytes bytes, const std::string& path, const StackHints& hints) {
  if (lowered(path).ends_with(".mat.gz")) refuse("unpack this MAT file first");
  // Version 4 has only its name to go by, and FSL gives that name to text.
  const bool mat4 =
      lowered(path).ends_with(".mat") && bytes.view.substr(0, 20).find('\0') != std::string::npos;
  if (is_npy(bytes.view)) return without_variable(read_npy(std::move(bytes)), hints);
  if (is_zip(bytes.view)) {
    const ZipArchive archive(std::move(bytes));
    return is_xlsx(archive) ? worksheet_contents(archive, hints)
                            : read_npz(archive, request_from(hints));
  }
  if (is_nifti(bytes.view)) return without_variable(cifti_contents(std::move(bytes), hints), hints);
  if (is_mat(bytes.view) || mat4) return read_mat(path, bytes.view, request_from(hints));
  if (is_hdf5(bytes.view)) return read_hdf5(path, bytes, request_from(hints));
  if (is_gifti(bytes.view))
    return without_variable(read_gifti(bytes.view, hints.options.time_series.has_value()), hints);
  Names warnings;
  Contents contents =
      text_contents(decode_text(std::move(bytes), hints.options.encoding, &warnings).view, hints);
  contents.warnings.insert(contents.warnings.end(), warnings.begin(), warnings.end());
  return contents;
}

/// The decoded text of a file or of its worksheet, and what --variable leaves to choose in it.
struct EdgeText {
  EdgeText(Bytes bytes, const MatrixOptions& options) : measure(options.variable) {
    if (is_npy(bytes.view) || is_mat(bytes.view) || is_hdf5(bytes.view))
      refuse("--edge-list reads text and XLSX, but this file holds arrays; leave it out");
    if (!is_zip(bytes.view)) {
      text = decode_text(std::move(bytes), options.encoding, &warnings);
      return;
    }
    const ZipArchive archive(std::move(bytes));
    const std::vector<Worksheet> sheets = read_xlsx(archive, {});
    const bool is_sheet = sheets.size() > 1 || lowered(sheets[0].name) == lowered(measure);
    WorksheetText sheet =
        worksheet_text(archive, is_sheet ? std::exchange(measure, "") : "", false);
    warnings = std::move(sheet.warnings);
    text = Bytes::holding(std::move(sheet.text));
  }

  std::string measure;
  Names warnings;
  Bytes text;
};

/// The advice for a failed matrix would lead the user of an edge list astray.
void refuse_if_edge_list(Bytes bytes, const StackHints& hints) {
  if (hints.options.edge_list || hints.options.time_series) return;
  std::optional<EdgeText> found;
  try {
    found.emplace(std::move(bytes), hints.options);
  } catch (const InputError&) {
    return;
  }
  if (!is_graph(found->text.view) && looks_like_edge_list(found->text.view, hints))
    refuse("this is no matrix, but seems to list an edge on each line; give --edge-list");
}

/// Says what a NumPy file holds if it cannot be loaded, which is mostly for want of memory.
Bytes load_matrix_file(const std::string& path) {
  try {
    return load_bytes(path);
  } catch (const InputError& error) {
    if (!path.ends_with(".npy")) throw;
    std::string start(1024, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    if (!is_npy(start)) throw;
    refuse("{}. Its array is {}", error.what(), describe_npy(start));
  }
}

}  // namespace

StackHints hints_from(const MatrixOptions& options, const Recipe& recipe, std::size_t subjects) {
  const Axis& rows = recipe.rows;
  const Axis& columns = recipe.shape == Shape::symmetric ? rows : recipe.columns;
  return {options, recipe.shape, subjects, rows.names.size(), columns.names.size(), {}, {}};
}

std::optional<std::set<std::string>> nodes_of_edge_list(Bytes bytes, const StackHints& hints) {
  const EdgeText found(std::move(bytes), hints.options);
  if (is_graph(found.text.view)) return std::nullopt;
  return mentioned_nodes(EdgeTable(found.text.view, found.measure, hints));
}

Stack stack_in(Bytes bytes, const std::string& path, const StackHints& hints) {
  if (hints.options.edge_list && !hints.nodes.empty()) {
    if (hints.options.slice.value_or(1) != 1)
      refuse("--slice is given, but an edge list has no slices; --variable chooses its measure");
    const EdgeText found(std::move(bytes), hints.options);
    Stack stack = edge_list_stack(EdgeTable(found.text.view, found.measure, hints), hints);
    stack.warnings = found.warnings;
    return stack;
  }
  std::string inventory;
  try {
    Contents contents = contents_of(bytes, path, hints);
    inventory = contents.inventory;
    return interpret(std::move(contents), hints);
  } catch (const InputError& error) {
    if (!inventory.empty()) refuse("{}. {}", error.what(), inventory);
    refuse_if_edge_list(std::move(bytes), hints);
    throw;
  }
}

Stack open_stack(const std::string& path, const StackHints& hints) {
  return stack_in(load_matrix_file(path), path, hints);
}

}  // namespace spinnerfit::io
