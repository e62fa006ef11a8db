# fuzz/run builds the fuzzer with clang. Any compiler builds the replay of its corpus.
option(SPINNERFIT_FUZZ "Build the libFuzzer program" OFF)

if(SPINNERFIT_FUZZ)
  target_compile_options(spinnerfit_io PRIVATE -O1 -fsanitize=fuzzer-no-link)
  add_executable(fuzzer libfuzzer.cpp targets.cpp)
  target_link_libraries(fuzzer PRIVATE spinnerfit_io)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
elseif(SPINNERFIT_TESTS)
  add_executable(fuzz_replay replay.cpp targets.cpp)
  target_link_libraries(fuzz_replay PRIVATE spinnerfit_io)
  add_test(NAME fuzz_corpus COMMAND fuzz_replay ${CMAKE_CURRENT_SOURCE_DIR}/corpus)
endif()
