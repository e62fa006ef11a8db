#include "read/matrices/loader.hpp"

#include <cmath>
#include <map>
#include <mutex>

#include "cohort/labels.hpp"
#include "cohort/variances.hpp"
#include "read/edges/edge_list.hpp"
#include "read/matrices/axis_lists.hpp"
#include "read/matrices/edge_storage.hpp"
#include "read/matrices/file_notes.hpp"
#include "read/matrices/packing.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

/// Files of graphs list their own regions, so there are none for them.
void find_nodes_of_edge_lists(MatrixSource& source, const RegionTable& table, Workers& workers) {
  const Names& files = source.files;
  std::set<std::string> mentioned;
  std::atomic<bool> plain = false;
  std::mutex mutex;
  for_each_file("finding regions", 0.5, files.size(), workers, [&](std::size_t i, Matrix&) {
    reading(files[i], [&] {
      auto nodes = nodes_of_edge_list(load_bytes(files[i]), source.hints);
      if (!nodes) return;
      plain = true;
      const std::lock_guard lock(mutex);
      mentioned.merge(*nodes);
    });
  });
  if (!plain) return;
  const Names& nodes = source.hints.nodes = cohort_nodes(mentioned, table);
  std::map<std::string, std::string> spellings;
  for (const std::string& node : table.regions.empty() ? nodes : Names()) {
    const auto [first, is_new] = spellings.try_emplace(simplified(node), node);
    if (is_new) continue;
    source.warnings.push_back(fmt::format("The edge lists have both {} and {}, as two regions.",
                                          in_quotes(first->second), in_quotes(node)));
    break;
  }
  if (!table.regions.empty() || 4 * mentioned.size() >= 3 * nodes.size()) return;
  source.warnings.push_back(fmt::format(
      "The edge lists mention only {} of the regions {} to {}. If these are an atlas's codes, with "
      "gaps, give --regions a table that has them as 'index'.",
      mentioned.size(), nodes.front(), nodes.back()));
}

/// A first row that subjects share is a header, whatever its numbers are.
bool have_shared_header(const MatrixSource& source) {
  const std::size_t count = source.files.size();
  if (!source.hints.options.time_series || count < 3) return false;
  try {
    const std::vector<double> first = source.open(0).opening;
    return !first.empty() && source.open(count / 2).opening == first &&
           source.open(count - 1).opening == first;
  } catch (const InputError&) {
    // The file is refused later, if it is a subject's.
    return false;
  }
}

/// Compares the lists of the first file with those of a few others.
void compare_files(MatrixSource& source) {
  if (source.files.size() < 2) return;
  try {
    const Stack first = source.open(0);
    if (first.lists.empty()) return;
    std::map<std::string, Likeness> seen;
    const std::size_t count = source.files.size();
    constexpr std::size_t others = 4;
    for (std::size_t k = 1; k <= others; ++k)
      compare_lists(first, source.open(k * (count - 1) / others), seen);
    source.hints.shared_lists = std::move(seen);
  } catch (const InputError&) {
    // The file is refused later, if it is a subject's.
  }
}

/// Names the rows, and the columns of a square matrix, unless the file does.
void name_regions(Stack& stack, const Names& all) {
  Names names;
  for (const std::size_t place : without_spare_background(all, stack.rows, stack.warnings))
    names.push_back(all[place]);
  if (names.size() != stack.rows) {
    refuse("--regions has {} regions, but the matrices have {}", names.size(), stack.rows);
  }
  const auto name = [&](Names& labels) {
    if (labels.empty() || is_counting(labels)) labels = names;
  };
  name(stack.row_labels);
  if (stack.cols == stack.rows) name(stack.column_labels);
}

/// Notes how each file was aligned. Position is trusted only while all labelled files agree.
class OrderCheck {
 public:
  void note(const std::string& file, const Stack& stack, const Alignment& alignment) {
    const std::lock_guard lock(mutex_);
    const auto keep_first = [&](std::string& kept) {
      if (kept.empty() || file < kept) kept = file;
    };
    Names labels = stack.row_labels;
    labels.insert(labels.end(), stack.column_labels.begin(), stack.column_labels.end());
    const bool named = (!stack.row_labels.empty() && !is_counting(stack.row_labels)) ||
                       (!stack.column_labels.empty() && !is_counting(stack.column_labels));
    if (alignment.reordered) keep_first(reordered_);
    if (!alignment.by_label) keep_first(by_position_);
    if (!named) return;
    keep_first(labelled_);
    if (alignment.by_label) return;
    if (unmatched_.empty()) unmatched_ = labels;
    if (labels != unmatched_) keep_first(reordered_);
  }

  /// Returns whether any file was reordered.
  bool conclude(const Recipe& recipe, std::string_view reference, Names& warnings) const {
    const bool numbered = is_counting(recipe.rows.labels) && unmatched_.empty();
    if (!reordered_.empty() && !by_position_.empty() && !numbered) {
      refuse(
          "the files order their regions differently (see {}), and {} has no labels that match "
          "those of {}, so its order is unknown",
          reordered_, by_position_, reference);
    }
    const bool expects_labels = !recipe.rows.labels.empty() && !is_counting(recipe.rows.labels);
    if (!by_position_.empty() && (expects_labels || !labelled_.empty())) {
      warnings.push_back(
          fmt::format("Regions could not be matched by label between {} and {}; they were taken to "
                      "be in the same order.",
                      by_position_ == reference ? labelled_ : by_position_, reference));
    }
    return !reordered_.empty();
  }

 private:
  std::mutex mutex_;
  std::string reordered_;
  std::string by_position_;
  std::string labelled_;
  Names unmatched_;
};

using ReadRun = std::function<void(std::size_t, std::span<double>, std::span<double>)>;

/// The mean of each edge, and of each diagonal entry, over the runs that have it.
void average_runs(const Extents& runs, std::span<double> edges, std::span<double> diagonal,
                  const ReadRun& read) {
  std::vector<double> run(edges.size() + diagonal.size());
  std::vector<double> sums(run.size());
  std::vector<double> counts(run.size());
  for (const std::size_t matrix : runs) {
    read(matrix, std::span(run).first(edges.size()), std::span(run).last(diagonal.size()));
    for (std::size_t i = 0; i < run.size(); ++i) {
      if (std::isnan(run[i])) continue;
      sums[i] += run[i];
      ++counts[i];
    }
  }
  for (std::size_t i = 0; i < run.size(); ++i) {
    (i < edges.size() ? edges[i] : diagonal[i - edges.size()]) =
        counts[i] > 0 ? sums[i] / counts[i] : std::nan("");
  }
}

}  // namespace

void for_each_file(const char* stage, double until, std::size_t count, Workers& workers,
                   const std::function<void(std::size_t, Matrix&)>& task) {
  // Each run holds one file and its matrix, and a disk feeds only so many.
  const std::size_t runs = std::min<std::size_t>(count, 16);
  workers.begin_stage(stage, until, static_cast<double>(count));
  workers.for_each(runs, [&](std::size_t run) {
    Matrix scratch;
    for (std::size_t i = run * count / runs; i < (run + 1) * count / runs; ++i) {
      workers.checkpoint();
      task(i, scratch);
      workers.advance();
    }
  });
}

std::string describe_source(const MatrixSource& source, const Stack& first) {
  return fmt::format("{} ({})", counted(source.files.size(), "file"), first.format);
}

Stack MatrixSource::open(std::size_t matrix) const {
  if (only) return *only;
  return reading(files[matrix], [&] {
    Stack stack = open_stack(files[matrix], hints);
    if (stack.count > 1 && files.size() > 1) {
      refuse(
          "it holds {} matrices, but each of several files must hold one subject's; point "
          "--matrices at this file alone if it is the cohort, or choose a band or condition with "
          "--slice{}",
          stack.count,
          hints.options.edge_order ? ". If it is one matrix, leave --edge-order out" : "");
    }
    for (Names* labels : {&stack.row_labels, &stack.column_labels, &stack.subject_labels}) {
      for (std::string& label : *labels) label = plain_label(label);
    }
    if (hints.shape == Shape::symmetric) unify_labels(stack);
    if (!hints.region_names.empty()) name_regions(stack, hints.region_names);
    return stack;
  });
}

MatrixSource open_source(MatrixFiles files, StackHints hints, const RegionTable& table,
                         Workers& workers) {
  if (files.paths.size() > 1) hints.subjects = 1;
  hints.lone_file = files.paths.size() == 1;
  MatrixSource source{std::move(files.paths), std::move(hints), std::nullopt, {},
                      files.listed,           files.is_table};
  if (source.hints.options.edge_list) find_nodes_of_edge_lists(source, table, workers);
  source.hints.shared_header = have_shared_header(source);
  compare_files(source);
  if (source.files.size() == 1) source.only = source.open(0);
  return source;
}

bool load_edges(const MatrixSource& source, const std::vector<Extents>& matrices,
                const Reference& reference, Dataset& dataset, Workers& workers,
                std::atomic<bool>* misfit) {
  const Recipe& recipe = dataset.recipe;
  Cohort& cohort = dataset.cohort;
  cohort.layout = layout_of(recipe);
  const std::size_t count = matrices.size();
  // Transformed values are no covariances, and Fisher's z comes from correlations.
  const bool covariances = cohort.layout.is_symmetric() && recipe.transform == Transform::none;
  cohort.diagonals = Matrix(count, covariances ? cohort.layout.rows() : 0);

  OrderCheck order;
  FileNotes notes;
  const auto aligned = [&](const std::string& file, const Stack& stack) {
    try {
      Alignment alignment = reading(file, [&] { return align(stack, recipe, reference); });
      order.note(file, stack, alignment);
      notes.note_file(file, stack);
      return alignment;
    } catch (const InputError&) {
      if (misfit != nullptr) *misfit = true;
      throw;
    }
  };
  const Alignment shared = source.only ? aligned(source.files[0], *source.only) : Alignment();

  const bool as_stored = source.only && !shared.reordered && recipe.rows.dropped.empty() &&
                         shared.rows.size() == source.only->rows;
  const EdgeStorage storage(source, matrices, as_stored, dataset);

  for_each_file("reading matrices", 1.0, count, workers, [&](std::size_t subject, Matrix& full) {
    const auto read = [&](std::size_t matrix, std::span<double> packed,
                          std::span<double> diagonal) {
      const std::string& file = source.file_of(matrix);
      if (source.only) {
        const std::string place =
            source.is_stack()
                ? fmt::format("{}, matrix {} ({})", file, matrix + 1, dataset.subjects[subject])
                : file;
        reading(place,
                [&] { pack_matrix(*source.only, matrix, shared, recipe, full, packed, diagonal); });
        notes.note_series(subject, *source.only, matrix);
      } else {
        const Stack stack = source.open(matrix);
        const Alignment alignment = aligned(file, stack);
        reading(file, [&] { pack_matrix(stack, 0, alignment, recipe, full, packed, diagonal); });
        notes.note_series(subject, stack, 0);
      }
    };
    storage.fill(subject, [&](std::span<double> edges) {
      if (matrices[subject].size() == 1)
        return read(matrices[subject][0], edges, cohort.diagonals.row(subject));
      average_runs(matrices[subject], edges, cohort.diagonals.row(subject), read);
    });
  });
  if (!holds_variances(cohort.diagonals)) cohort.diagonals = {};
  dataset.warnings.insert(dataset.warnings.end(), source.warnings.begin(), source.warnings.end());
  notes.conclude(dataset.subjects, dataset.warnings);
  return order.conclude(recipe, reference.name, dataset.warnings);
}

}  // namespace spinnerfit::io
