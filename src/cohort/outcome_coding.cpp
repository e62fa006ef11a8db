#include "cohort/outcome_coding.hpp"

#include <algorithm>
#include <set>

#include "cohort/message.hpp"

namespace spinnerfit::io {
namespace {

/// Whether a label says that the event happened, if it is a usual one.
std::optional<bool> means_event(const std::string& label) {
  const std::string word = lowered(label);
  if (is_one_of(word,
                {"1", "true", "t", "yes", "y", "event", "dead", "died", "deceased", "converted"}))
    return true;
  if (is_one_of(word, {"0", "false", "f", "no", "n", "censored", "alive", "living", "stable"}))
    return false;
  return std::nullopt;
}

}  // namespace

Classes code_several_classes(const PlainColumn& column, Names& warnings) {
  const Levels levels = Levels::of(column, warnings);
  Classes classes{levels.names(), {}};
  const std::size_t count = classes.names.size();
  if (count < 2 || count > 100 || (count > 5 && 2 * count > column.labels.size())) {
    throw InputError(
        message("the multinomial family needs from 2 to 100 classes of several subjects each, but ",
                in_quotes(column.name), " has ", counted(count, "value"), " in ",
                counted(column.labels.size(), "subject"), ": ", listed(classes.names)));
  }
  for (const std::string& name : classes.names) {
    if (!resembles_missing_code(name)) continue;
    warnings.push_back(message(in_quotes(name), " was taken as a class of ", in_quotes(column.name),
                               ", but it looks like a code for a missing value."));
  }
  for (const std::string& label : column.labels)
    classes.outcome.push_back(static_cast<double>(levels.find(label).value_or(0)));
  return classes;
}

Events code_events(const PlainColumn& column, const std::string& label, Names& warnings,
                   std::string_view remedy) {
  const Levels levels = Levels::of(column, warnings);
  const Names& names = levels.names();
  const std::string name = in_quotes(column.name);
  if (names.size() > 2) {
    throw InputError(
        message("the event column must have two values, for an event and for censoring, but ", name,
                " has ", names.size(), ": ", listed(names)));
  }
  std::optional<std::size_t> place = levels.find(label);
  if (!label.empty() && !place) {
    throw InputError(message("no subject has an event: its label is ", in_quotes(label), ", but ",
                             name, " has only ", listed(names)));
  }
  if (label.empty()) {
    const std::optional<bool> first = means_event(names.front());
    const std::optional<bool> last = means_event(names.back());
    if (!first || !last || (names.size() == 2 && first == last)) {
      throw InputError(message(name, " has ", listed(names),
                               ", which does not tell an event from censoring; ", remedy));
    }
    if (!*first && !*last)
      throw InputError(
          message("no subject has an event: ", name, " is ", in_quotes(names.front()), " for all"));
    place = *first ? 0 : 1;
    if (simplified(column.name).starts_with("cens") || simplified(column.name) == "cnsr") {
      warnings.push_back(message(in_quotes(names[*place]), " in ", name,
                                 " was taken as an event. If it marks censoring, ", remedy, '.'));
    }
  }
  Events events{names[*place], {}};
  for (const std::string& own : column.labels)
    events.status.push_back(levels.find(own) == place ? 1.0 : 0.0);
  return events;
}

Names class_file_names(const Names& classes) {
  Names names;
  std::set<std::string> taken;
  for (const std::string& label : classes) {
    std::size_t length = std::min<std::size_t>(label.size(), 60);
    // A character of UTF-8 is kept whole or not at all.
    while (length > 0 && (static_cast<unsigned char>(label[length]) & 0xc0U) == 0x80U) --length;
    std::string& name = names.emplace_back(label.substr(0, length));
    std::ranges::replace_if(
        name, [](char c) { return !(is_letter(c) || is_digit(c) || c == '-'); }, '_');
    while (name.empty() || !taken.insert(lowered(name)).second) name += message('_', names.size());
  }
  return names;
}

}  // namespace spinnerfit::io
