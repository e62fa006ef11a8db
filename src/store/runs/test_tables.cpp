// The tables of a test of subnetworks.
#include <algorithm>
#include <limits>
#include <utility>

#include "model/predict/fit_parts.hpp"
#include "spinnerfit/errors.hpp"
#include "store/class_tables.hpp"
#include "store/fit_tables.hpp"
#include "store/runs/run_tables.hpp"
#include "store/tsv.hpp"

namespace spinnerfit::io {
namespace {

/// Writes the columns that say which edge a row is about.
class EdgeColumns {
 public:
  explicit EdgeColumns(const Dataset& dataset)
      : rows_(dataset.regions),
        columns_(dataset.cohort.layout.is_symmetric() ? dataset.regions : dataset.columns),
        networks_(has_networks(dataset)) {
    dataset.cohort.layout.for_each_edge(
        [&](std::size_t /*index*/, std::size_t a, std::size_t b) { ends_.emplace_back(a, b); });
  }

  static TsvWriter& add_headings(TsvWriter& table) {
    return table.add("index_a", "index_b", "region_a", "region_b");
  }
  TsvWriter& add(TsvWriter& table, std::size_t edge) const {
    const auto [a, b] = ends_.at(edge);
    return table.add(a + 1, b + 1, rows_[a].name, columns_[b].name);
  }
  /// If there are factors, a row ends with the edge's t without them and with them.
  void end_headings(TsvWriter& table, const SubnetworkTest& test) const {
    table.add_if(networks_, "network_a", "network_b");
    table.add_if(!test.plain_t.empty(), "plain_t");
    table.add_if(!test.t_beyond_factors.empty(), "t_beyond_factors").end_row();
  }
  void end_row(TsvWriter& table, const SubnetworkTest& test, std::size_t edge) const {
    const auto [a, b] = ends_.at(edge);
    table.add_if(networks_, rows_[a].network, columns_[b].network);
    for (const std::vector<double>* t : {&test.plain_t, &test.t_beyond_factors}) {
      if (!t->empty()) table.add(t->at(edge));
    }
    table.end_row();
  }

 private:
  const std::vector<Region>& rows_;
  const std::vector<Region>& columns_;
  bool networks_;
  std::vector<std::pair<std::size_t, std::size_t>> ends_;
};

/// Calls `visit(number, statistic, subnetwork)`. The numbers run on through all statistics,
/// from those of the earlier classes.
void for_each_subnetwork(const SubnetworkTest& test, std::size_t number, const auto& visit) {
  for (const StatisticTest& entry : test.statistics) {
    for (const Subnetwork& found : entry.subnetworks) visit(++number, entry, found);
  }
}

std::string subnetworks_tsv(const SubnetworkTest& test, std::size_t earlier) {
  TsvWriter table;
  table.add("subnetwork", "statistic", "sign", "n_regions", "n_edges", "score", "p_value");
  table.add("correlation", "cohens_d", "n_hubs", "label");
  table.add("factors", "plain_correlation", "plain_cohens_d").end_row();
  constexpr double absent = std::numeric_limits<double>::quiet_NaN();
  for_each_subnetwork(
      test, earlier, [&](std::size_t number, const StatisticTest& entry, const Subnetwork& found) {
        table.add(number, name_of(entry.statistic), found.sign, found.regions.size(),
                  found.edges.size());
        table.add(found.score, found.p_value, found.correlation);
        table.add(found.cohens_d.value_or(absent), found.n_hubs);
        table.add(found.label.empty() ? "NA" : found.label, entry.factors);
        table.add(found.plain_correlation.value_or(absent), found.plain_cohens_d.value_or(absent));
        table.end_row();
      });
  return table.text();
}

std::string subnetwork_edges_tsv(const EdgeColumns& edges, const SubnetworkTest& test,
                                 std::size_t earlier) {
  TsvWriter table;
  edges.end_headings(EdgeColumns::add_headings(table.add("subnetwork")).add("t"), test);
  for_each_subnetwork(
      test, earlier,
      [&](std::size_t number, const StatisticTest& /*entry*/, const Subnetwork& found) {
        for (const std::size_t edge : found.edges) {
          edges.end_row(edges.add(table.add(number), edge).add(test.t.at(edge)), test, edge);
        }
      });
  return table.text();
}

std::string subnetwork_regions_tsv(const Dataset& dataset, const SubnetworkTest& test,
                                   std::size_t earlier) {
  const bool general = !dataset.cohort.layout.is_symmetric();
  const bool networks = has_networks(dataset);
  const std::size_t rows = dataset.regions.size();
  TsvWriter table;
  table.add("subnetwork", "index", "region", "degree", "hub");
  table.add_if(networks, "network").add_if(general, "axis").end_row();
  for_each_subnetwork(
      test, earlier,
      [&](std::size_t number, const StatisticTest& /*entry*/, const Subnetwork& found) {
        for (std::size_t k = 0; k < found.regions.size(); ++k) {
          const std::size_t node = found.regions[k];
          const Region& region = member_region(dataset, node);
          table.add(number, (node < rows ? node : node - rows) + 1, region.name, found.degrees[k]);
          table.add(k < found.n_hubs ? 1 : 0).add_if(networks, region.network);
          table.add_if(general, node < rows ? "row" : "column").end_row();
        }
      });
  return table.text();
}

std::string edge_tests_tsv(const EdgeColumns& edges, const SubnetworkTest& test) {
  TsvWriter table;
  EdgeColumns::add_headings(table).add("t");
  std::vector<const std::vector<double>*> columns{&test.t};
  for (const StatisticTest& entry : test.statistics) {
    if (entry.edge_p_values.empty()) continue;
    std::string name(name_of(entry.statistic));
    std::ranges::replace(name, '-', '_');
    table.add((entry.statistic == Statistic::fdr ? "q_" : "p_") + name);
    columns.push_back(&entry.edge_p_values);
    if (entry.edge_scores.empty()) continue;
    table.add("enhanced");
    columns.push_back(&entry.edge_scores);
  }
  edges.end_headings(table, test);
  for (std::size_t edge = 0; edge < test.t.size(); ++edge) {
    edges.add(table, edge);
    for (const std::vector<double>* column : columns) table.add(column->at(edge));
    edges.end_row(table, test, edge);
  }
  return table.text();
}

std::string null_scores_tsv(const SubnetworkTest& test) {
  TsvWriter table;
  table.add("statistic", "permutation", "score").end_row();
  for (const StatisticTest& entry : test.statistics) {
    for (std::size_t k = 0; k < entry.permuted.size(); ++k) {
      table.add(name_of(entry.statistic), k + 1, entry.permuted[k]).end_row();
    }
  }
  return table.text();
}

/// They may come from a file of tasks.
void check_tested_clusters(const Dataset& dataset, const std::vector<Cluster>& clusters) {
  const auto is_node = [&](std::size_t node) {
    return node < dataset.regions.size() + dataset.columns.size();
  };
  for (const Cluster& cluster : clusters) {
    if (cluster.loadings.size() != cluster.members.size() ||
        !std::ranges::all_of(cluster.members, is_node)) {
      throw InputError("the clusters of task 0 are not those of this run");
    }
  }
}

std::string split_tsv(const Dataset& dataset, const SubnetworkTest& test) {
  TsvWriter table;
  table.add("subject", "tested").end_row();
  for (std::size_t i = 0; i < dataset.subjects.size(); ++i) {
    table.add(dataset.subjects[i], std::ranges::binary_search(test.subjects, i) ? 1 : 0).end_row();
  }
  return table.text();
}

}  // namespace

std::vector<OutputFile> run_tables(const Dataset& dataset, const SubnetworkTest& test) {
  check_tested_clusters(dataset, test.clusters);
  if (test.classes.size() != dataset.classes().size())
    throw InputError("the result of task 0 is not one of this run");
  const EdgeColumns edges(dataset);
  std::size_t earlier = 0;
  std::vector<OutputFile> files = files_by_class(dataset, [&](std::size_t which) {
    const SubnetworkTest& part = result_of_class(test, which);
    MatrixFiles own{{{"subnetworks.tsv", subnetworks_tsv(part, earlier)},
                     {"subnetwork_edges.tsv", subnetwork_edges_tsv(edges, part, earlier)},
                     {"subnetwork_regions.tsv", subnetwork_regions_tsv(dataset, part, earlier)},
                     {"edge_tests.tsv", edge_tests_tsv(edges, part)}}};
    if (test.fit || !test.clusters.empty())
      own.tables.push_back({"clusters.tsv", cluster_table(dataset, part.clusters)});
    for (const StatisticTest& entry : part.statistics) earlier += entry.subnetworks.size();
    return own;
  });
  files.push_back({"permutations.tsv", null_scores_tsv(test)});
  if (test.fit) files.push_back({"split.tsv", split_tsv(dataset, test)});
  return files;
}

}  // namespace spinnerfit::io
