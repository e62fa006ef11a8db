// With K = Q S^2 Q', the B of least norm whose signal is Q S u is sum_i (Q S^-1 u)_i A_i, and its
// Frobenius norm is |u|. A matrix under a ridge penalty thus has as many unknowns as K has rank.
#pragma once

#include "solver/problem.hpp"

namespace spinnerfit {

/// S, with zeros for the eigenvalues that rounding alone could explain. The zeros come first.
Vector kernel_roots(const Problem& problem);

/// Q S, without the columns of zeros.
Dense kernel_scores(const Problem& problem);

/// The packed B for each column of u, which has an entry for each of those columns.
Vector matrix_of_scores(const Problem& problem, const Dense& u, Workers& workers);

}  // namespace spinnerfit
