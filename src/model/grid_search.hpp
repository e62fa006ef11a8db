#pragma once

#include <vector>

#include "model/cross_validation.hpp"
#include "model/grid.hpp"
#include "model/job.hpp"

namespace spinnerfit {

/// Adds the grid's cells as the first candidates and solves them all, at first loosely. Those
/// that could win are then solved further.
void search_grid(const Job& job, const Grid& grid, CrossValidation& validation);

/// The cell that the rule takes. Among equal errors the heaviest penalties win.
std::size_t choose_cell(const std::vector<Cell>& cells, const std::vector<double>& strengths,
                        Rule rule);

}  // namespace spinnerfit
