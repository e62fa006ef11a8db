#include "host/session.hpp"

#include <algorithm>
#include <utility>

#include "model/options/option_table.hpp"

namespace spinnerfit::host {
namespace {

/// Unless the host says otherwise, a flag is the argument of the same name.
std::string term_for_flag(const Value& terms, const std::string& flag) {
  if (const auto* term = terms[flag].as<std::string>()) return *term;
  if (flag.starts_with("--no-") || flag == "--transform") return flag;
  std::string name = flag.substr(2);
  std::replace(name.begin(), name.end(), '-', '_');
  for (const OptionField& option : option_fields()) {
    if (option.flag == flag) name = option.name;
  }
  const auto* term = terms[name].as<std::string>();
  return term != nullptr ? *term : name;
}

}  // namespace

std::size_t Session::place(std::size_t index) const {
  return index + static_cast<std::size_t>(dialect["first"].number().value_or(0));
}

std::string Session::fill(std::string_view name, std::string_view usual, const Names& parts) const {
  const auto* own = dialect["phrases"][name].as<std::string>();
  const std::string_view phrase = own != nullptr ? *own : usual;
  std::string text;
  for (std::size_t at = 0; at < phrase.size(); ++at) {
    if (phrase[at] == '{' && at + 2 < phrase.size() && io::is_digit(phrase[at + 1])) {
      text += parts.at(static_cast<std::size_t>(phrase[at + 1] - '0'));
      at += 2;
    } else {
      text += phrase[at];
    }
  }
  return text;
}

std::string Session::translate(std::string text) const {
  const Value& terms = dialect["terms"];
  const auto rename = [&](std::string_view subject, const Value& term) {
    if (term.is_null() || !text.starts_with(message(subject, ' '))) return false;
    text.replace(0, subject.size(), text_from(term, "a term"));
    return true;
  };
  const auto options = option_fields();
  if (std::ranges::none_of(options,
                           [&](auto& one) { return rename(one.subject, terms[one.name]); })) {
    for (const Field& term : terms.fields()) {
      if (rename(term.name, term.value)) break;
    }
  }
  for (std::size_t at = 0; (at = text.find(" --", at)) != std::string::npos;) {
    const std::size_t end = text.find_first_not_of("-abcdefghijklmnopqrstuvwxyz1", ++at);
    const std::string flag = text.substr(at, end - at);
    if (flag.size() > 2) text.replace(at, flag.size(), term_for_flag(terms, flag));
  }
  return text;
}

Names Session::translate(Names texts) const {
  for (std::string& text : texts) text = translate(std::move(text));
  return texts;
}

}  // namespace spinnerfit::host
