#include "io/results/record.hpp"

namespace spinnerfit::io {

Record options_record(const Options& options) {
  return {{"solver", name_of(options.solver)},
          {"lambda_nuclear", number_or_null(options.lambda_nuclear)},
          {"lambda_l1", number_or_null(options.lambda_l1)},
          {"lambda_ridge", number_or_null(options.lambda_ridge)},
          {"weighted", !options.weights.empty()},
          {"standardize", options.standardize},
          {"intercept", options.intercept},
          {"grid_nuclear", options.grid_nuclear},
          {"grid_l1", options.grid_l1},
          {"grid_size", options.grid_size},
          {"grid_ratio", options.grid_ratio},
          {"folds", options.folds},
          {"rule", name_of(options.rule)},
          {"measure", name_of(options.measure)},
          {"tol", options.tolerance},
          {"cv_tol", options.cv_tolerance},
          {"max_iterations", options.max_iterations},
          {"seed", options.seed}};
}

Options options_from_record(const Record& record) {
  Options options;
  options.solver = from_name<Solver>(record.at("solver").get<std::string>());
  options.lambda_nuclear = optional_number<double>(record.at("lambda_nuclear"));
  options.lambda_l1 = optional_number<double>(record.at("lambda_l1"));
  options.lambda_ridge = optional_number<double>(record.at("lambda_ridge"));
  record.at("standardize").get_to(options.standardize);
  record.at("intercept").get_to(options.intercept);
  record.at("grid_nuclear").get_to(options.grid_nuclear);
  record.at("grid_l1").get_to(options.grid_l1);
  record.at("grid_size").get_to(options.grid_size);
  record.at("grid_ratio").get_to(options.grid_ratio);
  record.at("folds").get_to(options.folds);
  options.rule = from_name<Rule>(record.at("rule").get<std::string>());
  options.measure = from_name<Measure>(record.at("measure").get<std::string>());
  record.at("tol").get_to(options.tolerance);
  record.at("cv_tol").get_to(options.cv_tolerance);
  record.at("max_iterations").get_to(options.max_iterations);
  record.at("seed").get_to(options.seed);
  return options;
}

Record left_out_record(const Dataset& dataset) {
  Record left_out = Record::array();
  for (const LeftOut& entry : dataset.left_out) {
    left_out.push_back({{"subject", entry.subject}, {"reason", entry.reason}});
  }
  return left_out;
}

std::string finish_record(const Record& fields, const std::vector<std::string>& arguments) {
  Record record = {{"format_version", 1}, {"spinnerfit_version", SPINNERFIT_VERSION}};
  record.update(fields);
  record["command"] = arguments;
  return record.dump(2, ' ', false, Record::error_handler_t::replace) + '\n';
}

}  // namespace spinnerfit::io
