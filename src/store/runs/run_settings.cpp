#include <string_view>

#include "store/runs/run_parts.hpp"

namespace spinnerfit::io {
namespace {

Record own_settings(const EvaluationOptions& options) {
  std::vector<std::string_view> methods;
  methods.reserve(options.methods.size());
  for (const Method method : options.methods) methods.push_back(name_of(method));
  if (methods.empty()) methods.push_back(name_of(options.fit.method));
  return {{"methods", methods},
          {"outer_folds", options.outer_folds.value_or(options.fit.folds)},
          {"repeats", options.repeats},
          {"permutations", options.permutations},
          {"stop_after", options.stop_after}};
}

Record own_settings(const StabilityOptions& options) {
  return {{"method", name_of(options.fit.method)},
          {"resamples", options.resamples},
          {"bootstrap", options.bootstrap},
          {"fraction", options.fraction},
          {"threshold", options.threshold},
          {"max_edges", number_or_null(options.max_edges)},
          {"clusters", number_or_null(options.clusters.count)},
          {"cluster_threshold", number_or_null(options.clusters.threshold)}};
}

Record own_settings(const TestOptions& options) {
  std::vector<std::string_view> statistics;
  for (const Statistic statistic : statistics_of(options)) statistics.push_back(name_of(statistic));
  return {{"statistics", statistics},
          {"permutations", options.permutations},
          {"factors", number_or_null(options.factors)},
          {"variances", options.variances ? Record(name_of(*options.variances)) : Record()},
          {"height", options.height},
          {"intensity", options.intensity},
          {"tail", name_of(options.tail)},
          {"alpha", options.alpha},
          {"networks", options.networks},
          {"model_clusters", options.clusters ? cluster_list_record(*options.clusters) : Record()},
          {"split", number_or_null(options.split)},
          {"method", name_of(options.fit.method)},
          {"clusters", number_or_null(options.split_clusters.count)},
          {"cluster_threshold", number_or_null(options.split_clusters.threshold)}};
}

/// That of the final fits.
auto& tolerance_in(auto& options) {
  if constexpr (requires { options.tolerance; }) {
    return options.tolerance;
  } else {
    return options.fit.tolerance;
  }
}

ClusterOptions cluster_options_from_record(const Record& record) {
  return {optional_number<std::size_t>(record.at("clusters")),
          optional_number<double>(record.at("cluster_threshold"))};
}

void read_own_settings(const Record& record, EvaluationOptions& options) {
  for (const Record& name : record.at("methods")) {
    options.methods.push_back(from_name<Method>(name.get<std::string>()));
  }
  if (options.methods.empty()) refuse("it lists no methods");
  options.outer_folds = record.at("outer_folds").get<int>();
  record.at("repeats").get_to(options.repeats);
  if (record.contains("stop_after")) record.at("stop_after").get_to(options.stop_after);
  record.at("permutations").get_to(options.permutations);
}

void read_own_settings(const Record& record, StabilityOptions& options) {
  options.fit.method = from_name<Method>(record.at("method").get<std::string>());
  record.at("resamples").get_to(options.resamples);
  record.at("bootstrap").get_to(options.bootstrap);
  record.at("fraction").get_to(options.fraction);
  record.at("threshold").get_to(options.threshold);
  options.max_edges = optional_number<std::size_t>(record.at("max_edges"));
  options.clusters = cluster_options_from_record(record);
}

void read_own_settings(const Record& record, TestOptions& options) {
  for (const Record& name : record.at("statistics")) {
    options.statistics.push_back(from_name<Statistic>(name.get<std::string>()));
  }
  record.at("permutations").get_to(options.permutations);
  options.factors = optional_number<int>(record.at("factors"));
  if (const Record& name = record.at("variances"); !name.is_null()) {
    options.variances = from_name<Variances>(name.get<std::string>());
  }
  record.at("height").get_to(options.height);
  record.at("intensity").get_to(options.intensity);
  options.tail = from_name<Tail>(record.at("tail").get<std::string>());
  record.at("alpha").get_to(options.alpha);
  record.at("networks").get_to(options.networks);
  if (const Record& list = record.at("model_clusters"); !list.is_null()) {
    options.clusters = cluster_list_from_record(list);
  }
  options.split = optional_number<double>(record.at("split"));
  options.fit.method = from_name<Method>(record.at("method").get<std::string>());
  options.split_clusters = cluster_options_from_record(record);
}

}  // namespace

Record settings_record(const Run& run) {
  return std::visit(
      [](const auto& options) {
        Record record = own_settings(options);
        record["family"] = name_of(options.fit.family);
        record.update(options_record(options.fit));
        record["tol"] = tolerance_in(options);
        record["weights"] = matrix_record(options.fit.weights);
        return record;
      },
      run.options);
}

void read_settings_record(const Record& record, Run& run) {
  std::visit(
      [&](auto& options) {
        options.fit = options_from_record(record);
        options.fit.family = from_name<Family>(record.at("family").get<std::string>());
        options.fit.weights = matrix_from_record(record.at("weights"));
        tolerance_in(options) = options.fit.tolerance;
        read_own_settings(record, options);
      },
      run.options);
}

}  // namespace spinnerfit::io
