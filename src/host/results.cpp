#include "host/results.hpp"

#include <utility>

#include "host/stored.hpp"

namespace spinnerfit::host {

template <>
inline constexpr auto members<Cell> = std::tuple{Member{"", &Cell::penalties},
                                                 Member{"rounds", &Cell::rounds},
                                                 Member{"error", &Cell::error},
                                                 Member{"standard_error", &Cell::standard_error},
                                                 Member{"relative_gap", &Cell::relative_gap},
                                                 Member{"cpm_threshold", &Cell::cpm_threshold}};
template <>
inline constexpr auto members<StackMember> =
    std::tuple{Member{"matrices", &StackMember::matrices},
               Member{"connectivity", &StackMember::connectivity},
               Member{"shrinkage", &StackMember::shrinkage},
               Member{"method", &StackMember::method},
               Member{"", &StackMember::penalties},
               Member{"weight", &StackMember::weight},
               Member{"error", &StackMember::error}};
template <>
inline constexpr auto members<HeldOutGain> =
    std::tuple{Member{"value", &HeldOutGain::value},
               Member{"standard_error", &HeldOutGain::standard_error},
               Member{"baseline", &HeldOutGain::baseline},
               Member{"within_noise", &HeldOutGain::within_noise},
               Member{"structured", &HeldOutGain::structured},
               Member{"background", &HeldOutGain::background}};
template <>
inline constexpr auto members<Fit> = std::tuple{Member{"standardized", &Fit::standardized},
                                                Member{"", &Fit::penalties},
                                                Member{"adaptive_weights", &Fit::adaptive_weights},
                                                Member{"objective", &Fit::objective},
                                                Member{"relative_gap", &Fit::relative_gap},
                                                Member{"converged", &Fit::status},
                                                Member{"iterations", &Fit::iterations},
                                                Member{"rank", &Fit::rank},
                                                Member{"n_edges", &Fit::n_edges},
                                                Member{"background", &Fit::background},
                                                Member{"pattern", &Fit::pattern},
                                                Member{"gain", &Fit::gain},
                                                Member{"cpm_threshold", &Fit::cpm_threshold}};
template <>
inline constexpr auto members<RegionStability> =
    std::tuple{Member{"frequency", &RegionStability::frequency},
               Member{"cluster_frequency", &RegionStability::cluster_frequency},
               Member{"mean_degree", &RegionStability::mean_degree}};
template <>
inline constexpr auto members<Stability> = std::tuple{
    Member{"frequency", &Stability::frequency},
    Member{"sign_agreement", &Stability::sign_agreement}, Member{"median", &Stability::median},
    Member{"estimate", &Stability::estimate}, Member{"converged", &Stability::status}};

namespace {

Value fold_places(const std::vector<int>& folds) {
  return places_from({folds.begin(), folds.end()});
}

Value rows_as_table(const List& rows) { return table_from(rows, rows.empty() ? Value() : rows[0]); }

template <typename Row>
std::vector<Row> rows_of_table(const Value& table) {
  std::vector<Record> records;
  for (const auto& [name, column] : table.fields()) {
    const List cells = column.items();
    records.resize(std::max(records.size(), cells.size()));
    for (std::size_t i = 0; i < cells.size(); ++i) records[i].push_back({name, cells[i]});
  }
  return decoded<std::vector<Row>>(List(records.begin(), records.end()));
}

Record with_estimate(Record row, const char* heading, const Estimate& estimate) {
  extend(row, Record{{heading, estimate.value},
                     {"standard_error", estimate.standard_error},
                     {"lower", estimate.lower},
                     {"upper", estimate.upper}});
  return row;
}

Record with_fit(Record row, const TaskFit& fit) {
  extend(row, encode(fit));
  std::erase_if(row, [](const Field& field) { return field.name == "tuning_gap"; });
  return row;
}

}  // namespace

Value describe(const std::vector<Cluster>& clusters) {
  List described;
  for (const Cluster& cluster : clusters) {
    described.emplace_back(Record{{"sign", cluster.sign},
                                  {"members", places_from(cluster.members)},
                                  {"loadings", encode(cluster.loadings)},
                                  {"strength", cluster.strength},
                                  {"of_class", Place{cluster.of_class}}});
  }
  return described;
}

Record describe(const Fit& fit) {
  Record record = encode(fit).fields();
  record.push_back({"clusters", describe(find_clusters(fit))});
  if (!fit.class_ranks.empty())
    record.push_back({"class_ranks", Column{encode(fit.class_ranks).items()}});
  record.push_back({"members", fit.members.empty() ? Value() : table_of(fit.members)});
  Value tuning;
  if (fit.tuning) {
    Record cells = table_of(fit.tuning->cells).fields();
    std::erase_if(cells, [&](const Field& column) {
      return column.name == "cpm_threshold" && fit.cpm_threshold == 0.0;
    });
    const std::optional<std::size_t> alternative = fit.tuning->alternative;
    tuning = Record{{"cells", cells},
                    {"rows", fit.tuning->rows},
                    {"cols", fit.tuning->cols},
                    {"chosen", Place{fit.tuning->chosen}},
                    {"alternative", alternative ? Value(Place{*alternative}) : Value()},
                    {"folds", fold_places(fit.tuning->folds)},
                    {"held_out", encode(fit.tuning->held_out)}};
  }
  record.push_back({"tuning", std::move(tuning)});
  return record;
}

Fit described_fit(const Value& record) {
  Fit fit = decoded<Fit>(record);
  fit.members = rows_of_table<StackMember>(record["members"]);
  decode(record["class_ranks"], "class_ranks", fit.class_ranks);
  decode(record["warnings"], "warnings", fit.warnings);
  if (const Value& tuning = record["tuning"]; !tuning.is_null()) {
    fit.tuning = Tuning{rows_of_table<Cell>(tuning["cells"]),
                        decoded<std::size_t>(tuning["rows"]),
                        decoded<std::size_t>(tuning["cols"]),
                        decoded<std::size_t>(tuning["chosen"]),
                        decoded<std::vector<int>>(tuning["folds"]),
                        decoded<std::vector<double>>(tuning["held_out"])};
  }
  return fit;
}

Record describe(const Evaluation& evaluation, const Layout& /*layout*/) {
  List scores;
  List comparisons;
  List permuted;
  List fits;
  Record predictions;
  for (const MethodEvaluation& method : evaluation.methods) {
    const Field name{"method", method.method};
    for (const MetricScore& score : method.scores) {
      const Field metric{"metric", score.metric};
      Record row = with_estimate({name, metric}, "value", score.score);
      row.push_back({"p_value", encode(score.p_value)});
      scores.emplace_back(std::move(row));
      for (std::size_t other = 0; other < score.differences.size(); ++other) {
        const Field reference{"reference", evaluation.methods[other].method};
        comparisons.emplace_back(
            with_estimate({name, reference, metric}, "difference", score.differences[other]));
      }
      if (score.permuted.empty()) continue;
      permuted.emplace_back(Record{name, metric, {"differences", encode(score.permuted)}});
    }
    for (const TaskFit& fit : method.fits) fits.emplace_back(with_fit({name}, fit));
    predictions.push_back({method.method, encode(method.predictions)});
  }
  List folds;
  for (const std::vector<int>& repeat : evaluation.folds) folds.push_back(fold_places(repeat));
  return {{"scores", rows_as_table(scores)},
          {"comparisons", rows_as_table(comparisons)},
          {"predictions", predictions},
          {"permuted", permuted},
          {"folds", folds},
          {"fits", rows_as_table(fits)},
          {"converged", encode(evaluation.status)}};
}

Record describe(const Stability& stability, const Layout& layout) {
  List fits;
  for (std::size_t task = 0; task < stability.fits.size(); ++task) {
    Record row = with_fit({}, stability.fits[task]);
    row.push_back({"n_selected", stability.n_selected[task]});
    fits.emplace_back(std::move(row));
  }
  std::vector<Cluster> clusters;
  std::vector<double> frequencies;
  std::vector<double> overlaps;
  for (const ClusterStability& each : stability.clusters) {
    clusters.push_back(each.cluster);
    frequencies.push_back(each.frequency);
    overlaps.push_back(each.mean_overlap);
  }
  Record record = encode(stability).fields();
  extend(record, Record{{"regions", table_of(stability.regions)},
                        {"clusters", describe(clusters)},
                        {"cluster_frequency", encode(frequencies)},
                        {"cluster_overlap", encode(overlaps)},
                        {"fits", rows_as_table(fits)},
                        {"symmetric", layout.is_symmetric()},
                        {"classes", describe_each(stability.classes, layout)}});
  return record;
}

}  // namespace spinnerfit::host
