// The algorithms, each for the penalties that suit it.
#pragma once

#include <vector>

#include "solver/problem.hpp"

namespace spinnerfit {

/// A path with its first request already drawn.
struct StartedPath {
  Path next;
  Request first;
};

/// Follows every path to its end. All requests of one path must have the same penalties at zero,
/// and the same background.
void solve_paths(Problem& problem, std::vector<Path> paths, Solver solver, Workers& workers);

/// For lambda_N > 0, or a large lasso: advances many paths together, so that they share each pass
/// over the design.
void solve_by_admm(const Problem& problem, std::vector<StartedPath> paths, Workers& workers);

/// For lambda_N = 0 and lambda_L > 0: coordinate descent on a working set. `start` may be empty.
Solution solve_by_coordinates(const Problem& problem, const Request& request, const Vector& start,
                              Workers& workers);

/// For a ridge penalty alone, or none, where it gives the solution of least norm and leaves
/// nothing to a background. The requests share each pass over the design.
std::vector<Solution> solve_by_kernel(const Problem& problem, const std::vector<Request>& requests,
                                      Workers& workers);

/// The ADMM of the paper's section 3.4 and appendices, from a cold start. Least squares only.
Solution solve_as_in_paper(const Problem& problem, const Request& request, Workers& workers);

}  // namespace spinnerfit
