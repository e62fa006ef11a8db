#include "read/containers/matlab.hpp"

#include "cohort/label_order.hpp"
#include "read/bytes/limits.hpp"
#include "read/containers/matlab_file.hpp"
#include "read/text/decode.hpp"

namespace spinnerfit::io {
namespace {

/// CONN's Z is sources x targets x subjects. Keeps the targets that are sources, in their order.
void keep_conn_sources(const MatFile& file, Contents& contents) {
  const Names sources = file.read_strings("names");
  const Names targets = file.read_strings("names2");
  const Array z = contents.array;
  if (z.rank() < 2 || z.rank() > 3 || z.shape[0] != sources.size() ||
      z.shape[1] != targets.size()) {
    refuse("Z is {}, but there are {} names and {} names2", describe_shape(z.shape), sources.size(),
           targets.size());
  }
  require_matrix_size(sources.size(), targets.size());
  Extents places;
  for (const std::string& source : sources) {
    const std::size_t own = places.size();
    const auto found = std::find(targets.begin(), targets.end(), source);
    if (found == targets.end()) refuse("the source {} is not in names2", in_quotes(source));
    const bool in_place = own < targets.size() && targets[own] == source;
    places.push_back(in_place ? own : static_cast<std::size_t>(found - targets.begin()));
  }
  contents.format = "CONN";
  contents.row_labels = contents.column_labels = sources;
  contents.cells = z.rank() == 3 ? z.shape[2] : 1;
  contents.cell = [z, places](std::size_t subject) {
    Matrix all(z.shape[0], z.shape[1]);
    (z.rank() == 3 ? z.slice(2, subject) : z).copy_to(all.values());
    Matrix square(places.size(), places.size());
    for (std::size_t row = 0; row < places.size(); ++row) {
      for (std::size_t col = 0; col < places.size(); ++col)
        square(row, col) = all(row, places[col]);
    }
    return Array(std::move(square));
  };

  const std::vector<MatValue> xyz = file.has("xyz") ? file.read("xyz") : std::vector<MatValue>();
  const auto is_point = [](const MatValue& cell) {
    return mat_is_real(*cell) &&
           (mat_shape(*cell) == Extents{1, 3} || mat_shape(*cell) == Extents{3, 1});
  };
  if (xyz.size() != targets.size() && xyz.size() != sources.size()) return;
  if (!std::all_of(xyz.begin(), xyz.end(), is_point)) return;
  for (std::size_t i = 0; i < places.size(); ++i) {
    mat_array(xyz[xyz.size() == targets.size() ? places[i] : i])
        .copy_to(contents.positions.emplace_back());
  }
}

/// QSIRecon keeps the labels of atlas_A_measure_connectivity in atlas_A_region_labels.
Names qsirecon_labels(const MatFile& file, std::string name) {
  for (std::size_t cut = name.rfind('_'); cut != std::string::npos; cut = name.rfind('_')) {
    name.erase(cut);
    if (file.has(name + "_region_labels")) return file.read_strings(name + "_region_labels");
  }
  return {};
}

/// DSI Studio keeps the regions' names in one run of characters, which may be stored as numbers.
Names dsi_studio_labels(const MatFile& file, std::size_t count) {
  const MatCandidate* stored = file.find("name");
  if (stored == nullptr || stored->parts.size() != 1) return {};
  const Extents shape = mat_shape(*stored->parts[0]);
  if (shape.size() != 2 || std::min(shape[0], shape[1]) != 1) return {};
  std::string text;
  for (const std::string& part : file.read_strings("name")) {
    const double code = mat_is_real(*stored->parts[0]) ? to_number(part).value_or(0) : -1;
    if (code > 255) return {};
    if (code != 0)
      text += code < 0 ? part : std::string(1, static_cast<char>(static_cast<int>(code)));
  }
  for (const std::string_view separators : {"\r\n", " \t\r\n"}) {
    Names names;
    for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != std::string::npos;) {
      names.push_back(text.substr(at, text.find_first_of(separators, at) - at));
      at += names.back().size();
    }
    if (names.size() != count) continue;
    for (std::string& name : names) name = decoded_name(std::move(name));
    return names;
  }
  return {};
}

/// What CONN keeps beside the regions for denoising.
bool is_conn_confound(std::string_view name) {
  return is_one_of(lowered(name), {"grey matter", "gray matter", "white matter", "csf",
                                   "realignment", "scrubbing"}) ||
         name.starts_with("Effect of ") || name.starts_with("QC_") || name.starts_with("QA_");
}

/// The scans of CONN's condition. The file has those of all conditions.
Extents conn_scans(const MatFile& file, std::size_t count, Names& warnings) {
  const auto parts =
      file.has("conditionweights") ? file.read("conditionweights") : std::vector<MatValue>();
  if (parts.empty()) return in_order(count);
  const Array stored = mat_array(parts[0]);
  if (stored.rank() != 2 || stored.shape[0] * stored.shape[1] != count)
    refuse("conditionweights is {}, for {} scans", describe_shape(stored.shape), count);
  Matrix values(count, 1);
  const std::span<double> weights = values.values();
  stored.copy_to(weights);
  Extents scans;
  for (std::size_t scan = 0; scan < count; ++scan) {
    if (weights[scan] > 0.0) scans.push_back(scan);
  }
  if (scans.empty()) refuse("no scan has a positive weight in conditionweights");
  if (std::ranges::count(weights, weights[0]) != std::ssize(weights)) {
    warnings.emplace_back(
        "The scans with a positive weight in conditionweights were correlated, without the weights "
        "that CONN gives them.");
  }
  return scans;
}

/// CONN's `data` has a cell for each of `names`: scans x components, of which the first is the
/// mean.
void read_conn_series(const MatFile& file, Contents& contents) {
  const std::vector<MatValue> cells = file.read("data");
  const Names names = file.read_strings("names");
  if (names.size() != cells.size())
    refuse("data has {} cells, but there are {} names", cells.size(), names.size());
  std::vector<Array> regions;
  Names confounds;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    (is_conn_confound(names[i]) ? confounds : contents.column_labels).push_back(names[i]);
    if (is_conn_confound(names[i])) continue;
    const Array cell = reading(names[i], [&] { return mat_array(cells[i]); });
    if (cell.rank() != 2) refuse("{} is {}", in_quotes(names[i]), describe_shape(cell.shape));
    regions.push_back(cell.slice(cell.shape[0] == 1 ? 0 : 1, 0));
    if (regions.back().shape != regions[0].shape)
      refuse("{} has another number of scans than the first region", in_quotes(names[i]));
  }
  if (regions.empty()) refuse("data holds only confounds: {}", listed(confounds));
  std::vector<double> series(regions[0].shape[0]);
  const Extents scans = conn_scans(file, series.size(), contents.warnings);
  require_memory(8.0 * static_cast<double>(regions.size() * scans.size()), "the time series");
  Matrix values(scans.size(), regions.size());
  for (std::size_t region = 0; region < regions.size(); ++region) {
    regions[region].copy_to(series);
    for (std::size_t k = 0; k < scans.size(); ++k) values(k, region) = series[scans[k]];
  }
  contents.format = confounds.empty() ? "CONN" : "CONN without " + listed(confounds, 4);
  contents.array = Array(std::move(values));
  contents.time_in_rows = true;
}

bool has_conn_series(const MatFile& file, const VariableRequest& request) {
  const MatCandidate* data = file.find("data");
  const MatCandidate* names = file.find("names");
  if (data == nullptr || names == nullptr || !is_one_of(request.name, {"", "data"})) return false;
  const auto is_column = [](const MatValue& part) {
    const Extents shape = mat_shape(*part);
    return shape.size() == 2 && std::min(shape[0], shape[1]) == 1;
  };
  return data->parts.size() > 1 && data->parts.size() == names->parts.size() &&
         std::any_of(data->parts.begin(), data->parts.end(), is_column);
}

Contents mat_numbers_of(const MatFile& file, const std::string& name) {
  Contents contents;
  const std::vector<MatValue> parts = file.read(name);
  if (parts.size() != 1) {
    contents.cells = parts.size();
    contents.cell_shape = file.find(name)->arrangement;
    contents.cell = [parts](std::size_t i) { return mat_array(parts[i]); };
    return contents;
  }
  contents.array = mat_array(parts[0]);
  contents.row_labels = contents.column_labels = qsirecon_labels(file, name);
  const std::size_t size = contents.array.shape[0];
  if (contents.row_labels.empty() && contents.array.shape == Extents{size, size})
    contents.row_labels = contents.column_labels = dsi_studio_labels(file, size);
  return contents;
}

}  // namespace

Contents read_mat(const std::string& path, std::string_view bytes, const VariableRequest& request) {
  const MatFile file(path, bytes);
  if (has_conn_series(file, request)) {
    if (!request.any_shape) refuse("these are CONN's time series; add --time-series rows");
    Contents contents;
    read_conn_series(file, contents);
    return contents;
  }
  const bool conn = file.has("Z") && file.has("names") && file.has("names2") &&
                    is_one_of(request.name, {"", "Z"});
  const Container container{"MATLAB", file.variables(),
                            [&](const std::string& name) { return mat_numbers_of(file, name); },
                            [&](const std::string& name) { return file.read_names(name); }};
  Contents contents = read_container(container, conn ? VariableRequest{"Z"} : request);
  if (conn && contents.cells == 0) {
    std::erase_if(contents.lists, [](const NameList& list) {
      return is_one_of(list.heading, {"names", "names2"});
    });
    keep_conn_sources(file, contents);
  }
  return contents;
}

}  // namespace spinnerfit::io
