#include "analysis/test/test_options.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "analysis/test/statistics/statistic.hpp"
#include "cohort/message.hpp"

namespace spinnerfit {
namespace {

void require_of_test(bool holds, std::string_view field, double value, std::string_view rule) {
  if (!holds) throw InputError(message(field, " is ", value, ", but it must be ", rule));
}

void check_given_clusters(const std::vector<Cluster>& clusters, std::size_t nodes) {
  for (std::size_t k = 0; k < clusters.size(); ++k) {
    const Cluster& cluster = clusters[k];
    const std::set<std::size_t> members(cluster.members.begin(), cluster.members.end());
    if (std::abs(cluster.sign) != 1 || members.empty() ||
        members.size() != cluster.members.size() || cluster.loadings.size() != members.size() ||
        !view(cluster.loadings).allFinite()) {
      throw InputError(message("cluster ", k + 1, " needs a sign of 1 or -1, different members, ",
                               "and a finite loading for each"));
    }
    if (*members.rbegin() < nodes) continue;
    throw InputError(message("cluster ", k + 1, " has region ", *members.rbegin() + 1,
                             ", but the matrices have ", nodes));
  }
}

void check_statistics(const TestOptions& options, std::size_t nodes) {
  for (const Statistic statistic : options.statistics) {
    if (std::count(options.statistics.begin(), options.statistics.end(), statistic) == 1) continue;
    throw InputError(message("the statistic ", name_of(statistic), " is given twice"));
  }
  if (options.clusters && options.split) {
    throw InputError("a model's clusters and a split are both given; give one of them");
  }
  if (asks_for(options, Statistic::clusters) && !options.clusters && !options.split) {
    throw InputError("the statistic clusters needs a model or a split");
  }
  if (options.clusters) check_given_clusters(*options.clusters, nodes);
  if (!asks_for(options, Statistic::network)) return;
  const std::vector<std::string>& networks = options.networks;
  if (std::all_of(networks.begin(), networks.end(), [](auto& name) { return name.empty(); })) {
    throw InputError(
        "the statistic network needs the regions' networks; give a table of regions with a "
        "network column");
  }
  if (networks.size() != nodes) {
    throw InputError(message("there are ", networks.size(), " network labels for ", nodes,
                             " regions, counting a general matrix's rows and columns apart"));
  }
}

}  // namespace

std::vector<Statistic> statistics_of(const TestOptions& options) {
  if (!options.statistics.empty()) return options.statistics;
  const bool has_clusters = options.clusters || options.split;
  return {has_clusters ? Statistic::clusters : Statistic::scan, Statistic::global};
}

bool asks_for(const TestOptions& options, Statistic statistic) {
  const std::vector<Statistic> statistics = statistics_of(options);
  return std::find(statistics.begin(), statistics.end(), statistic) != statistics.end();
}

std::vector<int> signs_of(Tail tail) {
  if (tail == Tail::both) return {1, -1};
  return {tail == Tail::positive ? 1 : -1};
}

Variances variances_of(const TestOptions& options) {
  return options.variances.value_or(options.factors == 0 ? Variances::equal : Variances::unequal);
}

bool allows_unequal_variances(const TestOptions& options) {
  if (keeps_first_rules(options)) return variances_of(options) == Variances::unequal;
  return options.variances != Variances::equal;
}

bool keeps_first_rules(const TestOptions& options) { return options.fit.draws_version < 4; }

bool removes_factors(Statistic statistic, const TestOptions& options) {
  const StatisticEntry& entry = entry_of(statistic);
  if (options.factors) return *options.factors > 0 && entry.factors != FactorUse::never;
  if (keeps_first_rules(options))
    return entry.factors != FactorUse::never && statistic != Statistic::clusters;
  return entry.factors == FactorUse::by_default;
}

std::optional<int> factors_of(const TestOptions& options) {
  if (options.factors) return options.factors;
  for (const Statistic statistic : statistics_of(options)) {
    if (removes_factors(statistic, options)) return std::nullopt;
  }
  return 0;
}

void check_test_options(const TestOptions& options, const Layout& layout) {
  validate(options.fit);
  require_of_test(options.permutations >= 1 && options.permutations <= 10'000'000, "permutations",
                  options.permutations, "from 1 to 10000000");
  require_of_test(options.factors.value_or(0) >= 0, "factors", options.factors.value_or(0),
                  "0 or more");
  require_of_test(options.height > 0.0 && options.height < 1e6, "height", options.height,
                  "positive and finite; the tail gives the sign");
  require_of_test(options.alpha > 0.0 && options.alpha < 1.0, "alpha", options.alpha,
                  "between 0 and 1");
  const double split = options.split.value_or(0.5);
  require_of_test(split > 0.0 && split < 1.0, "split", split, "between 0 and 1");
  check_statistics(options, layout.rows() + (layout.is_symmetric() ? 0 : layout.cols()));
}

}  // namespace spinnerfit
