// The entry point for libFuzzer. SPINNERFIT_FUZZ_TARGET names the parser.
#include <cstdint>
#include <cstdlib>

#include "target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("SPINNERFIT_FUZZ_TARGET");
  static const auto target = spinnerfit::fuzz::targets().at(name == nullptr ? "" : name);
  spinnerfit::fuzz::accepts(target, {reinterpret_cast<const char*>(data), size});
  return 0;
}
