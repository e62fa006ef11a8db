# The command for other Linux machines, which scripts/bundle packs. It links the same objects, with
# the static form of each library that Debian has one of. That also leaves out what HDF5's shared
# library needs for the network.
set(static_libraries)
foreach(name matio hdf5_serial sz aec pugixml icuuc icudata z openblas gfortran)
  list(APPEND static_libraries -l:lib${name}.a)
endforeach()
add_executable(spinnerfit_portable EXCLUDE_FROM_ALL ${optimised_objects}
               $<TARGET_OBJECTS:spinnerfit_cli> cmake/older_symbols.cpp)
foreach(part report read store core)
  add_dependencies(spinnerfit_portable spinnerfit_${part})
  target_link_libraries(spinnerfit_portable PRIVATE $<TARGET_FILE:spinnerfit_${part}>)
endforeach()
target_link_libraries(spinnerfit_portable PRIVATE ${static_libraries} PkgConfig::libzip ${READSTAT_LIBRARY}
                      ${SPINNERFIT_FMT} Threads::Threads ${CMAKE_DL_LIBS})
# An RPATH, unlike a RUNPATH, also serves the libraries that the bundled ones need.
target_link_options(spinnerfit_portable PRIVATE -s LINKER:--gc-sections,--as-needed
                    LINKER:--disable-new-dtags)
set_target_properties(spinnerfit_portable PROPERTIES BUILD_WITH_INSTALL_RPATH ON
                      INSTALL_RPATH $ORIGIN/../lib)
# The core looks these up at run time.
foreach(name openblas_get_num_threads openblas_set_num_threads)
  target_link_options(spinnerfit_portable PRIVATE
                      LINKER:--undefined=${name},--export-dynamic-symbol=${name})
endforeach()
