#include "read/subjects/coding.hpp"

#include <cmath>
#include <map>
#include <set>

#include "cohort/coding.hpp"
#include "cohort/outcome_coding.hpp"
#include "read/subjects/label_doubts.hpp"

namespace spinnerfit::io {
namespace {

std::vector<double> numbers_in(const Column& column, const Extents& rows, Names& warnings) {
  std::vector<double> values;
  for (const std::size_t row : rows) values.push_back(column.number(row));
  if (auto warning = warn_of_codes(column.name(), values)) warnings.push_back(std::move(*warning));
  return values;
}

PlainColumn labels_in(const Column& column, const Extents& rows) {
  PlainColumn plain{column.name(), {}, {}, column.order()};
  for (const std::size_t row : rows) plain.labels.push_back(column.label(row));
  return plain;
}

/// With one spelling for each level.
Names level_names(const PlainColumn& column, Names& warnings) {
  const Levels levels = Levels::of(column, warnings);
  Names names;
  for (const std::string& label : column.labels)
    names.push_back(levels.names()[levels.find(label).value_or(0)]);
  return names;
}

/// A slip of the keyboard would otherwise add a class, or take a subject out of a Cox model.
void warn_of_lone_labels(const Column& column, const Extents& rows, std::string_view role,
                         Names& warnings) {
  Names unheard;
  std::map<std::string, int> counts;
  for (const std::string& name : level_names(labels_in(column, rows), unheard)) ++counts[name];
  Names lone;
  for (const auto& [name, count] : counts) {
    if (count == 1) lone.push_back(in_quotes(name));
  }
  if (lone.empty()) return;
  warnings.push_back(
      fmt::format("In column {}, only one subject is in the {} {}; check the spelling.",
                  in_quotes(column.name()), role, listed(lone)));
}

}  // namespace

SubjectVariables::SubjectVariables(const Table& table, const CohortOptions& options, Family family)
    : training_(true),
      kind_(rules_of(family).outcome_kind()),
      positive_class_(level_label(options.positive_class)) {
  const auto column = [&](const std::string& name) {
    return name.empty() ? std::nullopt : std::optional(Column(table, name, options.subjects));
  };
  outcome_ = column(options.outcome);
  case_weights_ = column(options.case_weights);
  offset_ = column(options.offset);
  groups_ = column(options.groups);
  folds_ = column(options.fold_column);
  sites_ = column(options.sites);
  blocks_ = column(options.blocks);
  event_ = column(options.event);
  strata_ = column(options.strata);
  if (const auto& labelled = event_ ? event_ : outcome_)
    positive_class_ = labelled->label_for(positive_class_);
  if (outcome_ && !rules_of(family).has_classes()) {
    outcome_->require_numbers(
        outcome_->is_mostly_numbers()
            ? ""
            : "; for two classes, use --family binomial, and for more, multinomial");
  }
  if (outcome_ && sites_ && outcome_->name() == sites_->name())
    refuse("{} is the outcome, so --harmonize would remove it", in_quotes(sites_->name()));
  if (outcome_ && event_ && outcome_->name() == event_->name())
    refuse("--outcome and --event are both {}, but they must be the time and the status",
           in_quotes(event_->name()));
  if (case_weights_) case_weights_->require_numbers();
  if (offset_) offset_->require_numbers();

  std::set<std::size_t> categorical;
  for (const std::string& name : options.categorical) categorical.insert(table.column(name));
  std::set<std::size_t> seen;
  for (const std::string& name : options.covariates) {
    const Column covariate(table, name, options.subjects);
    if (outcome_ && covariate.name() == outcome_->name()) {
      refuse("{} is the outcome, so it cannot be a covariate too", in_quotes(name));
    }
    if (event_ && covariate.name() == event_->name())
      refuse("{} is the event, so it cannot be a covariate too", in_quotes(name));
    if (!seen.insert(table.column(name)).second) {
      refuse("the covariate {} is given twice, so it is collinear with itself", in_quotes(name));
    }
    const auto is_it = [&](const Column* other) { return other->name() == covariate.name(); };
    const bool declared =
        categorical.erase(table.column(name)) > 0 || std::ranges::any_of(label_columns(), is_it);
    const bool numeric = !declared && covariate.is_mostly_numbers();
    if (numeric && !covariate.holds_dates())
      covariate.require_numbers("; if the values are codes, use --categorical");
    covariates_.push_back({covariate, !numeric, declared});
  }
  if (!categorical.empty() && !options.whole_table) {
    refuse("--categorical names {}, which is not among --covariates",
           in_quotes(table.header()[*categorical.begin()]));
  }
}

SubjectVariables::SubjectVariables(const Table& table, const SubjectOptions& options,
                                   const Recipe& recipe)
    : training_(false) {
  for (const CovariateCoding& coding : recipe.covariates) {
    covariates_.push_back({Column(table, coding.column, options), !coding.levels.empty(), true});
    const Column& column = covariates_.back().column;
    if (coding.levels.empty() && !column.holds_dates()) column.require_numbers();
  }
  if (!recipe.offset_column.empty())
    offset_.emplace(table, recipe.offset_column, options).require_numbers();
  if (!recipe.site_column.empty()) sites_.emplace(table, recipe.site_column, options);
  if (!recipe.strata_column.empty()) strata_.emplace(table, recipe.strata_column, options);
}

std::vector<const Column*> SubjectVariables::label_columns() const {
  std::vector<const Column*> used;
  for (const auto* column : {&groups_, &folds_, &sites_, &blocks_, &strata_}) {
    if (*column) used.push_back(&**column);
  }
  return used;
}

std::vector<const Column*> SubjectVariables::columns() const {
  std::vector<const Column*> used;
  for (const auto* column : {&outcome_, &case_weights_, &offset_, &event_}) {
    if (*column) used.push_back(&**column);
  }
  for (const Column* column : label_columns()) used.push_back(column);
  for (const Covariate& covariate : covariates_) used.push_back(&covariate.column);
  return used;
}

std::optional<std::string> SubjectVariables::lacking(std::size_t row) const {
  for (const Column* column : columns()) {
    if (column->is_missing(row)) return column->name();
  }
  return std::nullopt;
}

void SubjectVariables::apply(const Extents& rows, Dataset& dataset) const {
  Cohort& cohort = dataset.cohort;
  for (const Column* column : columns())
    dataset.warnings.insert(dataset.warnings.end(), column->notes().begin(), column->notes().end());
  if (outcome_) code_outcome(*outcome_, rows, dataset);
  if (outcome_ && kind_ == OutcomeKind::categories)
    warn_of_lone_labels(*outcome_, rows, "class", dataset.warnings);
  if (strata_ && training_) warn_of_lone_labels(*strata_, rows, "stratum", dataset.warnings);
  for (const Column* column : label_columns())
    warn_of_missing_labels(*column, rows, dataset.warnings);
  if (outcome_ && (kind_ == OutcomeKind::classes || kind_ == OutcomeKind::categories))
    warn_of_missing_labels(*outcome_, rows, dataset.warnings);
  code_covariates(rows, dataset);
  if (offset_) {
    cohort.offset = numbers_in(*offset_, rows, dataset.warnings);
    dataset.recipe.offset_column = offset_->name();
  }
  if (case_weights_) {
    cohort.case_weights = numbers_in(*case_weights_, rows, dataset.warnings);
    for (const std::size_t row : rows) {
      if (case_weights_->number(row) < 0)
        case_weights_->refuse_value(row, "is negative, which a case weight cannot be");
    }
  }
  if (groups_) cohort.groups = level_codes(labels_in(*groups_, rows), dataset.warnings);
  if (folds_) cohort.folds = level_codes(labels_in(*folds_, rows), dataset.warnings);
  if (blocks_) cohort.blocks = level_codes(labels_in(*blocks_, rows), dataset.warnings);
  if (strata_) {
    cohort.strata = level_names(labels_in(*strata_, rows), dataset.warnings);
    dataset.recipe.strata_column = strata_->name();
  }
  if (sites_) {
    cohort.sites = level_names(labels_in(*sites_, rows), dataset.warnings);
    dataset.recipe.site_column = sites_->name();
    if (training_) learn_site_shares(cohort, dataset.recipe);
  }
}

void SubjectVariables::code_covariates(const Extents& rows, Dataset& dataset) const {
  std::vector<CovariateCoding>& codings = dataset.recipe.covariates;
  std::vector<PlainColumn> plain;
  std::vector<const Column*> coded;
  for (const auto& [column, categorical, declared] : covariates_) {
    const auto is_as_first = [&, &own = column](std::size_t row) {
      return lowered(own.label(row)) == lowered(own.label(rows[0]));
    };
    if (training_ && std::ranges::all_of(rows, is_as_first) &&
        column.varies_with_rows_set_aside()) {
      dataset.warnings.push_back(
          fmt::format("The covariate {} was dropped, since --where leaves only {}.",
                      in_quotes(column.name()), in_quotes(column.label(rows[0]))));
      continue;
    }
    coded.push_back(&column);
    plain.push_back(categorical
                        ? labels_in(column, rows)
                        : PlainColumn{column.name(), numbers_in(column, rows, dataset.warnings)});
    plain.back().declared = declared;
    if (!categorical && column.holds_dates()) {
      dataset.warnings.push_back(
          fmt::format("The covariate {} holds dates or times, such as {}, which count as days.",
                      in_quotes(column.name()), column.label(rows[0])));
    }
    if (training_ && !categorical && !column.holds_dates())
      warn_of_numbered_levels(plain.back(), dataset.warnings);
    if (training_) codings.push_back(learn_coding(plain.back(), dataset.warnings));
  }
  dataset.cohort.covariate_names = covariate_names(dataset.recipe);
  try {
    dataset.cohort.covariates = io::code_covariates(dataset.recipe, plain);
  } catch (const UnseenLevel& unseen) {
    coded[unseen.covariate]->refuse_value(
        rows[unseen.subject],
        fmt::format("(subject {}) is a level that the model has not seen; it knows {}",
                    dataset.subjects[unseen.subject],
                    listed(codings[unseen.covariate].levels, 20)));
  }
}

void SubjectVariables::code_times(const Column& outcome, const Extents& rows,
                                  Dataset& dataset) const {
  for (const std::size_t row : rows) {
    if (outcome.number(row) >= 0) continue;
    outcome.refuse_value(row,
                         "is negative, which a time cannot be. If it stands for a missing value, "
                         "add it to --na-values");
  }
  Events events = code_events(labels_in(event_.value(), rows), positive_class_, dataset.warnings,
                              "give the event's label as --positive-class");
  dataset.cohort.events = std::move(events.status);
  dataset.recipe.event_column = event_->name();
  dataset.recipe.event_label = events.label;
}

void SubjectVariables::code_outcome(const Column& outcome, const Extents& rows,
                                    Dataset& dataset) const {
  dataset.outcome_name = outcome.name();
  if (kind_ == OutcomeKind::classes) {
    TwoClasses classes = code_classes(labels_in(outcome, rows), positive_class_, dataset.warnings);
    dataset.positive_class = dataset.recipe.positive_class = classes.positive;
    dataset.negative_class = dataset.recipe.negative_class = classes.negative;
    dataset.cohort.class_names = {classes.negative, classes.positive};
    dataset.cohort.outcome = std::move(classes.outcome);
    return;
  }
  if (kind_ == OutcomeKind::categories) {
    Classes classes = code_several_classes(labels_in(outcome, rows), dataset.warnings);
    dataset.cohort.class_names = dataset.recipe.classes = classes.names;
    dataset.cohort.outcome = std::move(classes.outcome);
    return;
  }
  if (kind_ == OutcomeKind::times) code_times(outcome, rows, dataset);
  dataset.cohort.outcome = numbers_in(outcome, rows, dataset.warnings);
  for (const std::size_t row : kind_ == OutcomeKind::counts ? rows : Extents()) {
    const double count = outcome.number(row);
    if (count < 0 || count != std::floor(count)) {
      outcome.refuse_value(row,
                           "is not a count, which --family poisson needs. If it stands for a "
                           "missing value, add it to --na-values");
    }
  }
}

}  // namespace spinnerfit::io
