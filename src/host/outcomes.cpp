#include "host/outcomes.hpp"

#include "cohort/outcome_coding.hpp"
#include "families/family.hpp"
#include "families/ranking.hpp"
#include "host/columns.hpp"

namespace spinnerfit::host {
namespace {

io::Events events_from(const Value& given, std::size_t count, const Session& session) {
  const io::PlainColumn column = labels_from(given, "the event status in y", session);
  check_count(column.labels.size(), count, "values of the event status");
  Names unheard;
  return io::code_events(column, "", unheard, "code an event as 1, and censoring as 0");
}

}  // namespace

void read_outcome(const Value& data, Family family, Cohort& cohort, io::Recipe& recipe,
                  const Session& session) {
  Names unheard;  // The order of the classes is the host's, and letter case counts.
  const io::PlainColumn column = labels_from(data["outcome"], "y", session);
  check_count(column.labels.size(), cohort.size(), "outcomes in y");
  const OutcomeKind kind = rules_of(family).outcome_kind();
  if (kind == OutcomeKind::classes) {
    io::CodingWords words;
    words.two_classes = "the binomial family needs 2 classes";
    io::TwoClasses classes = io::code_classes(
        column, text_from(data["outcome"]["positive_class"], "positive_class"), unheard, words);
    Names warnings;
    if (decoded<bool>(data["outcome"]["only_sorted"]))
      io::warn_of_sorted_classes("y", classes.negative, classes.positive, warnings);
    for (const std::string& warning : warnings) session.warn(session.translate(warning));
    cohort.outcome = std::move(classes.outcome);
    recipe.negative_class = classes.negative;
    recipe.positive_class = classes.positive;
  } else if (kind == OutcomeKind::categories) {
    io::Classes classes = io::code_several_classes(column, unheard);
    cohort.outcome = std::move(classes.outcome);
    cohort.class_names = recipe.classes = classes.names;
  } else {
    cohort.outcome = numbers_from(data["outcome"]["values"], "y");
  }
  cohort.strata = strata_from(data["strata"], "strata", cohort.size(), session);
  if (kind != OutcomeKind::times) return;
  io::Events events = events_from(data["outcome"]["events"], cohort.size(), session);
  cohort.events = std::move(events.status);
  recipe.event_label = events.label;
  recipe.event_column = "event";
  if (cohort.strata.empty()) return;
  recipe.strata_column = text_from(data["strata"]["name"], "a column's name");
  if (recipe.strata_column.empty()) recipe.strata_column = "stratum";
}

Names strata_from(const Value& given, const std::string& what, std::size_t count,
                  const Session& session) {
  if (given.is_null()) return {};
  Names labels = labels_from(given, what, session).labels;
  check_count(labels.size(), count, "labels of strata");
  return labels;
}

Value concordance_of(const Value& request, const Session& session) {
  const std::vector<double> risks = numbers_from(request["risks"], "risks");
  const Value& outcome = request["outcome"];
  Outcomes subjects;
  subjects.outcome = view(numbers_from(outcome["values"], "y"));
  check_count(subjects.outcome.size(), risks.size(), "outcomes in y");
  subjects.events = view(events_from(outcome["events"], risks.size(), session).status);
  subjects.weights = Vector::Ones(subjects.events.size());
  if (!request["case_weights"].is_null())
    subjects.weights = view(numbers_from(request["case_weights"], "weights"));
  Names unheard;
  io::PlainColumn strata;
  strata.labels = strata_from(request["strata"], "strata", risks.size(), session);
  strata.match_case = true;
  subjects.strata = io::level_codes(strata, unheard);
  return concordance_index(subjects, view(risks), subjects.weights).value_or(std::nan(""));
}

}  // namespace spinnerfit::host
