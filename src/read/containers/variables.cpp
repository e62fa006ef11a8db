#include "read/containers/variables.hpp"

#include <cmath>

#include "read/bytes/limits.hpp"

namespace spinnerfit::io {
namespace {

/// 0 if the shape cannot be matrices, 1 if it may be, and more if it looks like those asked for.
int likeness_to_matrices(Extents shape, const VariableRequest& request) {
  const bool any_shape = request.any_shape;
  std::erase(shape, 1);
  if (shape.empty() || shape.size() > 4 || std::count(shape.begin(), shape.end(), 0) > 0) return 0;
  if (shape.size() == 4) return request.sliced ? 4 : 1;
  if (shape.size() == 3 && request.sliced) return 3;
  if (shape.size() == 1) return any_shape ? 1 : 0;
  if (any_shape) return 2;
  if (shape.size() == 3) return shape[0] == shape[1] || shape[1] == shape[2] ? 2 : 1;
  if (shape[1] % shape[0] == 0) return 2;
  return shape[1] > shape[0] ? 1 : 0;
}

std::string inventory_of(const std::vector<Variable>& variables) {
  Names entries;
  for (const Variable& variable : variables) {
    entries.push_back(fmt::format("{} ({})", variable.name, variable.description));
  }
  return entries.empty() ? "It holds no variables" : "It holds: " + listed(entries, 100);
}

/// The folders, or the structures, in which a variable lies.
std::string_view parent_of(std::string_view name) {
  return name.substr(0, name.find_last_of("./") + 1);
}

/// A table, such as pairs of regions or of IDs and ages, gives a list for each of its columns.
/// `extents` are those of the matrices' axes. Measurements are no lists.
void add_lists(const Container& container, const Variable& variable, Extents axes,
               const Extents& extents, std::vector<NameList>& lists) {
  constexpr std::size_t widest_table = 64;
  std::erase(axes, 1);
  const bool numeric = !variable.shape.empty();
  const auto fits = [&](std::size_t axis) {
    return std::ranges::count(extents, axes[axis]) > 0 && axes[1 - axis] <= widest_table &&
           !(numeric && axes[0] == axes[1]);
  };
  if (axes.size() > 2 || std::ranges::count(axes, 0) > 0) return;
  if (axes.size() == 2 && !fits(0) && !fits(1)) return;
  if (axes.size() == 1 && numeric && axes[0] > 2 * std::ranges::max(extents) + 4) return;
  std::optional<Names> names;
  try {
    names = container.names(variable.name);
  } catch (const InputError&) {
    // It may have nothing to do with the matrices, so it is only noted as not decoded.
  }
  if (!names) lists.push_back({variable.name, {}});
  if (!names || names->empty()) return;
  const auto add = [&](NameList list) {
    const auto is_measured = [&](const std::string& name) {
      return !is_digits(name) && (numeric || to_number(name));
    };
    if (std::ranges::none_of(list.names, is_measured)) lists.push_back(std::move(list));
  };
  if (axes.size() < 2) return add({variable.name, std::move(*names)});
  const std::size_t along = fits(0) && (!fits(1) || axes[0] >= axes[1]) ? 0 : 1;
  const std::size_t count = axes[along];
  const std::size_t width = axes[1 - along];
  const bool interleaved = (along == 0) == (variable.order == StorageOrder::row_major);
  for (std::size_t column = 0; column < width && names->size() == count * width; ++column) {
    NameList list{fmt::format("{} {}", variable.name, column + 1), {}};
    for (std::size_t i = 0; i < count; ++i)
      list.names.push_back((*names)[interleaved ? width * i + column : column * count + i]);
    add(std::move(list));
  }
}

/// The names of like variables, or of those that the request names in several groups, if they are
/// the subjects' IDs.
Names variables_of_subjects(const std::vector<Variable>& variables,
                            const VariableRequest& request) {
  Names names;
  for (const Variable& variable : variables) {
    const std::string& name = variable.name;
    if (name == request.name) return {};
    const bool wanted = request.name.empty() || name.ends_with('/' + request.name) ||
                        name.ends_with('.' + request.name);
    if (wanted && likeness_to_matrices(variable.shape, request) > 1) names.push_back(name);
  }
  const bool are_ids =
      names.size() > 2 && request.is_of_subjects && request.is_of_subjects({"", names});
  return are_ids ? names : Names();
}

Contents stack_of_variables(const Container& container, const Names& names) {
  std::vector<Array> arrays;
  for (const std::string& name : names) {
    arrays.push_back(container.numbers(name).array);
    if (arrays.back().rank() == 0) refuse("{} holds several matrices", in_quotes(name));
  }
  Contents contents;
  contents.cells = arrays.size();
  contents.cell = [arrays](std::size_t i) { return arrays[i]; };
  contents.lists.push_back({"the variables' names", names});
  return contents;
}

}  // namespace

Contents read_container(const Container& container, const VariableRequest& request) {
  const std::vector<Variable>& variables = container.variables;
  const Names subjects = variables_of_subjects(variables, request);
  const std::string name =
      subjects.empty() ? variables[choose_variable(variables, request)].name : subjects[0];
  Contents contents =
      subjects.empty() ? container.numbers(name) : stack_of_variables(container, subjects);
  contents.format = fmt::format("{}, variable {}{}", container.format, name,
                                subjects.empty() ? "" : " and others");
  contents.inventory = inventory_of(variables);
  Extents extents = contents.cells > 0 ? contents.cell(0).shape : contents.array.shape;
  extents.push_back(contents.cells);
  // Those in the matrices' own structure come first, and so win a tie.
  for (const bool near : {true, false}) {
    for (const Variable& variable : variables) {
      const bool is_near =
          parent_of(variable.name) == parent_of(name) || parent_of(variable.name) == name + '/';
      if (variable.entries && variable.name != name && is_near == near)
        add_lists(container, variable, *variable.entries, extents, contents.lists);
    }
  }
  return contents;
}

Names numbers_as_text(const Array& array) {
  const Array plain = array.without_single_axes(1);
  if (plain.rank() < 1 || plain.rank() > 2) return {};
  const std::size_t count = plain.shape[0] * (plain.rank() == 2 ? plain.shape[1] : 1);
  require_memory(48.0 * static_cast<double>(count), "a list of IDs");
  std::vector<double> values(count);
  plain.copy_to(values);
  Names names;
  for (const double value : values) {
    const bool whole = value >= 0 && value < 1e15 && value == std::floor(value);
    names.push_back(whole ? std::to_string(static_cast<std::size_t>(value))
                          : fmt::format("{}", value));
  }
  return names;
}

Names whole_numbers_of(const Array& array) {
  Names names = numbers_as_text(array);
  return std::ranges::all_of(names, is_digits) ? names : Names();
}

std::size_t choose_variable(const std::vector<Variable>& variables,
                            const VariableRequest& request) {
  Names candidates;
  std::size_t chosen = 0;
  int best = 1;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (!request.name.empty() && variables[i].name == request.name) {
      if (!variables[i].shape.empty()) return i;
      refuse("{} does not hold matrices of real numbers. {}", in_quotes(request.name),
             inventory_of(variables));
    }
    const int likeness = likeness_to_matrices(variables[i].shape, request);
    if (likeness > best) candidates.clear();
    if (likeness >= best) {
      best = likeness;
      chosen = i;
      candidates.push_back(variables[i].name);
    }
  }
  if (!request.name.empty()) {
    refuse("there is no variable {}. {}", in_quotes(request.name), inventory_of(variables));
  }
  if (candidates.empty()) refuse("no variable looks like matrices. {}", inventory_of(variables));
  if (candidates.size() > 1) {
    refuse("{} variables could be the matrices ({}); choose one with --variable. {}",
           candidates.size(), listed(candidates), inventory_of(variables));
  }
  return chosen;
}

}  // namespace spinnerfit::io
