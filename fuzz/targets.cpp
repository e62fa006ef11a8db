#include <zip.h>

#include <cstdlib>
#include <functional>
#include <sstream>
#include <variant>
#include <vector>

#include <sys/mman.h>
#include <unistd.h>
#include "cohort/labels.hpp"
#include "read/containers/cifti.hpp"
#include "read/containers/graph_formats.hpp"
#include "read/containers/matlab.hpp"
#include "read/containers/numpy.hpp"
#include "read/containers/pickled_list.hpp"
#include "read/edges/edge_list.hpp"
#include "read/files/path_list.hpp"
#include "read/matrices/packing.hpp"
#include "read/subjects/coding.hpp"
#include "read/subjects/id_list.hpp"
#include "read/subjects/id_matching.hpp"
#include "read/subjects/id_prefix.hpp"
#include "read/subjects/positions.hpp"
#include "read/subjects/row_filter.hpp"
#include "read/subjects/table_join.hpp"
#include "read/tables/worksheets.hpp"
#include "read/text/decode.hpp"
#include "read/text/number_grid.hpp"
#include "store/model_file.hpp"
#include "store/runs/run_record.hpp"
#include "store/runs/run_tables.hpp"
#include "store/runs/task_file.hpp"
#include "target.hpp"

namespace spinnerfit::fuzz {
namespace {

void expect(bool condition) {
  if (!condition) std::abort();
}

bool accepts(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

io::Bytes unpacked(std::string_view input) {
  return io::is_gzip(input) ? io::Bytes::holding(io::gunzip(input)) : io::Bytes{input, nullptr};
}

using Members = std::vector<std::pair<const char*, std::string_view>>;

/// Archives are made here, since a mutated one would only ever fail its checksums.
std::string zip_of(const Members& members) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, part] : members) {
    const auto index =
        zip_file_add(archive, name, zip_source_buffer(archive, part.data(), part.size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
  expect(zip_close(archive) == 0 && zip_source_open(buffer) == 0);
  std::string zipped;
  std::array<char, 4096> chunk{};
  for (zip_int64_t count = 0; (count = zip_source_read(buffer, chunk.data(), chunk.size())) > 0;) {
    zipped.append(chunk.data(), static_cast<std::size_t>(count));
  }
  zip_source_close(buffer);
  zip_source_free(buffer);
  return zipped;
}

void pack_ends(io::Stack stack, Shape shape) {
  if (stack.rows * stack.cols > 10'000) return;
  if (shape == Shape::symmetric) io::unify_labels(stack);
  io::Recipe recipe;
  recipe.shape = shape;
  recipe.rows = {io::counting_labels(stack.rows), stack.row_labels, {}};
  recipe.columns = {io::counting_labels(stack.cols), stack.column_labels, {}};
  std::vector<double> packed(layout_of(recipe).edges());
  Matrix full;
  for (const std::size_t which : {std::size_t{0}, stack.count - 1}) {
    pack_matrix(stack, which, align(stack, recipe, {"itself"}), recipe, full, packed, {});
  }
}

/// Takes a file through every reading that options can ask for. Returns whether it suited any.
bool read_every_way(const std::function<io::Stack(const io::StackHints&)>& open) {
  std::vector<io::StackHints> readings(9);
  readings[1].shape = Shape::general;
  readings[2].options.edge_order = io::EdgeOrder::lower;
  readings[3].options.edge_order = io::EdgeOrder::upper_diagonal;
  readings[4].options.time_series = io::TimeAxis::rows;
  readings[5].options.subject_axis = io::SubjectAxis::last;
  readings[6].options.time_series = io::TimeAxis::columns;
  readings[7].options.slice = readings[8].options.slice = 2;
  readings[8].options.edge_order = io::EdgeOrder::upper;
  bool suited = false;
  for (const io::StackHints& hints : readings) {
    suited |= accepts([&] { pack_ends(open(hints), hints.shape); });
  }
  return suited;
}

void interpret_every_way(const io::Contents& contents) {
  read_every_way([&](const io::StackHints& hints) { return interpret(contents, hints); });
}

void text_matrix(std::string_view input) {
  const io::Bytes text = io::decode_text(unpacked(input));
  for (const auto shape : {io::Expect::square, io::Expect::any_shape}) {
    interpret_every_way(parse_number_grid(text.view, shape));
  }
}

void edge_list(std::string_view input) {
  const io::Bytes text = io::decode_text({input, nullptr});
  io::StackHints hints;
  hints.lone_file = true;
  const io::EdgeTable table(text.view, "", hints);
  hints.nodes = io::cohort_nodes(io::mentioned_nodes(table), {});
  if (hints.nodes.size() > 100 || hints.nodes.size() < 2) return;
  pack_ends(io::edge_list_stack(table, hints), Shape::symmetric);
}

/// An array is read first as the IDs beside a stack, and then by itself.
void numpy(std::string_view input) {
  using namespace std::string_view_literals;
  constexpr std::string_view stack =
      "\x93NUMPY\1\0\x35\0{'descr':'|u1','fortran_order':False,'shape':(3,2,2)}abbacddceffe"sv;
  if (io::is_npy(input)) {
    const io::ZipArchive archive(
        io::Bytes::holding(zip_of({{"fc.npy", stack}, {"ids.npy", input}})));
    expect(interpret(read_npz(archive, {"fc"}), {}).count == 3);
  }
  const io::Bytes bytes{input, nullptr};
  interpret_every_way(io::is_zip(input) ? read_npz(io::ZipArchive(bytes), {}) : read_npy(bytes));
}

void cifti(std::string_view input) { interpret_every_way(io::read_cifti({input, nullptr}, false)); }

/// What is found in, or taken out of, the objects that NumPy and MATLAB save.
void objects(std::string_view input) {
  if (!io::is_mat(input)) {
    expect(io::pickled_names(input).size() <= input.size());
  } else if (const auto copy = io::check_mat_sizes(input)) {
    expect(copy->size() >= 128);
    io::check_mat_sizes(*copy);
  }
}

/// Any format that is known by its content: grids, edge lists, AFNI's, Pajek's, GIFTI and NumPy.
void matrix_file(std::string_view input) {
  if (io::is_mat(input) || input.starts_with('\x80')) {
    objects(input);
    return;
  }
  // Pajek's files may rightly ask for gigabytes in a few letters.
  const std::size_t count = io::lowered(input).find("*vertices");
  const std::string_view digits = count == std::string::npos ? "" : input.substr(count + 9, 40);
  const auto* const start = std::find_if(digits.begin(), digits.end(), io::is_digit);
  if (std::find_if_not(start, digits.end(), io::is_digit) - start > 2) return;
  const bool suited = read_every_way([&](const io::StackHints& hints) {
    return stack_in({input, nullptr}, "", hints);
  });
  if (!suited) edge_list(input);
}

void graph(std::string_view input) {
  const io::Graph parsed = io::is_graphml(input) ? io::parse_graphml(input) : io::parse_gml(input);
  pack_ends(interpret(contents_of_graph(parsed, "graph", {}), {}), Shape::general);
}

void mat_sizes(std::string_view input) { io::check_mat_sizes(input); }

/// Delimited text or a workbook, through to coded columns and matched IDs.
void table(std::string_view input) {
  const io::Table parsed = io::read_table({input, nullptr}, {}, {"age"});
  const io::Names& header = parsed.header();
  io::CohortOptions options;
  options.outcome = header.back();
  if (header.size() > 2) options.covariates = {header[1]};
  const io::SubjectVariables variables(parsed, options, Family::gaussian);
  io::Dataset dataset;
  io::Extents rows;
  for (std::size_t row = 0; row < parsed.size(); ++row) {
    if (!variables.lacking(row)) rows.push_back(row);
  }
  dataset.subjects.resize(rows.size());
  variables.apply(rows, dataset);
  expect(io::match_ids(parsed.cells(0), parsed.cells(0)).size() == parsed.size());
}

/// The input is a workbook's parts with a zero byte between them.
std::string workbook_of(std::string_view input) {
  Members members;
  for (const char* name : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/strings.xml",
                           "xl/sheet.xml", "xl/other.xml", "xl/styles.xml"}) {
    members.emplace_back(name, input.substr(0, input.find('\0')));
    input.remove_prefix(std::min(members.back().second.size() + 1, input.size()));
  }
  return zip_of(members);
}

void xlsx(std::string_view input) { table(workbook_of(input)); }

void regions(std::string_view input) {
  const io::RegionTable parsed = io::parse_regions({input, nullptr});
  for (const io::Names& key : parsed.keys) expect(key.size() == parsed.regions.size());
}

/// Text or a workbook's parts, as a table with conditions, as IDs, as regions and as a matrix.
void subject_file(std::string_view input) {
  const bool parts = input.starts_with("<workbook");
  const std::string file = parts ? workbook_of(input) : std::string(input);
  const io::Bytes bytes{file, nullptr};
  const io::Names names{"sub-1.csv", "Subject002.mat", "study_A7.txt"};
  accepts([&] { regions(file); });
  accepts([&] {
    const io::IdList list = io::parse_id_list(bytes, names.size());
    expect(io::assign_ids(list, names).size() == names.size());
  });
  if (parts) accepts([&] { pack_ends(io::stack_in(bytes, "", {}), Shape::symmetric); });
  accepts([&] { table(file); });
  io::Table parsed = io::read_table(bytes, {}, {"age"});
  io::Names warnings;
  for (const io::Names& others : {names, parsed.cells(parsed.header().size() - 1)}) {
    const io::Names ids = parsed.cells(0);
    accepts([&] { io::check_positions(ids, others, io::match_ids(ids, others), warnings); });
    accepts([&] { io::match_but_for_prefix(ids, others); });
  }
  io::SubjectOptions options;
  const io::Names& header = parsed.header();
  options.where = {"age>1", (header[0].empty() ? "id" : header[0]) + "!=" + header.back()};
  io::choose_rows(parsed, options, warnings);
}

/// A file that has a path but is on no disk.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view contents) : descriptor_(memfd_create("input", 0)) {
    expect(write(descriptor_, contents.data(), contents.size()) == std::ssize(contents));
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  [[nodiscard]] std::string path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

 private:
  int descriptor_;
};

/// Two tables with a form feed between them. The first is also tried as a list of paths.
void joined_tables(std::string_view input) {
  const std::size_t cut = std::min(input.find('\f'), input.size());
  const MemoryFile first(input.substr(0, cut));
  const MemoryFile second(input.substr(std::min(cut + 1, input.size())));
  accepts([&] { io::read_path_list(first.path(), {}); });
  io::SubjectOptions options;
  options.paths = {first.path(), second.path()};
  options.where = {"visit=1"};
  io::Names warnings;
  const io::Table joined = io::read_subject_tables(options, {"age"}, {}, warnings);
  for (std::size_t column = 0; column < joined.header().size(); ++column)
    expect(joined.cells(column).size() == joined.size() && !joined.place(0, column).empty());
}

void model(std::string_view input) {
  const io::SavedModel saved = io::parse_model(input);
  expect(io::parse_model(format_model(saved)).model.coefficients == saved.model.coefficients);
}

/// The input has one record a line. Checksums are added here, unless a line starts with its own.
void tasks(std::string_view input) {
  std::stringstream file;
  std::istringstream records{std::string(input)};
  for (std::string line; std::getline(records, line);) {
    file << (line.starts_with(R"({"crc32")") ? line : io::checked_line(line)) << '\n';
  }
  io::SavedTasks saved = io::parse_tasks(file);
  expect(!io::difference_between(saved.run, io::parse_run(io::format_run(saved.run))));
  std::visit(
      [&](auto& options) {
        options.fit.threads = 1;
        const io::Dataset& dataset = saved.run.dataset;
        expect(!io::run_tables(dataset, summarize(dataset.cohort, options, saved.results)).empty());
      },
      saved.run.options);
}

}  // namespace

const std::map<std::string, Target>& targets() {
  static const std::map<std::string, Target> all{{"cifti", cifti},
                                                 {"edge_list", edge_list},
                                                 {"graph", graph},
                                                 {"joined_tables", joined_tables},
                                                 {"mat_sizes", mat_sizes},
                                                 {"model", model},
                                                 {"numpy", numpy},
                                                 {"regions", regions},
                                                 {"table", table},
                                                 {"tasks", tasks},
                                                 {"text_matrix", text_matrix},
                                                 {"xlsx", xlsx},
                                                 {"matrix_file", matrix_file},
                                                 {"subject_file", subject_file}};
  return all;
}

bool accepts(Target target, std::string_view input) {
  const std::vector<char> exact(input.begin(), input.end());
  return accepts([&] { target({exact.data(), exact.size()}); });
}

}  // namespace spinnerfit::fuzz
