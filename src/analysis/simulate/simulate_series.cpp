#include "analysis/simulate/simulate_series.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/simulate/simulation_checks.hpp"
#include "linalg/random.hpp"

namespace spinnerfit {
namespace {

/// What all subjects of the study have in common.
class SeriesModel {
 public:
  SeriesModel(std::size_t regions, const SimulationOptions& options)
      : options_(options), random_(options.seed, 0x51A0000010), blocks_(regions) {
    std::fill_n(blocks_.begin(), 8, 1);
    if (options.shuffle_regions) random_.shuffle(blocks_);
    global_ = normal_matrix(1, regions, 0.1);
    patterns_ = normal_matrix(3, regions, 0.3);
    site_patterns_ = normal_matrix(sites, regions, 0.25);
    site_noise_ = normal_matrix(sites, regions, 0.1);
    diffuse_effects_ = normal_matrix(regions, regions, 1.0 / static_cast<double>(regions));
  }

  [[nodiscard]] const std::vector<int>& blocks() const { return blocks_; }

  SimulatedSubject draw(std::size_t number) {
    const std::size_t regions = blocks_.size();
    SimulatedSubject subject;
    subject.site = static_cast<int>(number % sites);
    subject.age = std::round(20.0 + 40.0 * random_.uniform());
    subject.female = random_.uniform() < 0.5;
    const double planted = random_.normal();
    const Matrix loadings = draw_loadings(subject.site, planted);
    Matrix common = normal_matrix(time_points, regions, 1.0);
    for (std::size_t t = 0; t < time_points; ++t) {
      for (std::size_t j = 0; j < regions; ++j)
        common(t, j) *= std::exp(site_noise_(subject.site, j));
    }
    add_product(normal_matrix(time_points, loadings.rows(), 1.0), loadings, common);

    const double mixing = 0.15 / std::sqrt(static_cast<double>(regions));
    const Matrix own = normal_matrix(regions, regions, mixing);
    subject.series = common;
    add_product(common, own, subject.series);
    double diffuse = 0.0;
    for (std::size_t k = 0; k < own.values().size(); ++k)
      diffuse += own.values()[k] / mixing * diffuse_effects_.values()[k];
    subject.outcome =
        100.0 - 0.3 * (subject.age - 40.0) + options_.signal * (8.0 * planted + 4.0 * diffuse);
    subject.outcome += options_.noise * random_.normal();
    return subject;
  }

 private:
  static constexpr std::size_t sites = 3;
  static constexpr std::size_t networks = 4;
  static constexpr std::size_t time_points = 150;

  Matrix normal_matrix(std::size_t rows, std::size_t cols, double deviation) {
    Matrix values(rows, cols);
    for (double& value : values.values()) value = deviation * random_.normal();
    return values;
  }

  static void add_product(const Matrix& left, const Matrix& right, Matrix& sum) {
    for (std::size_t i = 0; i < left.rows(); ++i) {
      for (std::size_t k = 0; k < left.cols(); ++k) {
        for (std::size_t j = 0; j < right.cols(); ++j) sum(i, j) += left(i, k) * right(k, j);
      }
    }
  }

  /// A row for each signal: the patterns, the global one, the site's, the planted one, the
  /// networks.
  Matrix draw_loadings(int site, double planted) {
    const std::size_t regions = blocks_.size();
    const std::size_t first = patterns_.rows();
    const Matrix strengths = normal_matrix(1, networks + 1, 0.15);
    const Matrix departures = normal_matrix(first, regions, 0.1);
    Matrix loadings(first + 3 + networks, regions);
    for (std::size_t j = 0; j < regions; ++j) {
      for (std::size_t k = 0; k < first; ++k) loadings(k, j) = patterns_(k, j) + departures(k, j);
      loadings(first, j) = (0.5 + global_(0, j)) * std::exp(strengths(0, networks));
      loadings(first + 1, j) = site_patterns_(site, j);
      loadings(first + 2, j) = blocks_[j] * std::sqrt(std::max(0.3 + 0.1 * planted, 0.0));
      // Regions come in pairs, one in each hemisphere.
      const std::size_t network = j / 2 * networks / ((regions + 1) / 2);
      loadings(first + 3 + network, j) = 0.6 * std::exp(strengths(0, network));
    }
    return loadings;
  }

  const SimulationOptions& options_;
  Random random_;
  std::vector<int> blocks_;
  Matrix global_, patterns_, site_patterns_, site_noise_, diffuse_effects_;
};

}  // namespace

SeriesSimulation simulate_series(const SimulationOptions& options) {
  validate_simulation(options);
  const std::size_t subjects = options.n_subjects.value_or(240);
  const std::size_t regions = options.n_regions.value_or(60);
  require_count("n_subjects", subjects, 2, 10'000);
  require_count("n_regions", regions, 16, 400);
  SeriesModel model(regions, options);
  SeriesSimulation simulation{{}, model.blocks()};
  for (std::size_t i = 0; i < subjects; ++i) simulation.subjects.push_back(model.draw(i));
  return simulation;
}

}  // namespace spinnerfit
