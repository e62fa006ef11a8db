#include "read/containers/variables.hpp"

#include <cmath>

#include <map>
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

/// A variable with an axis of two entries, such as pairs of regions, gives a list for each.
void add_lists(const Container& container, const Variable& variable, Extents axes,
               std::size_t longest, std::vector<NameList>& lists) {
  std::erase(axes, 1);
  const bool numeric = !variable.shape.empty();
  const bool pairs = axes.size() == 2 && std::min(axes[0], axes[1]) == 2;
  const auto is_empty_or_long = [&](std::size_t extent) {
    return extent == 0 || (numeric && extent > 2 * longest + 4);
  };
  if ((axes.size() > 1 && !pairs) || std::ranges::any_of(axes, is_empty_or_long)) return;
  std::optional<Names> names;
  try {
    names = container.names(variable.name);
  } catch (const InputError&) {
    // It may have nothing to do with the matrices, so it is only noted as not decoded.
  }
  if (!names) lists.push_back({variable.name, {}});
  if (!names || names->empty()) return;
  if (!pairs) {
    lists.push_back({variable.name, std::move(*names)});
    return;
  }
  const std::size_t count = names->size() / 2;
  const bool interleaved = (axes[1] == 2) == (variable.order == StorageOrder::row_major);
  for (const std::size_t side : {0U, 1U}) {
    NameList& list =
        lists.emplace_back(NameList{fmt::format("{} {}", variable.name, side + 1), {}});
    for (std::size_t i = 0; i < count; ++i)
      list.names.push_back((*names)[interleaved ? 2 * i + side : side * count + i]);
  }
}

/// The names of like variables, or of those that the request names in several groups, if they are
/// the subjects' IDs.
Names variables_of_subjects(const std::vector<Variable>& variables,
                            const VariableRequest& request) {
  std::map<std::string, Names> by_last_part;
  Names all;
  for (const Variable& variable : variables) {
    if (variable.name == request.name) return {};
    if (likeness_to_matrices(variable.shape, request) < 2) continue;
    by_last_part[variable.name.substr(parent_of(variable.name).size())].push_back(variable.name);
    all.push_back(variable.name);
  }
  const auto are_ids = [&](const Names& names) {
    return names.size() > 2 && request.is_of_subjects && request.is_of_subjects({"", names});
  };
  if (!request.name.empty()) all = by_last_part[request.name];
  return are_ids(all) ? all : Names();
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
  std::size_t longest = contents.cells;
  for (const std::size_t extent :
       contents.cells > 0 ? contents.cell(0).shape : contents.array.shape)
    longest = std::max(longest, extent);
  // Those in the matrices' own structure come first, and so win a tie.
  for (const bool near : {true, false}) {
    for (const Variable& variable : variables) {
      const bool is_near =
          parent_of(variable.name) == parent_of(name) || parent_of(variable.name) == name + '/';
      if (variable.entries && variable.name != name && is_near == near)
        add_lists(container, variable, *variable.entries, longest, contents.lists);
    }
  }
  return contents;
}

Names whole_numbers_of(const Array& array) {
  const Array plain = array.without_single_axes(1);
  if (plain.rank() < 1 || plain.rank() > 2) return {};
  const std::size_t count = plain.shape[0] * (plain.rank() == 2 ? plain.shape[1] : 1);
  require_memory(48.0 * static_cast<double>(count), "a list of IDs");
  std::vector<double> values(count);
  plain.copy_to(values);
  Names names;
  for (const double value : values) {
    if (!(value >= 0 && value < 1e15) || value != std::floor(value)) return {};
    names.push_back(std::to_string(static_cast<std::size_t>(value)));
  }
  return names;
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
