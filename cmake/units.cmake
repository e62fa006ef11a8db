# In a unity build, each folder of src/ is one unit. A whole library would need several gigabytes.
function(spinnerfit_group_units target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source ${sources})
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR}/src ${source})
    # These rooms are large enough to be units of their own.
    string(REGEX MATCH "^(analysis/test/|read/matrices/|read/containers/|[a-z]+)" folder ${path})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
