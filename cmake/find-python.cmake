# Python, and the build's dependencies that pip has installed for it.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -c "import sys; print(*filter(None, sys.path), sep=';')"
                OUTPUT_VARIABLE python_folders OUTPUT_STRIP_TRAILING_WHITESPACE
                COMMAND_ERROR_IS_FATAL ANY)
# Only this Python's path is searched, lest a user's own nanobind replace the one that pip chose.
find_package(nanobind CONFIG REQUIRED NO_DEFAULT_PATH
             PATHS ${python_folders} PATH_SUFFIXES nanobind/cmake)
