#pragma once

#include <vector>

#include "model/training/job.hpp"
#include "model/tuning/cross_validation.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {

/// Makes candidates of the grid's cells that are none yet, and solves them loosely.
void screen_cells(const Job& job, const Grid& grid, CrossValidation& validation);

/// The same, and then solves further those that could win.
void search_grid(const Job& job, const Grid& grid, CrossValidation& validation);

/// The cell that the rule takes. Among equal errors the heaviest penalties win.
std::size_t choose_cell(const std::vector<Cell>& cells, const std::vector<double>& strengths,
                        Rule rule);

}  // namespace spinnerfit
