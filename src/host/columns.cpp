#include "host/columns.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cohort/label_order.hpp"
#include "host/members.hpp"

namespace spinnerfit::host {
namespace {

std::string covariate_called(const std::string& name) {
  return "the covariate " + io::in_quotes(name);
}

std::string label_from(const Value& cell, const std::string& what) {
  if (const auto* text = cell.as<std::string>()) return *text;
  if (const auto* flag = cell.as<bool>()) return *flag ? "True" : "False";
  if (const auto* whole = cell.as<std::int64_t>()) return message(*whole);
  if (const auto* whole = cell.as<std::uint64_t>()) return message(*whole);
  if (cell.is_null()) return "nan";
  if (!cell.number()) throw InputError(what + " needs one value a subject, not several columns");
  return cell.shown();
}

[[noreturn]] void refuse_missing(const std::string& what, const std::string& label,
                                 std::size_t subject, const Session& session) {
  session.refuse("missing_value", "{0} is missing ({1}) for the subject at position {2}", what,
                 label, session.place(subject));
}

/// Refuses text that was hardly meant as levels.
void check_text(const io::PlainColumn& column, const Names& absent, const Session& session) {
  std::size_t numbers = 0;
  for (std::size_t i = 0; i < column.labels.size(); ++i) {
    const std::string text = io::lowered(io::trimmed(column.labels[i]));
    if (std::ranges::find(absent, text) != absent.end()) {
      refuse_missing(covariate_called(column.name), io::in_quotes(column.labels[i]), i, session);
    }
    numbers += io::number_of(text) ? 1 : 0;
  }
  if (2 * numbers <= column.labels.size()) return;
  throw InputError(
      message("the covariate ", column.name, " holds numbers as text. Convert it to numbers, or ",
              session.say("for_levels", "make it a category"), " if each value is a level"));
}

io::CovariateCoding learn_covariate(const Value& given, const std::string& name, Names& warnings,
                                    const Session& session) {
  io::PlainColumn column = labels_from(given, covariate_called(name), session);
  column.name = name;
  const List cells = given["values"].items();
  const auto is_text = [](const Value& cell) { return cell.as<std::string>() != nullptr; };
  const auto is_truth = [](const Value& cell) { return cell.as<bool>() != nullptr; };
  if (!column.declared && !std::ranges::all_of(cells, is_truth)) {
    const auto text = std::ranges::find_if(cells, is_text);
    if (text == cells.end()) return {name, {}};
    if (!std::ranges::all_of(cells, is_text)) {
      throw InputError(
          message(covariate_called(name), " has the text ", text->shown(), " among its numbers"));
    }
    check_text(column, decoded<Names>(given["absent"]), session);
    column.declared = decoded<bool>(given["many"]);
  }
  io::CodingWords words;
  words.for_levels = session.say("for_levels", "make it a category");
  words.for_missing_codes = "leave out the subjects of any that means a missing value";
  return io::learn_coding(column, warnings, words);
}

Names unnamed_covariates(std::size_t count, const Session& session) {
  Names names;
  while (names.size() < count) {
    names.push_back(session.say("unnamed_covariate", "covariate_{0}", names.size() + 1));
  }
  return names;
}

Names column_names(const List& columns, const Session& session) {
  Names names;
  for (const Value& column : columns) names.push_back(text_from(column["name"], "a column's name"));
  const bool unnamed = std::ranges::all_of(names, &std::string::empty);
  return unnamed ? unnamed_covariates(names.size(), session) : names;
}

/// The one column of this name, where letter case and punctuation count only if they must.
std::optional<std::size_t> column_named(const Names& names, const std::string& wanted) {
  for (const bool exact : {true, false}) {
    Extents found = io::in_order(names.size());
    std::erase_if(found, [&](std::size_t k) {
      return exact ? names[k] != wanted : io::simplified(names[k]) != io::simplified(wanted);
    });
    if (found.size() == 1) return found[0];
  }
  return std::nullopt;
}

Extents match_columns(const Names& given, const Names& wanted, std::string_view argument,
                      const Session& session) {
  if (wanted.empty() && !given.empty()) {
    throw InputError(message(argument, " is given, but the model has no covariates"));
  }
  if (given.empty() && !wanted.empty()) {
    session.refuse("no_covariates", "{0} is needed: the model has {1}", argument,
                   io::listed(wanted, 20));
  }
  Extents places;
  for (const std::string& name : wanted) {
    if (const auto place = column_named(given, name)) {
      places.push_back(*place);
    } else if (given != unnamed_covariates(given.size(), session) &&
               wanted != unnamed_covariates(wanted.size(), session)) {
      session.refuse("absent_covariate", "the covariate '{1}' is not among: {2}", argument, name,
                     io::listed(given, 20));
    } else if (given.size() == wanted.size()) {
      return io::in_order(given.size());
    } else {
      throw InputError(
          message("there are ", given.size(), " covariates, but the model has ", wanted.size()));
    }
  }
  return places;
}

std::vector<double> covariate_numbers(const List& cells, const io::PlainColumn& column) {
  std::vector<double> numbers;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    std::optional<double> number = cells[i].number();
    if (const auto* flag = cells[i].as<bool>()) number = *flag ? 1.0 : 0.0;
    if (!number) number = io::number_of(io::trimmed(column.labels[i]));
    if (!number)
      throw InputError(message(column.name, " must hold numbers, but it has ", cells[i].shown()));
    numbers.push_back(*number);
  }
  return numbers;
}

}  // namespace

void check_count(std::size_t length, std::size_t count, std::string_view what) {
  if (length == count) return;
  throw InputError(message("there are ", count, " matrices, but ", length, " ", what));
}

io::PlainColumn labels_from(const Value& column, const std::string& what, const Session& session,
                            const Names& missing_codes) {
  io::PlainColumn plain{what};
  const io::Levels codes(missing_codes);
  for (const Value& cell : column["values"].items()) {
    std::string label = label_from(cell, what);
    if (cell.is_null() || std::isnan(cell.number().value_or(0.0)) || codes.find(label)) {
      refuse_missing(what, label, plain.labels.size(), session);
    }
    plain.labels.push_back(std::move(label));
  }
  for (const Value& level : column["order"].items()) plain.order.push_back(label_from(level, what));
  plain.declared = decoded<bool>(column["declared"]);
  plain.match_case = decoded<bool>(column["match_case"]);
  return plain;
}

std::vector<io::CovariateCoding> learn_codings(const Value& columns, Names& warnings,
                                               const Session& session) {
  const List given = columns.items();
  const Names names = column_names(given, session);
  if (io::first_repeat(names) || std::ranges::any_of(names, &std::string::empty)) {
    throw InputError("each covariate needs a name of its own, but the names are " +
                     io::listed(names));
  }
  std::vector<io::CovariateCoding> codings;
  codings.reserve(names.size());
  for (std::size_t k = 0; k < names.size(); ++k) {
    codings.push_back(learn_covariate(given[k], names[k], warnings, session));
  }
  return codings;
}

Matrix covariates_from(const Value& columns, const io::Recipe& recipe, std::size_t count,
                       std::string_view argument, const Session& session) {
  const List given = columns.items();
  Names wanted;
  for (const io::CovariateCoding& coding : recipe.covariates) wanted.push_back(coding.column);
  std::vector<io::PlainColumn> plain;
  for (const std::size_t place :
       match_columns(column_names(given, session), wanted, argument, session)) {
    const io::CovariateCoding& coding = recipe.covariates[plain.size()];
    io::PlainColumn& column = plain.emplace_back(
        labels_from(given[place], covariate_called(coding.column), session, recipe.na_values));
    if (column.labels.size() != count) {
      session.refuse("covariate_length", "there are {0} matrices, but {1} values of {2}", count,
                     column.labels.size(), column.name, argument);
    }
    if (coding.levels.empty())
      column.numbers = covariate_numbers(given[place]["values"].items(), column);
  }
  try {
    return io::code_covariates(recipe, plain);
  } catch (const io::UnseenLevel& unseen) {
    const io::PlainColumn& column = plain[unseen.covariate];
    session.refuse("unseen_level", "{0}", unseen.what(), column.name,
                   column.labels[unseen.subject]);
  }
}

}  // namespace spinnerfit::host
