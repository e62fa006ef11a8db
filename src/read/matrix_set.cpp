#include "read/matrix_set.hpp"

#include "analysis/triangle_order.hpp"
#include "cohort/edge_means.hpp"
#include "cohort/labels.hpp"
#include "read/files/file_kinds.hpp"
#include "read/files/find_files.hpp"
#include "read/matrices/doubts.hpp"
#include "read/matrices/missing_edges.hpp"
#include "read/matrices/packing.hpp"
#include "read/matrices/reference.hpp"

namespace spinnerfit::io {
namespace {

void warn_of_other_triangle(std::optional<EdgeOrder> order, Dataset& dataset) {
  const bool upper = order == EdgeOrder::upper;
  if (!upper && order != EdgeOrder::lower) return;
  const EdgeRows edges(dataset.cohort);
  std::vector<double> row;
  const std::vector<double> means =
      observed_means(edges.cols(), std::vector<double>(edges.rows(), 1.0), [&](std::size_t i) {
        row = edges.row(i);
        return row.data();
      });
  if (!other_triangle_fits(dataset.cohort.layout, means, upper)) return;
  dataset.warnings.push_back(fmt::format(
      "--edge-order {} is probably wrong, and would give each edge to other regions: the mean "
      "matrix is a correlation matrix only with --edge-order {}.",
      name_of(*order), name_of(upper ? EdgeOrder::lower : EdgeOrder::upper)));
}

std::vector<Region> regions_named(const Axis& axis) {
  std::vector<Region> regions;
  for (const std::string& name : kept_names(axis)) regions.emplace_back().name = name;
  return regions;
}

/// What edge lists may call the model's regions.
RegionTable model_regions(const Recipe& recipe) {
  RegionTable table;
  for (const std::string& name : recipe.rows.names) table.regions.emplace_back().name = name;
  if (!recipe.rows.labels.empty()) table.keys.push_back(recipe.rows.labels);
  if (!is_counting(recipe.rows.names)) table.keys.push_back(recipe.rows.names);
  return table;
}

void check_kinds_of_files(const MatrixSource& source, const std::vector<Member>& members,
                          bool one_kind, Names& warnings) {
  if (source.only) return;
  Names files;
  std::vector<Names> files_by_member;
  for (const Member& member : members) {
    Names& own = files_by_member.emplace_back();
    for (const std::size_t matrix : member.matrices) own.push_back(source.files[matrix]);
    files.insert(files.end(), own.begin(), own.end());
  }
  if (one_kind) require_one_kind(files);
  warn_of_unlike_runs(files_by_member, warnings);
}

Recipe recipe_of(const MatrixSetOptions& options) {
  if (options.symmetrize && options.shape == Shape::general) {
    refuse("--symmetrize cannot be combined with --shape general");
  }
  Recipe recipe;
  recipe.name = options.name;
  recipe.shape = options.shape;
  recipe.symmetrize = options.symmetrize;
  recipe.edge_order = options.matrices.edge_order;
  recipe.transform = options.transform;
  recipe.missing = options.missing.value_or(MissingPolicy::error);
  return recipe;
}

}  // namespace

SetReader::SetReader(const MatrixSetOptions& options, const Recipe* trained, Names tables,
                     std::optional<std::size_t> subjects, SubjectTest is_of_subjects,
                     Workers& workers)
    : training_(trained == nullptr),
      one_kind_(subjects.has_value() || options.matrices.average_runs),
      recipe_(training_ ? recipe_of(options) : *trained),
      missing_(options.missing.value_or(recipe_.missing)),
      regions_(read_regions(options.regions, options.matrices.encoding)) {
  StackHints hints = hints_from(options.matrices, recipe_, subjects.value_or(0));
  hints.is_of_subjects = std::move(is_of_subjects);
  if (!training_) {
    if (options.missing == MissingPolicy::drop_regions) {
      refuse(
          "the model's regions are fixed, so --missing cannot be drop-regions; use mean or "
          "drop-subjects");
    }
    if (missing_ == MissingPolicy::drop_regions) missing_ = MissingPolicy::error;
    for (const Region& region : regions_.regions) {
      if (region.name.empty())
        refuse("--regions gives no names, by which the matrices could be aligned");
      hints.region_names.push_back(region.name);
    }
    Names notes = std::move(regions_.notes);
    regions_ = model_regions(recipe_);
    regions_.notes = std::move(notes);
  }
  hints.known_labels = regions_.keys;
  if (tables.empty()) tables.emplace_back();
  tables.insert(tables.end(), options.regions.begin(), options.regions.end());
  tables.push_back(options.matrices.ids);
  source_ =
      open_source(find_matrix_files(options.matrices, tables), std::move(hints), regions_, workers);
}

Dataset SetReader::load(std::vector<Member>& members, Workers& workers) const {
  Dataset dataset;
  dataset.recipe = recipe_;
  dataset.warnings = regions_.notes;
  for (const Member& member : members) dataset.subjects.push_back(member.id);
  check_kinds_of_files(source_, members, one_kind_, dataset.warnings);
  std::vector<Extents> matrices;
  matrices.reserve(members.size());
  for (const Member& member : members) matrices.push_back(member.matrices);
  const bool lenient = missing_ != MissingPolicy::error && !source_.hints.options.same_regions;
  if (training_) {
    load_training_edges(source_, matrices, regions_, lenient, dataset, workers);
  } else {
    dataset.regions = regions_named(recipe_.rows);
    dataset.columns = regions_named(recipe_.columns);
    dataset.format = describe_source(source_, source_.open(members[0].matrices[0]));
    load_edges(source_, matrices, {"the model", lenient}, dataset, workers);
  }
  warn_of_other_triangle(source_.hints.options.edge_order, dataset);
  std::vector<Member> kept;
  for (const std::size_t place : settle_missing_edges(dataset, missing_))
    kept.push_back(std::move(members[place]));
  members = std::move(kept);
  warn_of_zero_regions(dataset);
  warn_of_implausible_edges(dataset);
  return dataset;
}

}  // namespace spinnerfit::io
