#include <iostream>
#include <spinnerfit/fit.hpp>
#include <spinnerfit/simulate.hpp>

int main() {
  spinnerfit::SimulationOptions design;
  design.n_regions = 24;
  const spinnerfit::Simulation simulation = spinnerfit::simulate(design);

  spinnerfit::Options options;
  options.lambda_nuclear = 30.0;  // lambda_l1 is tuned.
  const spinnerfit::Fit fit = spinnerfit::fit(simulation.cohort, options);
  std::cout << spinnerfit::relative_error(fit.model.coefficients, simulation.truth) << '\n';
}
