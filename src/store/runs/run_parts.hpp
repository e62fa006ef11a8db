// The two parts of a run's record that decide its results: the data and the settings.
#pragma once

#include "store/record.hpp"
#include "store/runs/run.hpp"

namespace spinnerfit::io {

Record matrix_record(const Matrix& matrix);
Matrix matrix_from_record(const Record& record);

Record cluster_list_record(const std::vector<Cluster>& clusters);
std::vector<Cluster> cluster_list_from_record(const Record& list);

Record data_record(const Run& run);
void read_data_record(const Record& record, Run& run);

/// The analysis's own options, then those of its fits, from the table of options.
Record settings_record(const Run& run);
/// `run.options` must already be of the right kind.
void read_settings_record(const Record& record, Run& run);

}  // namespace spinnerfit::io
