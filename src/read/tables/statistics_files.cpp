#include "read/tables/statistics_files.hpp"

#include <readstat.h>

#include <array>
#include <cmath>
#include <exception>
#include <set>

#include "cohort/coding.hpp"
#include "read/bytes/limits.hpp"
#include "read/text/dates.hpp"
#include "read/text/decode.hpp"

namespace spinnerfit::io {
namespace {

struct StatisticsFormat {
  const char* name;
  readstat_error_t (*parse)(readstat_parser_t*, const char*, void*);
  /// Its day 0, counted as a spreadsheet does.
  double epoch;
};

std::optional<StatisticsFormat> statistics_format(std::string_view bytes) {
  using namespace std::string_view_literals;
  constexpr double october_1582 = -115'859;
  constexpr double january_1960 = 21'916;
  if (bytes.starts_with("$FL2") || bytes.starts_with("$FL3"))
    return StatisticsFormat{"SPSS", readstat_parse_sav, october_1582};
  // Before version 13, Stata's files start with their format, their byte order and a 1.
  const bool old_stata = bytes.size() > 100 && bytes[0] >= 104 && bytes[0] <= 115 &&
                         (bytes[1] == 1 || bytes[1] == 2) && bytes[2] == 1;
  if (old_stata || bytes.starts_with("<stata_dta>"))
    return StatisticsFormat{"Stata", readstat_parse_dta, january_1960};
  if (bytes.size() > 32 && bytes.substr(12, 8) == "\xc2\xea\x81\x60\xb3\x14\x11\xcf"sv)
    return StatisticsFormat{"SAS", readstat_parse_sas7bdat, january_1960};
  return std::nullopt;
}

/// How many of a column's units make a day; 0 unless its display format is that of a date.
double units_a_day(std::string_view package, const std::string& shown) {
  constexpr double seconds = 86'400;
  const auto has = [&](const char* part) { return shown.find(part) != std::string::npos; };
  if (package == "Stata") {
    if (has("%tc") || has("%tC")) return 1000 * seconds;
    return has("%td") || has("%d") ? 1 : 0;
  }
  if (has("DATETIME") || has("YMDHMS") || (has("DATE") && package == "SPSS")) return seconds;
  return has("DATE") || has("YYMMDD") || has("MMDDYY") || has("DDMMYY") ? 1 : 0;
}

/// A number in single precision is the short decimal that was typed, not its nearest double.
std::string value_text(readstat_value_t value) {
  if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
    const char* text = readstat_string_value(value);
    return text == nullptr ? "" : decoded_name(text);
  }
  const double number = readstat_value_type(value) == READSTAT_TYPE_FLOAT
                            ? to_number(fmt::format("{}", readstat_float_value(value))).value_or(0)
                            : readstat_double_value(value);
  const bool whole = std::abs(number) < 1e18 && number == std::floor(number);
  return whole ? fmt::format("{:.0f}", number + 0.0) : label_of(number);
}

/// Gathers what ReadStat finds, and serves it the file from memory.
class StatisticsReader {
 public:
  StatisticsReader(std::string_view bytes, const StatisticsFormat& format)
      : bytes_(bytes), format_(format) {
    records_.plain = true;
    records_.rows.emplace_back();
  }

  Records read(const std::string& encoding) && {
    const std::unique_ptr<readstat_parser_t, decltype(&readstat_parser_free)> parser(
        readstat_parser_init(), readstat_parser_free);
    serve_bytes(parser.get());
    take_findings(parser.get());
    if (!encoding.empty()) readstat_set_file_character_encoding(parser.get(), encoding.c_str());
    const readstat_error_t error = format_.parse(parser.get(), "", this);
    if (failure_) std::rethrow_exception(failure_);
    if (error != READSTAT_OK) {
      refuse("the {} file cannot be read: {}", format_.name, readstat_error_message(error));
    }
    const std::size_t width = records_.rows[0].cells.size();
    if (width == 0 || records_.rows.back().cells.size() != width)
      refuse("the {} file is truncated, or has no variables", format_.name);
    records_.codes.resize(width);
    for (std::size_t column = 0; column < width; ++column) apply_labels(column);
    return std::move(records_);
  }

 private:
  static StatisticsReader& of(void* context) { return *static_cast<StatisticsReader*>(context); }

  /// No exception may pass through the library, which is C.
  template <typename Work>
  int guarded(Work work) noexcept {
    try {
      work();
      return READSTAT_HANDLER_OK;
    } catch (...) {
      failure_ = std::current_exception();
      return READSTAT_HANDLER_ABORT;
    }
  }

  void serve_bytes(readstat_parser_t* parser) {
    readstat_set_io_ctx(parser, this);
    readstat_set_open_handler(parser, [](const char*, void*) { return 0; });
    readstat_set_close_handler(parser, [](void*) { return 0; });
    readstat_set_update_handler(
        parser, [](auto, readstat_progress_handler, void*, void*) { return READSTAT_OK; });
    readstat_set_seek_handler(
        parser, [](readstat_off_t offset, readstat_io_flags_t from, void* self) {
          const auto size = static_cast<readstat_off_t>(of(self).bytes_.size());
          readstat_off_t start = from == READSTAT_SEEK_END ? size : 0;
          if (from == READSTAT_SEEK_CUR) start = static_cast<readstat_off_t>(of(self).at_);
          if (offset < -start || offset > size - start) return readstat_off_t{-1};
          of(self).at_ = static_cast<std::size_t>(start + offset);
          return start + offset;
        });
    readstat_set_read_handler(parser, [](void* into, std::size_t count, void* self) {
      const std::size_t given = of(self).bytes_.copy(static_cast<char*>(into), count, of(self).at_);
      of(self).at_ += given;
      return static_cast<ssize_t>(given);
    });
  }

  static void take_findings(readstat_parser_t* parser) {
    readstat_set_variable_handler(
        parser, [](int, readstat_variable_t* variable, const char* labels, void* self) {
          return of(self).guarded([&] { of(self).add_column(variable, labels); });
        });
    readstat_set_value_handler(
        parser, [](int, readstat_variable_t* variable, readstat_value_t value, void* self) {
          return of(self).guarded([&] { of(self).add_cell(variable, value); });
        });
    readstat_set_value_label_handler(
        parser, [](const char* set, readstat_value_t value, const char* label, void* self) {
          return of(self).guarded([&] {
            if (label != nullptr) of(self).labels_[set][value_text(value)] = decoded_name(label);
          });
        });
  }

  void add_column(const readstat_variable_t* variable, const char* labels) {
    const char* name = readstat_variable_get_name(variable);
    const char* shown = readstat_variable_get_format(variable);
    records_.rows[0].cells.push_back(decoded_name(name == nullptr ? "" : name));
    label_sets_.emplace_back(labels == nullptr ? "" : labels);
    units_.push_back(units_a_day(format_.name, shown == nullptr ? "" : shown));
  }

  void add_cell(readstat_variable_t* variable, readstat_value_t value) {
    std::vector<TableRow>& rows = records_.rows;
    if (rows.back().cells.size() == units_.size()) {
      // The number of rows that a file declares may be wrong, so the limits follow what comes.
      const double size = 40.0 * static_cast<double>(rows.size() * units_.size());
      if (std::has_single_bit(rows.size())) require_memory(size, "the table");
      require_plausible_inflation(static_cast<double>(bytes_.size()), size / 5);
      rows.push_back({{}, rows.size()});
    }
    TableRow& row = rows.back();
    const double units = units_.at(row.cells.size());
    const bool missing = readstat_value_is_missing(value, variable) != 0;
    const bool text = missing || readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING;
    const auto date = text || units == 0
                          ? std::nullopt
                          : date_text(readstat_double_value(value) / units + format_.epoch);
    row.cells.push_back(missing ? "" : date.value_or(value_text(value)));
    row.types.push_back(text ? CellType::text : CellType::number);
    if (date) row.types.back() = CellType::date;
  }

  /// A scale of which only the ends have labels stays a scale.
  void apply_labels(std::size_t column) {
    const auto rows = std::span(records_.rows).subspan(1);
    const std::map<std::string, std::string>& labels = labels_[label_sets_[column]];
    std::set<std::string> values;
    for (const TableRow& row : labels.empty() ? rows.first(0) : rows)
      values.insert(row.cells[column]);
    values.erase("");
    const auto has_label = [&](const std::string& value) {
      return labels.contains(value) && !labels.at(value).empty();
    };
    if (2 * static_cast<std::size_t>(std::ranges::count_if(values, has_label)) <= values.size())
      return;
    ValueCodes& codes = records_.codes[column];
    std::map<std::string, std::string> shown;
    for (const std::string& value : values) {
      std::string label = has_label(value) ? labels.at(value) : value;
      // A level called None or NA is still a level, and two codes are two levels.
      if (is_missing_word(label) || codes.contains(label)) label += " (" + value + ")";
      codes[shown[value] = label] = value;
    }
    for (TableRow& row : rows) {
      row.cells[column] = shown[row.cells[column]];
      row.types[column] = CellType::text;
    }
  }

  std::string_view bytes_;
  std::size_t at_ = 0;
  StatisticsFormat format_;
  Records records_;
  /// For each column.
  Names label_sets_;
  std::vector<double> units_;
  /// By the name of the set, and then by the value.
  std::map<std::string, std::map<std::string, std::string>> labels_;
  std::exception_ptr failure_;
};

}  // namespace

std::optional<Records> read_statistics_file(std::string_view bytes, const std::string& encoding) {
  const auto format = statistics_format(bytes);
  if (!format) return std::nullopt;
  return StatisticsReader(bytes, *format).read(encoding);
}

}  // namespace spinnerfit::io
