#include "read/tables/worksheets.hpp"

#include <algorithm>

namespace spinnerfit::io {
namespace {

bool holds_table(const Records& records, const Names& wanted, bool partly) {
  try {
    const Table table(records, wanted);
    const auto has = [&](const std::string& name) { return table.find(name).has_value(); };
    if (wanted.empty()) return table.header().size() > 1;
    return partly ? std::ranges::any_of(wanted, has) : std::ranges::all_of(wanted, has);
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

Records only_worksheet(std::vector<Worksheet> sheets, std::string_view option) {
  if (sheets.size() == 1) return std::move(sheets[0].records);
  Names names;
  for (const Worksheet& sheet : sheets) names.push_back(in_quotes(sheet.name));
  refuse("the worksheets {} could each be meant; choose one with {}", listed(names), option);
}

Table read_table(Bytes bytes, const std::string& sheet, const Names& wanted,
                 const std::string& encoding, bool partly) {
  std::vector<Worksheet> sheets = read_records(std::move(bytes), sheet, encoding);
  const auto unfit = [&](const Worksheet& one) {
    return !holds_table(one.records, wanted, partly);
  };
  if (sheets.size() > 1 && !std::all_of(sheets.begin(), sheets.end(), unfit)) {
    std::erase_if(sheets, unfit);
  } else if (sheets.size() > 1) {
    Names names;
    for (const Worksheet& one : sheets) names.push_back(in_quotes(one.name));
    refuse("none of the worksheets {} is a table with the columns in use ({}); --sheet names one",
           listed(names), listed(wanted));
  }
  return Table(only_worksheet(std::move(sheets), "--sheet"), wanted);
}

}  // namespace spinnerfit::io
