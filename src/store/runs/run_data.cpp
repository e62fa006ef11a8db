#include <array>

#include "store/runs/run_parts.hpp"

namespace spinnerfit::io {
namespace {

Record regions_record(const std::vector<Region>& regions) {
  Record list = Record::array();
  for (const Region& region : regions) {
    list.push_back({{"name", region.name},
                    {"network", region.network},
                    {"position", number_or_null(region.position)}});
  }
  return list;
}

std::vector<Region> regions_from_record(const Record& list) {
  std::vector<Region> regions;
  for (const Record& region : list) {
    regions.push_back({region.at("name").get<std::string>(),
                       region.at("network").get<std::string>(),
                       optional_number<std::array<double, 3>>(region.at("position"))});
  }
  return regions;
}

Record further_sets_record(const std::vector<MatrixSet>& sets) {
  Record list = Record::array();
  for (const MatrixSet& set : sets) {
    list.push_back({{"name", set.name},
                    {"symmetric", set.layout.is_symmetric()},
                    {"rows", set.layout.rows()},
                    {"cols", set.layout.cols()}});
  }
  return list;
}

}  // namespace

Record matrix_record(const Matrix& matrix) {
  const auto values = matrix.values();
  return {{"rows", matrix.rows()},
          {"cols", matrix.cols()},
          {"values", std::vector<double>(values.begin(), values.end())}};
}

Matrix matrix_from_record(const Record& record) {
  return {record.at("rows").get<std::size_t>(), record.at("cols").get<std::size_t>(),
          record.at("values").get<std::vector<double>>()};
}

Record cluster_list_record(const std::vector<Cluster>& clusters) {
  Record list = Record::array();
  for (const Cluster& cluster : clusters) {
    list.push_back({{"sign", cluster.sign},
                    {"members", cluster.members},
                    {"loadings", cluster.loadings},
                    {"strength", cluster.strength}});
    if (cluster.of_class > 0) list.back()["class"] = cluster.of_class;
  }
  return list;
}

std::vector<Cluster> cluster_list_from_record(const Record& list) {
  std::vector<Cluster> clusters;
  for (const Record& cluster : list) {
    clusters.push_back(
        {cluster.at("sign").get<int>(), cluster.at("members").get<std::vector<std::size_t>>(),
         cluster.at("loadings").get<std::vector<double>>(), cluster.at("strength").get<double>()});
    if (cluster.contains("class")) cluster.at("class").get_to(clusters.back().of_class);
  }
  return clusters;
}

Record data_record(const Run& run) {
  const Dataset& dataset = run.dataset;
  const Cohort& cohort = dataset.cohort;
  return {{"subjects", dataset.subjects},
          {"regions", regions_record(dataset.regions)},
          {"columns", regions_record(dataset.columns)},
          {"matrices",
           {{"crc32", run.matrices.crc32},
            {"missing", run.matrices.has_missing_edges},
            {"sums", run.matrices.sums},
            {"diagonal_sums", run.matrices.diagonal_sums}}},
          {"outcome_name", dataset.outcome_name},
          {"negative_class", dataset.negative_class},
          {"positive_class", dataset.positive_class},
          {"outcome", cohort.outcome},
          {"covariate_names", cohort.covariate_names},
          {"covariates", matrix_record(cohort.covariates)},
          {"case_weights", cohort.case_weights},
          {"offset", cohort.offset},
          {"groups", cohort.groups},
          {"folds", cohort.folds},
          {"site_column", dataset.recipe.site_column},
          {"sites", cohort.sites},
          {"blocks", cohort.blocks},
          {"also", further_sets_record(cohort.also)},
          {"classes", dataset.classes()},
          {"events", cohort.events},
          {"strata", cohort.strata},
          {"event_column", dataset.recipe.event_column},
          {"event_label", dataset.recipe.event_label},
          {"strata_column", dataset.recipe.strata_column}};
}

void read_data_record(const Record& record, Run& run) {
  Dataset& dataset = run.dataset;
  Cohort& cohort = dataset.cohort;
  record.at("subjects").get_to(dataset.subjects);
  dataset.regions = regions_from_record(record.at("regions"));
  dataset.columns = regions_from_record(record.at("columns"));
  cohort.layout = dataset.columns.empty()
                      ? Layout::symmetric(dataset.regions.size())
                      : Layout::general(dataset.regions.size(), dataset.columns.size());
  cohort.edges = Matrix(dataset.subjects.size(), 0);
  record.at("matrices").at("crc32").get_to(run.matrices.crc32);
  record.at("matrices").at("missing").get_to(run.matrices.has_missing_edges);
  record.at("outcome_name").get_to(dataset.outcome_name);
  record.at("negative_class").get_to(dataset.negative_class);
  record.at("positive_class").get_to(dataset.positive_class);
  record.at("outcome").get_to(cohort.outcome);
  record.at("covariate_names").get_to(cohort.covariate_names);
  cohort.covariates = matrix_from_record(record.at("covariates"));
  record.at("case_weights").get_to(cohort.case_weights);
  record.at("offset").get_to(cohort.offset);
  record.at("groups").get_to(cohort.groups);
  record.at("folds").get_to(cohort.folds);

  if (!dataset.positive_class.empty())
    cohort.class_names = {dataset.negative_class, dataset.positive_class};
  // The first release wrote none of the rest.
  if (!record.at("matrices").contains("sums")) return;
  record.at("matrices").at("sums").get_to(run.matrices.sums);
  record.at("matrices").at("diagonal_sums").get_to(run.matrices.diagonal_sums);
  record.at("site_column").get_to(dataset.recipe.site_column);
  record.at("sites").get_to(cohort.sites);
  record.at("blocks").get_to(cohort.blocks);
  Recipe& recipe = dataset.recipe;
  if (record.contains("classes")) {
    record.at("classes").get_to(recipe.classes);
    record.at("events").get_to(cohort.events);
    record.at("strata").get_to(cohort.strata);
    record.at("event_column").get_to(recipe.event_column);
    record.at("event_label").get_to(recipe.event_label);
    record.at("strata_column").get_to(recipe.strata_column);
  }
  if (!recipe.classes.empty()) cohort.class_names = recipe.classes;
  for (const Record& set : record.at("also")) {
    const auto rows = set.at("rows").get<std::size_t>();
    cohort.also.push_back({set.at("name").get<std::string>(),
                           set.at("symmetric").get<bool>()
                               ? Layout::symmetric(rows)
                               : Layout::general(rows, set.at("cols").get<std::size_t>()),
                           cohort.edges});
  }
}

}  // namespace spinnerfit::io
