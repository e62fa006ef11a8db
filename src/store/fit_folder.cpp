#include "store/fit_folder.hpp"

#include <fast_float/fast_float.h>
#include <algorithm>

#include <charconv>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>
#include <sstream>

#include "cohort/names.hpp"
#include "store/record.hpp"
#include "store/tsv.hpp"

namespace spinnerfit::io {
namespace {

using StoredRow = std::map<std::string, std::string>;

std::vector<StoredRow> stored_rows(std::istream& stream) {
  Names header;
  std::vector<StoredRow> rows;
  for (std::string line; std::getline(stream, line);) {
    if (line.ends_with('\r')) line.pop_back();
    if (line.empty()) continue;
    std::istringstream fields(line);
    Names cells;
    for (std::string cell; std::getline(fields, cell, '\t');) cells.push_back(cell);
    if (header.empty()) {
      header = cells;
      continue;
    }
    StoredRow& row = rows.emplace_back();
    for (std::size_t k = 0; k < std::min(cells.size(), header.size()); ++k)
      row[header[k]] = cells[k];
  }
  return rows;
}

const std::string& stored_cell(const StoredRow& row, const std::string& column) {
  const auto cell = row.find(column);
  if (cell == row.end()) refuse("a row has no {}", column);
  return cell->second;
}

template <typename Number>
Number stored_number(const StoredRow& row, const std::string& column) {
  const std::string& text = stored_cell(row, column);
  Number value{};
  // Clang's standard library reads only whole numbers so, before version 20.
  const auto [end, error] = [&] {
    if constexpr (std::is_integral_v<Number>) {
      return std::from_chars(text.data(), text.data() + text.size(), value);
    } else {
      return fast_float::from_chars(text.data(), text.data() + text.size(), value);
    }
  }();
  if (error != std::errc() || end != text.data() + text.size()) {
    refuse("{} cannot be a row's {}", in_quotes(text), column);
  }
  return value;
}

std::vector<Cluster> stored_clusters(std::istream& stream, const SavedModel& saved) {
  const Layout& layout = saved.model.layout;
  Names classes;
  for (const std::string& name : saved.recipe.classes) classes.push_back(tsv_cell(name));
  std::vector<Cluster> clusters;
  // Each class numbers its own.
  std::size_t before = 0;
  for (const StoredRow& row : stored_rows(stream)) {
    const std::size_t which =
        classes.empty() ? 0
                        : std::ranges::find(classes, stored_cell(row, "class")) - classes.begin();
    if (which > 0 && which == classes.size())
      refuse("the model has no class {}", stored_cell(row, "class"));
    if (!clusters.empty() && which != clusters.back().of_class) before = clusters.size();
    const auto number = stored_number<std::size_t>(row, "cluster");
    if (before + number == clusters.size() + 1)
      clusters.push_back({stored_number<int>(row, "sign"), {}, {}, 0.0, which});
    if (number == 0 || before + number != clusters.size())
      refuse("its clusters are not numbered in order from 1");
    const bool column = !layout.is_symmetric() && stored_cell(row, "axis") == "column";
    const auto index = stored_number<std::size_t>(row, "index");
    if (index < 1 || index > (column ? layout.cols() : layout.rows())) {
      refuse("the model has no region {}", index);
    }
    clusters.back().members.push_back(index - 1 + (column ? layout.rows() : 0));
    clusters.back().loadings.push_back(stored_number<double>(row, "loading"));
  }
  return clusters;
}

}  // namespace

FitFolder read_fit_folder(const std::string& path) {
  return read_fit_folder(path, read_model(path));
}

FitFolder read_fit_folder(const std::string& path, SavedModel saved) {
  FitFolder fit;
  fit.saved = std::move(saved);
  std::error_code unreadable;
  std::filesystem::path folder = path;
  if (!std::filesystem::is_directory(folder, unreadable)) folder = folder.parent_path();
  const auto read = [&](const char* name, const auto& parse) {
    reading(fmt::format("cannot use '{}'", (folder / name).string()), [&] {
      if (!std::filesystem::is_regular_file(folder / name, unreadable)) {
        refuse("there is no such file; --model needs the whole folder that fit wrote");
      }
      std::ifstream stream(folder / name, std::ios::binary);
      if (!stream) refuse("it cannot be opened");
      parse(stream);
    });
  };
  read("clusters.tsv",
       [&](std::istream& stream) { fit.clusters = stored_clusters(stream, fit.saved); });
  read("fitted.tsv", [&](std::istream& stream) {
    for (const StoredRow& row : stored_rows(stream)) {
      fit.subjects.push_back(stored_cell(row, "subject"));
      const Names& classes = fit.saved.recipe.classes;
      fit.observed.push_back(classes.empty() ? stored_number<double>(row, "observed") : 0.0);
      fit.fitted.push_back(stored_number<double>(
          row, classes.empty() ? "fitted" : tsv_cell("fitted_" + classes.front())));
    }
    if (fit.subjects.empty()) refuse("it lists no subjects");
  });
  read("summary.json", [&](std::istream& stream) {
    try {
      const Record summary = Record::parse(std::string(std::istreambuf_iterator<char>(stream), {}));
      summary.at("outcome").get_to(fit.outcome_name);
      fit.options = options_from_record(summary.at("options"));
    } catch (const Record::exception& error) {
      refuse("it is not as spinnerfit wrote it ({})", error.what());
    }
  });
  return fit;
}

}  // namespace spinnerfit::io
