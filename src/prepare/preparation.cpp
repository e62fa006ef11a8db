#include "prepare/preparation.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "cohort/message.hpp"
#include "linalg/packed.hpp"
#include "prepare/step_cache.hpp"

namespace spinnerfit {

extern const StepKind connectivity_step;
extern const StepKind harmonization_step;

namespace {

/// In the order in which they apply.
constexpr std::array step_kinds{&connectivity_step, &harmonization_step};

const StepKind& kind_of(const LearntStep& learnt) {
  for (const StepKind* kind : step_kinds) {
    if (kind->name == learnt.kind) return *kind;
  }
  throw InputError(message("the model has a step '", learnt.kind, "' that this version lacks"));
}

std::shared_ptr<const MatrixSet> matrices_after(const LearntStep& learnt, const Sample& subjects,
                                                Workers& workers) {
  const std::unique_ptr<Step> step = kind_of(learnt).open(learnt, subjects);
  const Layout& layout = subjects.layout();
  const Index edges = edge_count(layout);
  const Index rest = packed_size(layout) - edges;
  const auto count = static_cast<std::size_t>(subjects.size());
  MatrixSet result{"", layout, Matrix(count, edges), Matrix(count, rest)};
  const bool reports = !workers.in_task();
  workers.begin_share("preparing", 0.05, static_cast<double>(count));
  workers.for_each(count, [&](std::size_t place) {
    const auto i = static_cast<Index>(place);
    Vector row = Vector::Ones(edges + rest);
    subjects.read_edges(i, row.head(edges));
    std::copy(subjects.diagonal(i).begin(), subjects.diagonal(i).end(), row.data() + edges);
    step->apply(subjects, i, row);
    std::copy_n(row.data(), edges, result.edges.row(place).begin());
    std::copy_n(row.data() + edges, rest, result.diagonals.row(place).begin());
    if (reports) workers.advance();
  });
  return std::make_shared<const MatrixSet>(std::move(result));
}

Sample apply_step(const LearntStep& learnt, const Sample& subjects, Workers& workers) {
  const auto apply = [&] { return matrices_after(learnt, subjects, workers); };
  return subjects.with_matrices(
      kind_of(learnt).learnt_in_folds ? apply() : StepCache::remembered(subjects, learnt, apply));
}

}  // namespace

const Matrix& learnt_value(const LearntStep& learnt, const std::string& name, std::size_t rows,
                           std::size_t cols) {
  const auto found = learnt.values.find(name);
  if (found == learnt.values.end() || found->second.rows() != rows ||
      found->second.cols() != cols || !view(found->second.values()).allFinite()) {
    throw InputError(message("the model's step '", learnt.kind, "' needs ", rows, " x ", cols,
                             " finite values for '", name, "'"));
  }
  return found->second;
}

Prepared prepare(const Sample& sample, const Options& options, Workers& workers) {
  Prepared prepared{{}, sample};
  for (const StepKind* kind : step_kinds) {
    std::optional<LearntStep> learnt =
        kind->learn(prepared.sample.with_positive_weight(), options, workers);
    if (!learnt) continue;
    if (kind->learnt_in_folds && !prepared.before_folds) prepared.before_folds = prepared.sample;
    prepared.sample = apply_step(*learnt, prepared.sample, workers);
    prepared.steps.push_back(std::move(*learnt));
  }
  return prepared;
}

std::pair<Sample, Sample> prepare_fold(const Prepared& whole, const std::vector<Index>& training,
                                       const std::vector<Index>& held_out, const Options& options,
                                       Workers& workers) {
  const auto parts_of = [&](const Sample& sample) {
    return std::pair(sample.subset(training), sample.subset(held_out));
  };
  if (!whole.before_folds) return parts_of(whole.sample);
  try {
    std::pair<Sample, Sample> parts = parts_of(*whole.before_folds);
    for (const StepKind* kind : step_kinds) {
      if (!kind->learnt_in_folds) continue;
      const std::optional<LearntStep> learnt =
          kind->learn(parts.first.with_positive_weight(), options, workers);
      if (!learnt) continue;
      parts = {apply_step(*learnt, parts.first, workers),
               apply_step(*learnt, parts.second, workers)};
    }
    return parts;
  } catch (const InputError&) {
    return parts_of(whole.sample);
  }
}

Sample apply_steps(std::span<const LearntStep> steps, const Sample& subjects, Workers& workers) {
  Sample result = subjects;
  for (const LearntStep& learnt : steps) result = apply_step(learnt, result, workers);
  return result;
}

std::vector<std::string> step_warnings(std::span<const LearntStep> steps, const Sample& subjects) {
  std::vector<std::string> all;
  for (const LearntStep& learnt : steps) {
    for (std::string& warning : kind_of(learnt).warnings(learnt, subjects)) {
      all.push_back(std::move(warning));
    }
  }
  return all;
}

}  // namespace spinnerfit
