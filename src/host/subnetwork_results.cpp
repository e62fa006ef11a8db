// A test of subnetworks as tables, and as whole matrices where the core has packed edges.
#include <utility>

#include "host/results.hpp"
#include "host/stored.hpp"

namespace spinnerfit::host {
namespace {

/// The diagonal of a symmetric matrix is no edge, and holds `diagonal`.
Value whole_matrix(const Layout& layout, const std::vector<double>& edges, double diagonal) {
  if (edges.empty()) return {};
  Matrix full = layout.unpack(edges);
  for (std::size_t k = 0; layout.is_symmetric() && k < full.rows(); ++k) full(k, k) = diagonal;
  return array_from(std::move(full));
}

Record subnetwork_row(Place number, const StatisticTest& test, const Subnetwork& found) {
  return {{"subnetwork", number},
          {"statistic", encode(test.statistic)},
          {"sign", encode(found.sign)},
          {"n_regions", found.regions.size()},
          {"n_edges", found.edges.size()},
          {"score", found.score},
          {"p_value", found.p_value},
          {"correlation", found.correlation},
          {"cohens_d", encode(found.cohens_d)},
          {"label", found.label},
          {"factors", encode(test.factors)},
          {"plain_correlation", encode(found.plain_correlation)},
          {"plain_cohens_d", encode(found.plain_cohens_d)}};
}

Record edge_row(Place number, std::pair<Place, Place> ends, double t) {
  return {{"subnetwork", number}, {"index_a", ends.first}, {"index_b", ends.second}, {"t", t}};
}

Record region_row(Place number, Place region, std::size_t degree, bool hub) {
  return {{"subnetwork", number}, {"region", region}, {"degree", degree}, {"hub", hub}};
}

Record statistic_row(const StatisticTest& test) {
  return {{"statistic", encode(test.statistic)},
          {"score", test.score},
          {"p_value", test.p_value},
          {"meaning", std::string(meaning_of(test.statistic))}};
}

Record subnetwork_tables(const SubnetworkTest& test, const Layout& layout) {
  std::vector<std::pair<Place, Place>> ends(layout.edges());
  layout.for_each_edge([&](std::size_t edge, std::size_t a, std::size_t b) {
    ends[edge] = {{a}, {b}};
  });
  List subnetworks;
  List edges;
  List regions;
  for (const StatisticTest& each : test.statistics) {
    for (const Subnetwork& found : each.subnetworks) {
      const Place number{subnetworks.size()};
      subnetworks.emplace_back(subnetwork_row(number, each, found));
      for (const std::size_t edge : found.edges) {
        edges.emplace_back(edge_row(number, ends[edge], test.t[edge]));
      }
      for (std::size_t k = 0; k < found.regions.size(); ++k) {
        regions.emplace_back(
            region_row(number, {found.regions[k]}, found.degrees[k], k < found.n_hubs));
      }
    }
  }
  return {{"subnetworks", table_from(subnetworks, subnetwork_row({}, {}, {}))},
          {"edges", table_from(edges, edge_row({}, {}, 0.0))},
          {"regions", table_from(regions, region_row({}, {}, 0, false))}};
}

}  // namespace

Record describe(const SubnetworkTest& test, const Layout& layout) {
  List statistics;
  Record permuted;
  Record p_values;
  Record scores;
  for (const StatisticTest& each : test.statistics) {
    const std::string name(name_of(each.statistic));
    statistics.emplace_back(statistic_row(each));
    permuted.push_back({name, encode(each.permuted)});
    if (!each.edge_p_values.empty()) {
      p_values.push_back({name, whole_matrix(layout, each.edge_p_values, 1.0)});
    }
    if (!each.edge_scores.empty()) {
      scores.push_back({name, whole_matrix(layout, each.edge_scores, 0.0)});
    }
  }
  Record record = subnetwork_tables(test, layout);
  extend(record, Record{{"statistics", table_from(statistics, statistic_row({}))},
                        {"t", whole_matrix(layout, test.t, 0.0)},
                        {"plain_t", whole_matrix(layout, test.plain_t, 0.0)},
                        {"t_beyond_factors", whole_matrix(layout, test.t_beyond_factors, 0.0)},
                        {"edge_p_values", p_values},
                        {"edge_scores", scores},
                        {"permuted", permuted},
                        {"degrees_of_freedom", encode(test.degrees_of_freedom)},
                        {"factors", encode(test.factors)},
                        {"factor_share", test.factor_share},
                        {"variances", encode(test.variances)},
                        {"subjects", places_from(test.subjects)},
                        {"clusters", describe(test.clusters)},
                        {"scheme", test.scheme},
                        {"converged", encode(test.status)},
                        {"classes", describe_each(test.classes, layout)}});
  return record;
}

}  // namespace spinnerfit::host
