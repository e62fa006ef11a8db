#include "read/bytes/other_formats.hpp"

#include "cohort/names.hpp"
#include "cohort/refuse.hpp"

namespace spinnerfit::io {

void refuse_unread_formats(std::string_view bytes, const std::string& path) {
  using namespace std::string_view_literals;
  const std::string extension = lowered(path.substr(path.rfind('.') + 1));
  const bool packed = bytes.starts_with("\xfd\x37zXZ") || bytes.starts_with("BZh");
  const bool workspace = is_one_of(bytes.substr(0, 5), {"RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n"}) ||
                         (packed && is_one_of(extension, {"rda", "rdata"}));
  if (workspace || bytes.starts_with("X\n\0\0\0"sv) || (packed && extension == "rds")) {
    refuse(
        "this is a data file of R's. In R, convert it with write.csv({}(\"{}\"){}, \"table.csv\"), "
        "or "
        "use the R package",
        workspace ? "get(load" : "readRDS", path, workspace ? "[1])" : "");
  }
  const bool parquet = bytes.starts_with("PAR1") && bytes.ends_with("PAR1");
  if (parquet || bytes.starts_with("ARROW1\0"sv)) {
    refuse(
        "this is a {} file. In Python, convert it with "
        "pandas.read_{}(\"{}\").to_csv(\"table.csv\")",
        parquet ? "Parquet" : "Feather", parquet ? "parquet" : "feather", path);
  }
  if (bytes.starts_with("CDF\1") || bytes.starts_with("CDF\2") || bytes.starts_with("CDF\5")) {
    refuse("this is a netCDF file of version 3. Convert it with nccopy -k nc4 \"{}\" new.nc", path);
  }
}

}  // namespace spinnerfit::io
