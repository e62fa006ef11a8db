#include "read/subjects/file_words.hpp"

#include <algorithm>

#include "read/files/file_kinds.hpp"
#include "read/files/find_files.hpp"
#include "read/subjects/id_matching.hpp"

namespace spinnerfit::io {
namespace {

/// ses-2 is in a row that has 2, and patients in one that has patient.
bool is_in_cell(const std::string& word, const std::string& cell) {
  const std::string value = word.substr(word.find('-') + 1);
  if (cell.empty()) return false;
  if (id_key(cell) == id_key(value) || id_key(cell) == id_key(word)) return true;
  const std::string own = simplified(value);
  const std::string other = simplified(cell);
  constexpr std::size_t telling = 3;
  return (own.size() >= telling && other.find(own) != std::string::npos) ||
         (other.size() >= telling && own.starts_with(other) && own.size() < other.size() + telling);
}

}  // namespace

void warn_of_unexplained_names(const Table* table, const MatrixSource& source, Roster& roster) {
  if (source.only) return;
  const std::vector<Member>& members = roster.members;
  Names files;
  for (const Member& member : members) files.push_back(source.files[member.matrices[0]]);
  const auto is_own = [&](std::size_t i, const std::string& word) {
    const bool of_run = source.hints.options.average_runs && without_runs(word) != lowered(word);
    const std::string id = id_key(members[i].id);
    if (of_run || id_key(word).find(id) != std::string::npos || is_in_cell(word, members[i].id))
      return true;
    return table != nullptr &&
           std::ranges::any_of(table->row(members[i].row),
                               [&](const auto& cell) { return is_in_cell(word, cell); });
  };
  warn_of_unlike_names(relative_paths(files), is_own, roster.warnings);
}

}  // namespace spinnerfit::io
