#include "read/cohort_reader.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "families/family.hpp"
#include "read/matrices/edge_storage.hpp"
#include "read/matrix_set.hpp"
#include "read/subjects/coding.hpp"
#include "read/subjects/declared_ids.hpp"
#include "read/subjects/file_words.hpp"
#include "read/subjects/id_columns.hpp"
#include "read/subjects/joined_table.hpp"
#include "read/subjects/people.hpp"
#include "read/subjects/roster.hpp"
#include "read/subjects/row_filter.hpp"
#include "read/subjects/table_join.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

/// The table of subjects with the columns that are used. Both are absent without --subjects.
struct SubjectSheet {
  Names paths;
  /// All of them, for messages.
  std::string path;
  std::unique_ptr<Table> table;
  std::optional<SubjectVariables> variables;
  Names warnings;

  SubjectSheet(const SubjectOptions& options, const Names& used, const std::string& encoding)
      : paths(options.paths), path(listed(paths)) {
    Names wanted = columns_of_conditions(options.where);
    if (path.empty() && !wanted.empty()) refuse("--where needs --subjects");
    if (path.empty()) return;
    wanted.insert(wanted.end(), used.begin(), used.end());
    if (!options.id_column.empty() && options.id_column.find(',') == std::string::npos) {
      wanted.push_back(options.id_column);
    }
    table = std::make_unique<Table>(read_subject_tables(options, wanted, encoding, warnings));
    reading(path, [&] { choose_rows(*table, options, warnings); });
  }

  /// The rows that a stack must match, 0 if that is open, and nothing without a table.
  [[nodiscard]] std::optional<std::size_t> stack_size(const MatrixOptions& matrices) const {
    if (!table) return std::nullopt;
    return table->rows_set_aside() == 0 && !table->has_added_rows() && matrices.ids.empty()
               ? table->size()
               : 0;
  }
};

Names used_columns(const CohortOptions& options) {
  Names used = options.covariates;
  used.insert(used.end(),
              {options.outcome, options.case_weights, options.offset, options.groups,
               options.fold_column, options.sites, options.blocks, options.event, options.strata});
  std::erase(used, "");
  return used;
}

/// A set of matrices on its way into the cohort. The cohort's own comes first, and has no name.
struct PendingSet {
  MatrixSetOptions options;
  /// Null in training.
  const Recipe* trained = nullptr;
  std::unique_ptr<SetReader> reader{};
  std::vector<Member> members{};

  /// Runs `work`, and names a further set in any complaint.
  template <typename Work>
  auto named(Work&& work) const {
    return options.name.empty() ? work() : reading("--also " + options.name, work);
  }

  /// Adds what was found in this set to the cohort's warnings and list of those left out.
  void report(const Names& warnings, const std::vector<LeftOut>& left_out, Dataset& dataset) const {
    const std::string& name = options.name;
    for (const std::string& warning : warnings)
      dataset.warnings.push_back(name.empty() ? warning : fmt::format("In {}: {}", name, warning));
    for (const auto& [subject, reason] : left_out)
      dataset.left_out.push_back({subject, name.empty() ? reason : reason + " in " + name});
  }
};

/// The subjects who have both a matrix of the cohort's own and every column that is used.
std::vector<Member> enrol(const SubjectSheet& sheet, const IdChoice& ids, Roster roster,
                          Dataset& dataset) {
  if (roster.by_id && ids.training) {
    std::sort(roster.members.begin(), roster.members.end(),
              [](const Member& a, const Member& b) { return natural_less(a.id, b.id); });
  }
  dataset.matching = roster.by_id ? "by ID" : "by row order";
  if (!sheet.table) dataset.matching = "no table";
  if (!roster.id_column.empty())
    dataset.matching += fmt::format(" (IDs from {})", roster.id_column);
  if (const std::size_t aside = sheet.table ? sheet.table->rows_set_aside() : 0) {
    dataset.matching += fmt::format("; --where keeps {} of {} rows", sheet.table->size(),
                                    sheet.table->size() + aside);
  }
  dataset.left_out = std::move(roster.left_out);
  dataset.warnings.insert(dataset.warnings.end(), roster.warnings.begin(), roster.warnings.end());

  std::vector<Member> members;
  for (Member& member : roster.members) {
    if (const auto column = sheet.variables ? sheet.variables->lacking(member.row) : std::nullopt) {
      dataset.left_out.push_back({member.id, "no value for " + *column});
    } else {
      members.push_back(std::move(member));
    }
  }
  if (members.empty())
    refuse("{}: no subject has both a matrix and a value for each of: {}", sheet.path,
           listed(ids.used));
  return members;
}

/// A further stack without IDs may be meant to follow the table's order, or the first stack's.
void require_same_order(const Roster& first, const Roster& further, const std::string& name) {
  if (std::ranges::equal(first.members, further.members, {}, &Member::matrices, &Member::matrices))
    return;
  refuse(
      "--also {0} has no IDs, and the table lists its subjects otherwise than --matrices does, so "
      "its order is in doubt; give --also-options {0}=\"--ids FILE\"",
      name);
}

/// Gives the further set the same members as the first, but for those whom it lacks.
void enrol_in_further_set(const Roster& roster, const std::vector<Member>& first, PendingSet& set,
                          Dataset& dataset) {
  std::map<std::size_t, const Member*> by_row;
  for (const Member& member : roster.members) by_row[member.row] = &member;
  std::vector<LeftOut> left_out;
  for (const Member& member : first) {
    if (const auto found = by_row.find(member.row); found != by_row.end()) {
      set.members.push_back(member);
      set.members.back().matrices = found->second->matrices;
    } else {
      left_out.push_back({member.id, "no matrix"});
    }
  }
  set.report(roster.warnings, left_out, dataset);
}

/// The places among a set's members of those who are in every set.
Extents places_in_common(const PendingSet& set, const std::vector<PendingSet>& sets) {
  std::map<std::size_t, std::size_t> counts;
  for (const PendingSet& other : sets) {
    for (const Member& member : other.members) ++counts[member.row];
  }
  Extents places;
  for (std::size_t i = 0; i < set.members.size(); ++i) {
    if (counts[set.members[i].row] == sets.size()) places.push_back(i);
  }
  if (places.empty()) refuse("no subject has a usable matrix in --matrices and in every --also");
  return places;
}

void keep_members(std::vector<Member>& members, const Extents& places) {
  std::vector<Member> kept;
  for (const std::size_t place : places) kept.push_back(std::move(members[place]));
  members = std::move(kept);
}

/// Reads the edges of those who are in every set, and leaves them as each set's members.
void load_sets(std::vector<PendingSet>& sets, Dataset& dataset, Workers& workers) {
  std::vector<Dataset> loaded;
  for (PendingSet& set : sets) {
    keep_members(set.members, places_in_common(set, sets));
    loaded.push_back(set.named([&] { return set.reader->load(set.members, workers); }));
    set.report(loaded.back().warnings, loaded.back().left_out, dataset);
  }
  for (std::size_t k = 0; k < sets.size(); ++k) {
    const Extents places = places_in_common(sets[k], sets);
    Dataset& own = loaded[k];
    keep_members(sets[k].members, places);
    keep_subjects(own.cohort, places);
    if (k == 0) {
      dataset.cohort = std::move(own.cohort);
      dataset.recipe = std::move(own.recipe);
      dataset.recipe.also.clear();
      dataset.regions = std::move(own.regions);
      dataset.columns = std::move(own.columns);
      dataset.format = std::move(own.format);
    } else {
      widen_edges(own.cohort);
      dataset.cohort.also.push_back({sets[k].options.name, own.cohort.layout,
                                     std::move(own.cohort.edges), std::move(own.cohort.diagonals)});
      dataset.recipe.also.push_back(std::move(own.recipe));
      dataset.also.push_back({std::move(own.regions), std::move(own.columns), own.format});
    }
  }
}

void warn_of_left_out(Dataset& dataset) {
  std::map<std::string, Names> by_reason;
  for (const LeftOut& left : dataset.left_out) by_reason[left.reason].push_back(left.subject);
  for (auto& [reason, subjects] : by_reason) {
    std::sort(subjects.begin(), subjects.end(), natural_less);
    dataset.warnings.push_back(
        fmt::format("Left out {} with {}: {}.", subjects.size(), reason, listed(subjects, 30)));
  }
}

/// All that training and prediction share.
Dataset read_sets(std::vector<PendingSet> sets, const SubjectSheet& sheet, const IdChoice& ids,
                  Workers& workers, const CohortOptions* options = nullptr) {
  Dataset dataset;
  dataset.warnings = sheet.warnings;
  Roster first;
  for (PendingSet& set : sets) {
    const bool own = &set == sets.data();
    std::string& encoding = set.options.matrices.encoding;
    if (encoding.empty()) encoding = sets[0].options.matrices.encoding;
    Roster roster = set.named([&] {
      set.reader = std::make_unique<SetReader>(
          set.options, set.trained, sheet.paths, sheet.stack_size(set.options.matrices),
          sheet.table ? subject_test(*sheet.table, ids) : SubjectTest(), workers);
      const MatrixSource& source = set.reader->source();
      if (sheet.table)
        return reading(sheet.path, [&] { return join_subjects(*sheet.table, ids, source); });
      return own ? subjects_of(source) : join_to_roster(first, source);
    });
    warn_of_unexplained_names(sheet.table.get(), set.reader->source(), roster);
    if (own) {
      first = roster;
      set.members = enrol(sheet, ids, roster, dataset);
    } else {
      if (first.by_id && sets[0].reader->source().is_stack() && !roster.by_id)
        require_same_order(first, roster, set.options.name);
      enrol_in_further_set(roster, sets[0].members, set, dataset);
    }
  }
  load_sets(sets, dataset, workers);
  dataset.recipe.id_column = first.id_column;
  Extents rows;
  for (const Member& member : sets[0].members) {
    dataset.subjects.push_back(member.id);
    rows.push_back(member.row);
  }
  if (sheet.variables) reading(sheet.path, [&] { sheet.variables->apply(rows, dataset); });
  if (sheet.table && ids.training) {
    keep_people_together(*sheet.table, first.id_column, sets[0].members, sets[0].reader->source(),
                         dataset);
  }
  if (sheet.table && options != nullptr && options->whole_table)
    join_whole_table(*sheet.table, rows, *options, sets[0].reader->source().is_table, dataset);
  warn_of_left_out(dataset);
  // A column may have several roles.
  std::set<std::string> seen;
  std::erase_if(dataset.warnings, [&](const auto& text) { return !seen.insert(text).second; });
  return dataset;
}

/// A model from elsewhere may spell its labels in another way than the readers do.
Recipe with_plain_labels(Recipe recipe) {
  const auto respell = [](Recipe& set) {
    for (Names* names :
         {&set.rows.names, &set.rows.labels, &set.columns.names, &set.columns.labels})
      for (std::string& name : *names) name = plain_label(name);
  };
  respell(recipe);
  for (Recipe& set : recipe.also) respell(set);
  for (CovariateCoding& coding : recipe.covariates) {
    for (std::string& level : coding.levels) level = level_label(level);
  }
  return recipe;
}

/// In the order of the model's sets.
std::vector<PendingSet> sets_for_model(const NewSubjectOptions& options, const Recipe& recipe) {
  MatrixSetOptions own{"", options.matrices, options.regions};
  own.missing = options.missing;
  std::vector<PendingSet> sets;
  sets.push_back({own, &recipe});
  Names known;
  for (const Recipe& trained : recipe.also) {
    const auto given = std::find_if(options.also.begin(), options.also.end(),
                                    [&](const auto& set) { return set.name == trained.name; });
    if (given == options.also.end()) {
      refuse("the model was also fitted to the matrices {}; give them as --also {}=PATH",
             in_quotes(trained.name), trained.name);
    }
    sets.push_back({*given, &trained});
    if (!given->missing) sets.back().options.missing = options.missing;
    known.push_back(trained.name);
  }
  for (const MatrixSetOptions& set : options.also) {
    if (std::count(known.begin(), known.end(), set.name) > 0) continue;
    refuse("--also names {}, but the model has {}", in_quotes(set.name),
           known.empty() ? "no further matrices" : "only " + listed(known));
  }
  return sets;
}

}  // namespace

Dataset read_dataset(const CohortOptions& options, Family family, int threads,
                     const Progress& progress) {
  const Names used = used_columns(options);
  if (options.subjects.paths.empty() && !used.empty())
    refuse("--subjects is needed for the columns {}", listed(used));
  const FamilyRules& rules = rules_of(family);
  if (!options.positive_class.empty() && rules.outcome_kind() != OutcomeKind::classes &&
      !rules.has_times())
    refuse("--positive-class needs --family binomial, or cox");
  if (!rules.has_times() && !(options.event.empty() && options.strata.empty()))
    refuse("{} needs --family cox", options.event.empty() ? "--strata" : "--event");
  if (rules.has_times() && !options.outcome.empty() && options.event.empty())
    refuse("--family cox needs --event, the column that tells an event from censoring");
  Workers workers(threads, progress);
  SubjectSheet sheet(options.subjects, used, options.matrices.encoding);
  if (sheet.table)
    reading(sheet.path, [&] { sheet.variables.emplace(*sheet.table, options, family); });

  std::vector<PendingSet> sets;
  sets.push_back({{"", options.matrices, options.regions, options.shape, options.symmetrize,
                   options.transform, options.missing}});
  for (const MatrixSetOptions& set : options.also) {
    sets.push_back({set});
    if (!set.missing) sets.back().options.missing = options.missing;
  }
  Dataset dataset = read_sets(std::move(sets), sheet, {options.subjects.id_column, used, true},
                              workers, &options);
  dataset.recipe.na_values = options.subjects.na_values;
  return dataset;
}

Dataset read_new_subjects(const NewSubjectOptions& options, const Recipe& trained, int threads,
                          const Progress& progress) {
  validate(trained);
  const Recipe recipe = with_plain_labels(trained);
  Workers workers(threads, progress);
  Names used{recipe.offset_column, recipe.site_column, recipe.strata_column};
  std::erase(used, "");
  for (const CovariateCoding& coding : recipe.covariates) used.push_back(coding.column);
  SubjectOptions subjects = options.subjects;
  if (subjects.paths.empty() && !used.empty())
    refuse("the model needs --subjects, for the columns {}", listed(used));
  subjects.na_values.insert(subjects.na_values.end(), recipe.na_values.begin(),
                            recipe.na_values.end());
  SubjectSheet sheet(subjects, used, options.matrices.encoding);
  if (sheet.table) {
    reading(sheet.path, [&] {
      sheet.variables.emplace(*sheet.table, subjects, recipe);
      if (subjects.id_column.empty() && !recipe.id_column.empty() &&
          has_id_columns(*sheet.table, recipe.id_column)) {
        subjects.id_column = recipe.id_column;
      }
    });
  }

  Dataset dataset =
      read_sets(sets_for_model(options, recipe), sheet, {subjects.id_column, used, false}, workers);
  dataset.negative_class = recipe.negative_class;
  dataset.positive_class = recipe.positive_class;
  return dataset;
}

}  // namespace spinnerfit::io
