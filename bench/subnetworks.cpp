// Tests the cohorts that bench/driver.py sends, without the cost of files and reports.
//
// A request is a line of settings and then the cohort, as doubles. The answer is a line of JSON.

#include "spinnerfit/subnetworks.hpp"

#include <cstddef>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

namespace spinnerfit {
namespace {

std::vector<double> read_doubles(std::size_t count) {
  std::vector<double> values(count);
  std::cin.read(reinterpret_cast<char*>(values.data()),
                static_cast<std::streamsize>(count * sizeof(double)));
  return values;
}

std::vector<int> read_labels(std::size_t count) {
  const std::vector<double> values = read_doubles(count);
  return {values.begin(), values.end()};
}

Cohort read_cohort(std::istream& settings) {
  std::size_t subjects = 0;
  std::size_t regions = 0;
  std::size_t covariates = 0;
  std::size_t groups = 0;
  std::size_t blocks = 0;
  std::size_t sites = 0;
  settings >> subjects >> regions >> covariates >> groups >> blocks >> sites;
  Cohort cohort;
  cohort.layout = Layout::symmetric(regions);
  const std::size_t edges = cohort.layout.edges();
  cohort.edges = Matrix(subjects, edges, read_doubles(subjects * edges));
  cohort.outcome = read_doubles(subjects);
  cohort.covariates = Matrix(subjects, covariates, read_doubles(subjects * covariates));
  cohort.groups = read_labels(groups);
  cohort.blocks = read_labels(blocks);
  for (const int site : read_labels(sites)) cohort.sites.push_back(std::to_string(site));
  return cohort;
}

TestOptions read_options(std::istream& settings, std::size_t regions) {
  TestOptions options;
  int factors = 0;
  settings >> options.permutations >> options.fit.seed >> factors;
  if (factors >= 0) options.factors = factors;
  options.fit.threads = 1;
  for (std::string name; settings >> name;) {
    options.statistics.push_back(from_name<Statistic>(name));
  }
  for (std::size_t region = 0; region < regions; ++region) {
    options.networks.push_back(std::to_string(5 * region / regions));
  }
  return options;
}

void print_test(const SubnetworkTest& test, double alpha) {
  std::cout << R"({"factors": )" << test.factors << R"(, "warnings": [)";
  for (std::size_t k = 0; k < test.warnings.size(); ++k) {
    std::cout << (k == 0 ? "\"" : ", \"") << test.warnings[k] << '"';
  }
  std::cout << R"(], "scheme": ")" << test.scheme << '"';
  for (const StatisticTest& one : test.statistics) {
    std::cout << ", \"" << name_of(one.statistic) << R"(": {"p": )" << one.p_value
              << R"(, "called": [)";
    for (std::size_t k = 0; k < one.subnetworks.size(); ++k) {
      if (one.subnetworks[k].p_value > alpha) break;
      std::cout << (k == 0 ? "" : ", ") << R"({"sign": )" << one.subnetworks[k].sign;
      const char* before = R"(, "edges": [)";
      for (const std::size_t edge : one.subnetworks[k].edges) {
        std::cout << before << edge;
        before = ", ";
      }
      std::cout << "]}";
    }
    std::cout << "]}";
  }
  std::cout << "}\n" << std::flush;
}

}  // namespace
}  // namespace spinnerfit

int main() {
  using namespace spinnerfit;
  std::ios::sync_with_stdio(false);
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream settings(line);
    const Cohort cohort = read_cohort(settings);
    const TestOptions options = read_options(settings, cohort.layout.rows());
    print_test(test_subnetworks(cohort, options), options.alpha);
  }
}
