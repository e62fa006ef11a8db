#include "read/containers/matlab_file.hpp"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "read/bytes/limits.hpp"
#include "read/containers/hdf5_handle.hpp"
#include "read/containers/matlab.hpp"
#include "read/containers/matlab_hdf5.hpp"

namespace spinnerfit::io {
namespace {

std::string& matio_complaint() {
  static std::string complaint;
  return complaint;
}

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is matio's.
void record_matio_complaint(int level, char* message) {
  const bool serious = level == MATIO_LOG_LEVEL_ERROR || level == MATIO_LOG_LEVEL_CRITICAL;
  if (serious && matio_complaint().empty()) matio_complaint() = message;
}

void refuse_if_matio_complained() {
  if (matio_complaint().empty()) return;
  refuse("the MAT file is truncated or damaged ({})",
         matio_complaint().substr(0, matio_complaint().find('\n')));
}

/// As in Variable. `parts` are the value itself, or its cells, which stand in `shape`.
std::optional<Extents> entries_of(const matvar_t& value, const std::vector<MatValue>& parts,
                                  const Extents& shape) {
  if (mat_is_object(value)) return Extents();
  if (parts.empty() || value.class_type == MAT_C_SPARSE) return std::nullopt;
  if (parts[0].get() == &value) {
    if (value.class_type == MAT_C_CHAR && !shape.empty()) return Extents{shape[0]};
    return mat_is_real(value) ? std::optional(shape) : std::nullopt;
  }
  const auto is_entry = [](const MatValue& part) {
    const Extents own = mat_shape(*part);
    return part->class_type == MAT_C_CHAR || own == Extents{1, 1} || own[0] == 0;
  };
  return std::ranges::all_of(parts, is_entry) ? std::optional(shape) : std::nullopt;
}

void add_mat_candidates(const std::string& name, const std::string& top, const MatValue& value,
                        std::vector<MatCandidate>& found) {
  const auto add = [&](const std::string& full_name, std::vector<MatValue> parts,
                       const Extents& arrangement) {
    Variable variable{full_name, mat_description(*value), {}};
    const auto real = [](const MatValue& part) { return mat_is_real(*part); };
    if (!parts.empty() && std::all_of(parts.begin(), parts.end(), real)) {
      variable.shape = mat_shape(*parts[0]);
      if (parts[0] != value) variable.description += " of " + describe_shape(variable.shape);
    }
    variable.entries = entries_of(*value, parts, arrangement);
    variable.order = StorageOrder::column_major;
    found.push_back({variable, top, arrangement, std::move(parts)});
  };
  if (value->class_type != MAT_C_STRUCT || Mat_VarGetNumberOfFields(value.get()) == 0) {
    const std::vector<MatValue> cells = mat_cells(value);
    const Extents shape = mat_shape(*value);
    add(name, value->class_type == MAT_C_CELL ? cells : std::vector{value}, shape);
    // A table of cells may have IDs in one column and matrices in another.
    const Variable& whole = found.back().variable;
    if (cells.empty() || shape.size() != 2 || shape[0] < 2 || shape[1] < 2 || whole.entries ||
        !whole.shape.empty())
      return;
    const bool in_rows = shape[0] >= shape[1];
    for (std::size_t k = 0; k < shape[in_rows ? 1 : 0]; ++k) {
      std::vector<MatValue> line;
      for (std::size_t i = 0; i < shape[in_rows ? 0 : 1]; ++i)
        line.push_back(cells[in_rows ? k * shape[0] + i : i * shape[0] + k]);
      add(fmt::format("{}.{}", name, k + 1), line, {line.size(), 1});
    }
    return;
  }
  for (std::size_t field = 0; field < Mat_VarGetNumberOfFields(value.get()); ++field) {
    const char* field_name = Mat_VarGetStructFieldnames(value.get())[field];
    const std::string full_name = name + "." + (field_name == nullptr ? "" : field_name);
    std::vector<MatValue> parts = mat_fields(value, field);
    if (parts.size() == 1) {
      add_mat_candidates(full_name, top, parts[0], found);
    } else {
      add(full_name, std::move(parts), mat_shape(*value));
    }
  }
}

const MatCandidate* find_candidate(const std::vector<MatCandidate>& all, std::string_view name) {
  for (const MatCandidate& candidate : all) {
    if (candidate.variable.name == name) return &candidate;
  }
  return nullptr;
}

/// matio reads only files that have a name. `objects` are those of a version 7.3 file.
mat_t* open_mat_copy(std::string_view bytes, const Names& objects) {
  std::error_code ignored;
  std::string path = std::filesystem::temp_directory_path(ignored) / "spinnerfit-XXXXXX";
  const int descriptor = mkstemp(path.data());
  const auto remove = [](const std::string* name) { unlink(name->c_str()); };
  const std::unique_ptr<const std::string, decltype(remove)> guard(descriptor < 0 ? nullptr : &path,
                                                                   remove);
  if (descriptor < 0 || close(descriptor) != 0 ||
      !(std::ofstream(path, std::ios::binary) << bytes << std::flush)) {
    refuse("a copy without its objects cannot be written to {}; set TMPDIR", path);
  }
  if (!objects.empty()) disguise_mat73_objects(path, objects);
  return Mat_Open(path.c_str(), MAT_ACC_RDONLY);
}

}  // namespace

MatFile::MatFile(const std::string& path, std::string_view bytes) : size_(bytes.size()) {
  const std::optional<std::string> copy = check_mat_sizes(bytes);
  lock_ = std::unique_lock(hdf5_mutex());
  matio_complaint().clear();
  Mat_LogInitFunc("spinnerfit", record_matio_complaint);
  file_.reset(copy ? open_mat_copy(*copy, {}) : Mat_Open(path.c_str(), MAT_ACC_RDONLY));
  if (file_ && Mat_GetVersion(file_.get()) == MAT_FT_MAT73) {
    const Names objects = mat73_objects(path);
    if (!objects.empty()) file_.reset(open_mat_copy(bytes, objects));
  }
  if (!file_) refuse("the MAT file is truncated or damaged");
  while (const MatValue value = described(Mat_VarReadNextInfo(file_.get()))) {
    if (value->name == nullptr || *value->name == '\0') continue;
    add_mat_candidates(value->name, value->name, value, candidates_);
  }
  // An object that matio does not know must not keep the other variables from being read.
  if (candidates_.empty()) refuse_if_matio_complained();
}

std::vector<Variable> MatFile::variables() const {
  std::vector<Variable> all;
  for (const MatCandidate& candidate : candidates_) all.push_back(candidate.variable);
  return all;
}

const MatCandidate* MatFile::find(std::string_view name) const {
  return find_candidate(candidates_, name);
}

std::vector<MatValue> MatFile::read(std::string_view name) const {
  const std::string& top = find(name)->top_level_name;
  // A structure is read whole, and then serves each of its fields.
  if (loaded_.empty() || loaded_[0].top_level_name != top) {
    loaded_.clear();
    require_room_for(top);
    matio_complaint().clear();
    MatValue value = described(Mat_VarReadInfo(file_.get(), top.c_str()));
    if (value && Mat_VarReadDataAll(file_.get(), value.get()) != 0) value.reset();
    refuse_if_matio_complained();
    if (value) add_mat_candidates(top, top, value, loaded_);
  }
  const MatCandidate* candidate = find_candidate(loaded_, name);
  if (candidate == nullptr) refuse("the variable {} is truncated or damaged", in_quotes(name));
  return candidate->parts;
}

std::optional<Names> MatFile::read_names(std::string_view name) const {
  const std::vector<MatValue> parts = read(name);
  Names all;
  for (const MatValue& part : parts) {
    if (mat_is_object(*part)) return std::nullopt;
    const bool blank = mat_shape(*part)[0] == 0 || part->data == nullptr;
    Names some = mat_is_real(*part) && !blank ? numbers_as_text(mat_array(part).transposed())
                                              : mat_strings(part);
    // In version 7.3 an object, such as a string, is a list of numbers that starts with this one.
    if (!some.empty() && some[0] == "3707764736") return std::nullopt;
    if (parts.size() > 1) some.resize(1);
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

MatValue MatFile::described(matvar_t* value) const {
  if (value == nullptr) return nullptr;
  // matio does not recognise a class as h5py writes it. HDF5 can convert any numbers to doubles.
  if (Mat_GetVersion(file_.get()) == MAT_FT_MAT73 && value->class_type == MAT_C_EMPTY) {
    value->class_type = MAT_C_DOUBLE;
    value->data_type = MAT_T_DOUBLE;
  }
  return {value, [](matvar_t* unused) {
            const std::lock_guard lock(hdf5_mutex());
            Mat_VarFree(unused);
          }};
}

void MatFile::require_room_for(const std::string& top) const {
  double bytes = 0.0;
  for (const MatCandidate& candidate : candidates_) {
    if (candidate.top_level_name != top) continue;
    for (const MatValue& part : candidate.parts) {
      if (part->class_type == MAT_C_SPARSE) continue;
      auto size = static_cast<double>(Mat_SizeOfClass(part->class_type));
      for (const std::size_t extent : mat_shape(*part)) size *= static_cast<double>(extent);
      bytes += size;
    }
  }
  require_memory(bytes, "the variable " + in_quotes(top));
  require_plausible_inflation(static_cast<double>(size_), bytes);
}

}  // namespace spinnerfit::io
