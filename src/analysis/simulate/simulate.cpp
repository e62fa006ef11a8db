#include "spinnerfit/simulate.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string_view>
#include <utility>

#include "analysis/simulate/simulation_checks.hpp"
#include "cohort/edge_rows.hpp"
#include "cohort/message.hpp"
#include "linalg/random.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit {
namespace {

/// Far from the streams of a fit, which is often given the same seed.
enum SimulationStream : std::uint64_t { edge_draws = 0x51A0000000, block_draws, error_draws };

/// The sizes of the blocks, and the shares of the other regions that lie before each.
struct BlockPlan {
  std::array<std::size_t, 3> sizes;
  std::array<double, 3> shares_before;

  [[nodiscard]] std::size_t regions() const { return sizes[0] + sizes[1] + sizes[2]; }
};

constexpr BlockPlan synthetic_blocks{{8, 8, 8}, {0.0, 0.0, 0.0}};
// With 148 regions, the paper's gaps of 56, 6, 49 and 18.
constexpr BlockPlan real_blocks{{6, 5, 8}, {56.0 / 129, 62.0 / 129, 111.0 / 129}};

void standardize_simulated_edges(Matrix& edges) {
  const auto count = static_cast<double>(edges.rows());
  // Measured from the first subject, a constant edge is exactly zero and stays so.
  const std::vector<double> origin(edges.row(0).begin(), edges.row(0).end());
  std::vector<double> sums(edges.cols());
  std::vector<double> squares(edges.cols());
  const auto for_each_value = [&](auto update) {
    for (std::size_t i = 0; i < edges.rows(); ++i) {
      for (std::size_t j = 0; j < edges.cols(); ++j) update(edges(i, j), j);
    }
  };
  for_each_value([&](double& value, std::size_t j) {
    value -= origin[j];
    sums[j] += value;
  });
  for_each_value([&](double& value, std::size_t j) {
    value -= sums[j] / count;
    squares[j] += value * value;
  });
  for_each_value([&](double& value, std::size_t j) {
    if (squares[j] > 0.0) value /= std::sqrt(squares[j] / (count - 1.0));
  });
}

std::vector<int> assign_blocks(const BlockPlan& plan, std::size_t regions) {
  std::vector<int> blocks(regions);
  const auto spare = static_cast<double>(regions - plan.regions());
  long placed = 0;
  for (int block = 0; block < 3; ++block) {
    const long first = placed + std::lround(plan.shares_before.at(block) * spare);
    std::fill_n(blocks.begin() + first, plan.sizes.at(block), block + 1);
    placed += static_cast<long>(plan.sizes.at(block));
  }
  return blocks;
}

Simulation plant_signal(const Layout& layout, Matrix edges, const BlockPlan& plan,
                        const SimulationOptions& options) {
  const std::size_t regions = layout.rows();
  Simulation simulation{{}, Matrix(regions, regions), assign_blocks(plan, regions)};
  if (options.shuffle_regions) Random(options.seed, block_draws).shuffle(simulation.blocks);
  const std::array<double, 4> values{0.0, 1.0, 0.0 - options.signal, options.signal};
  for (std::size_t a = 0; a < regions; ++a) {
    for (std::size_t b = 0; b < regions; ++b) {
      const int block = simulation.blocks[a];
      if (block == simulation.blocks[b]) simulation.truth(a, b) = values.at(block);
    }
  }

  standardize_simulated_edges(edges);
  const std::vector<double> packed = layout.pack(simulation.truth);
  Random errors(options.seed, error_draws);
  for (std::size_t i = 0; i < edges.rows(); ++i) {
    const double half = std::inner_product(packed.begin(), packed.end(), edges.row(i).begin(), 0.0);
    simulation.cohort.outcome.push_back(2.0 * half + options.noise * errors.normal());
  }
  simulation.cohort.layout = layout;
  simulation.cohort.edges = std::move(edges);
  return simulation;
}

}  // namespace

void require_count(std::string_view field, std::size_t count, std::size_t least, std::size_t most) {
  if (count < least || count > most) {
    throw InputError(message(field, " is ", count, ", but it must be from ", least, " to ", most));
  }
}

void validate_simulation(const SimulationOptions& options) {
  for (const auto& [field, value] :
       {std::pair{"signal", options.signal}, std::pair{"noise", options.noise}}) {
    if (!(value >= 0.0 && value <= 1e100)) {
      throw InputError(message(field, " is ", value, ", but it must be from 0 to 1e100"));
    }
  }
}

Simulation simulate(const SimulationOptions& options) {
  validate_simulation(options);
  const std::size_t subjects = options.n_subjects.value_or(150);
  const std::size_t regions = options.n_regions.value_or(60);
  require_count("n_subjects", subjects, 2, 10'000'000);
  require_count("n_regions", regions, synthetic_blocks.regions(), 20'000);
  const Layout layout = Layout::symmetric(regions);
  Matrix edges(subjects, layout.edges());
  Random random(options.seed, edge_draws);
  for (double& value : edges.values()) value = random.normal();
  return plant_signal(layout, std::move(edges), synthetic_blocks, options);
}

Simulation simulate(const Cohort& real, const SimulationOptions& options) {
  validate_simulation(options);
  const std::size_t available = real.layout.rows();
  if (!real.layout.is_symmetric() || available < real_blocks.regions() ||
      EdgeRows(real).cols() != real.layout.edges()) {
    throw InputError(message("Scenario 3 needs symmetric matrices of at least ",
                             real_blocks.regions(), " regions"));
  }
  const std::size_t regions = options.n_regions.value_or(std::min<std::size_t>(148, available));
  require_count("n_regions", regions, real_blocks.regions(), available);
  const Layout layout = Layout::symmetric(regions);

  // The edges among the first regions are the start of a packed row.
  std::vector<double> values;
  std::size_t found = 0;
  for (std::size_t i = 0; i < real.size() && found < options.n_subjects.value_or(100); ++i) {
    std::vector<double> row(layout.edges());
    EdgeRows(real).read(i, row);
    if (!std::all_of(row.begin(), row.end(), [](double x) { return std::isfinite(x); })) continue;
    values.insert(values.end(), row.begin(), row.end());
    ++found;
  }
  const std::size_t needed = std::max<std::size_t>(2, options.n_subjects.value_or(0));
  if (found < needed) {
    throw InputError(message("Scenario 3 needs ", needed, " subjects with no missing edge among ",
                             "the first ", regions, " regions, but has ", found));
  }
  return plant_signal(layout, Matrix(found, layout.edges(), std::move(values)), real_blocks,
                      options);
}

double relative_error(const Matrix& estimate, const Matrix& truth) {
  if (estimate.rows() != truth.rows() || estimate.cols() != truth.cols()) {
    throw InputError("the estimate and the truth differ in size");
  }
  double error = 0.0;
  double total = 0.0;
  for (std::size_t a = 0; a < truth.rows(); ++a) {
    for (std::size_t b = 0; b < truth.cols(); ++b) {
      if (a == b) continue;
      error += std::pow(estimate(a, b) - truth(a, b), 2);
      total += std::pow(truth(a, b), 2);
    }
  }
  if (total == 0.0) throw InputError("the truth is zero, so no error is relative to it");
  return error / total;
}

}  // namespace spinnerfit
