// The table of statistics.
#include "analysis/test/statistics/statistic.hpp"

#include <array>
#include <cmath>

#include "cohort/message.hpp"

namespace spinnerfit {
namespace {

double share_reaching(double /*score*/, double reached, double permutations) {
  return (reached + 1.0) / (permutations + 1.0);
}

std::string number_from_one(std::size_t place, const TestOptions& /*options*/) {
  return message(place + 1);
}

/// In the order of the enumeration.
constexpr std::array<StatisticEntry, 8> statistic_table{{
    {"scan", FactorUse::by_default, true, false, true, make_scan, share_reaching, nullptr,
     "standardised scan score",
     "A scan searched the t matrix for cliques, stars, bipartite blocks, and connected or "
     "scattered edges, of many sizes. The last two were also sought among the edges' departures "
     "from what "
     "correlated edges predict. Each kind and size was standardised by its own permutation "
     "distribution, and the largest score was tested. A Bayesian block model named the members. "
     "Further subnetworks were sought among the remaining edges, and compared with the same "
     "distribution.",
     "The p-value is the chance that, with no association beyond the covariates, the "
     "scan would find anything that scores as high. It is corrected for every shape, size and "
     "place that was searched. It says that the subnetwork holds some effect, not that each of its "
     "edges does."},
    {"global", FactorUse::never, false, false, true, make_global, share_reaching, nullptr,
     "standardised global score",
     "The whole matrix was tested by the sum of the edges' squared partial correlations with the "
     "outcome, and by the same sum with the leading components damped. The larger of the two, each "
     "standardised by its permutation distribution, was tested.",
     "The p-value is the chance of so strong an association of the whole matrix with the outcome, "
     "if there were none beyond the covariates. No factor is removed. It does not say where the "
     "association lies, and is two-sided whatever the tail."},
    {"nbs", FactorUse::if_given, true, false, false, make_nbs, share_reaching, nullptr,
     "edges in the component",
     "The network-based statistic (Zalesky et al., 2010) scored the connected components of the "
     "edges of one sign",
     "The p-value is the chance that, with no association beyond the covariates, any "
     "component would score as high. It says that the component holds some effect, not that each "
     "of its edges does."},
    {"tfnbs", FactorUse::if_given, true, true, false, make_tfnbs, share_reaching, nullptr,
     "enhanced score",
     "Threshold-free network-based statistics (Baggio et al., 2018) enhanced each edge's Z by the "
     "sum, over heights h in steps of 0.1, of h cubed times its component's number of edges to the "
     "power 0.4.",
     "An edge's p-value is the chance that, with no association beyond the covariates, "
     "any edge's enhanced score would be as high. An edge borrows from its component, so it says "
     "that the edge or one connected to it holds an effect. A subnetwork has its best edge's."},
    {"max-t", FactorUse::if_given, true, true, false, make_max_t, share_reaching, nullptr, "t",
     "Each edge's t was compared with the permutation distribution of the largest t.",
     "An edge's p-value is the chance that, with no association beyond the covariates, "
     "any edge's t would be as extreme. It is corrected for all edges, and speaks of that edge "
     "alone. A subnetwork has its best edge's."},
    {"fdr", FactorUse::if_given, true, true, true, make_fdr, fdr_q_value, nullptr, "-log10 q",
     "The edges' p-values from Student's distribution were adjusted for the false discovery rate "
     "(Benjamini and Hochberg, 1995). A q-value was raised to the share of permutations that gave "
     "one as small, if that was larger.",
     "An edge's q-value is the expected share of false edges among all those with a q-value as "
     "small. It is not the chance of any false edge. A subnetwork has its best edge's."},
    {"network", FactorUse::if_given, false, false, false, make_network, share_reaching,
     network_pair_label, "t of the mean edge",
     "For each pair of networks, and within each, the mean of the standardised edges was tested, "
     "against the permutation distribution of the largest such t.",
     "The p-value is the chance that, with no association beyond the covariates, the "
     "mean edge of any pair of networks would have so extreme a t. It speaks of the pair's mean, "
     "not of each edge."},
    {"clusters", FactorUse::if_given, false, false, false, make_model_clusters, share_reaching,
     number_from_one, "t of the cluster's score",
     "Each of the model's clusters gave a score for each subject: the sum of its standardised "
     "edges, weighted by the products of their regions' loadings. Its t, in the direction that the "
     "model predicts, was compared with the permutation distribution of the largest.",
     "The p-value is the chance that, with no association beyond the covariates, any of the "
     "model's clusters would have so large a t in the predicted direction. It holds only if the "
     "model saw none of these subjects, and speaks of the cluster as a whole."},
}};

constexpr std::array<std::string_view, 3> tail_names{"both", "positive", "negative"};
constexpr std::array<std::string_view, 2> variances_names{"equal", "unequal"};

template <typename Choice>
Choice test_choice_named(std::string_view kind, std::string_view name, std::size_t count) {
  std::string choices;
  for (std::size_t k = 0; k < count; ++k) {
    const auto choice = static_cast<Choice>(k);
    if (name_of(choice) == name) return choice;
    choices += message(k == 0 ? "" : ", ", name_of(choice));
  }
  throw InputError(message("unknown ", kind, " '", name, "'; the choices are ", choices));
}

}  // namespace

const StatisticEntry& entry_of(Statistic statistic) {
  return statistic_table.at(static_cast<std::size_t>(statistic));
}

std::string_view name_of(Statistic statistic) { return entry_of(statistic).name; }
std::string_view name_of(Tail tail) { return tail_names.at(static_cast<std::size_t>(tail)); }
std::string_view name_of(Variances variances) {
  return variances_names.at(static_cast<std::size_t>(variances));
}

template <>
Statistic from_name<Statistic>(std::string_view name) {
  return test_choice_named<Statistic>("statistic", name, statistic_table.size());
}
template <>
Tail from_name<Tail>(std::string_view name) {
  return test_choice_named<Tail>("tail", name, tail_names.size());
}
template <>
Variances from_name<Variances>(std::string_view name) {
  return test_choice_named<Variances>("variances", name, variances_names.size());
}

std::string method_of(Statistic statistic, const TestOptions& options) {
  const std::string_view method = entry_of(statistic).method;
  if (statistic != Statistic::nbs) return std::string(method);
  return message(method, " whose t exceeded ", options.height, " in size, by their ",
                 options.intensity ? "summed excess." : "number of edges.");
}

std::string_view meaning_of(Statistic statistic) { return entry_of(statistic).meaning; }

std::string_view score_name_of(Statistic statistic, const TestOptions& options) {
  if (statistic == Statistic::nbs && options.intensity) return "summed excess of t";
  return entry_of(statistic).score_name;
}

PilotScale::PilotScale(const Dense& scores) : means_(scores.rows()), factors_(scores.rows()) {
  for (Index k = 0; k < scores.rows(); ++k) {
    const Vector values = scores.row(k);
    means_[k] = values.mean();
    const double deviation = std::sqrt((values.array() - means_[k]).square().mean());
    // A score that hardly varies would only magnify rounding.
    factors_[k] = deviation > 1e-4 * std::abs(means_[k]) + 1e-9 ? 1.0 / deviation : 0.0;
  }
}

Vector PilotScale::standardize(const Vector& scores) const {
  return (scores - means_).cwiseProduct(factors_);
}

}  // namespace spinnerfit
