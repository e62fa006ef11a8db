# Each target first installs what it needs and lacks. docs/development.md describes them.
BUILD ?= build
VENV ?= .venv
# A compiler may take 1.5 GB, so a machine with many cores does not get one for each.
JOBS ?= $(shell n=$$(nproc); echo $$((n < 8 ? n : 8)))
CMAKE_FLAGS ?=

LIBRARY_PACKAGES = libeigen3-dev libopenblas-dev libcli11-dev libfmt-dev nlohmann-json3-dev \
	libfast-float-dev libmatio-dev zlib1g-dev libzip-dev libhdf5-dev libpugixml-dev libicu-dev \
	libreadstat-dev libboost-dev
BUILD_PACKAGES = g++ cmake ninja-build pkg-config $(LIBRARY_PACKAGES)
TEST_LIBRARY_PACKAGES = libgtest-dev libgmock-dev librapidcheck-dev
# What the C++ tests and the Python and Octave modules compile against.
HEADER_PACKAGES = $(TEST_LIBRARY_PACKAGES) python3-dev octave-dev
TEST_PACKAGES = r-cran-glmnet r-base-dev r-cran-rcpp r-cran-matrix r-cran-testthat r-cran-survival gnuplot-nox \
	fonts-freefont-otf chromium strace dpkg-dev file mrtrix3
LINT_PACKAGES = git clang-format r-cran-lintr shellcheck

INSTALL = scripts/install-packages
# Version 22 skips system headers, which halves its time.
INSTALL_TIDY = $(INSTALL) clang-tidy-22 || $(INSTALL) clang-tidy
TIDY = $$(command -v run-clang-tidy-22 || echo run-clang-tidy)
CONFIGURE = cmake -S . -G Ninja -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
	--log-level=WARNING $(CMAKE_FLAGS)
COMMAND = $(BUILD)/spinnerfit
PYTHON = $(VENV)/bin/python
WHEEL_TOOLS = $(abspath $(BUILD))/wheel-tools
# The command's other tests would take hours under emulation.
EMULATED_TESTS = $(addprefix tests/cli/test_,optimality.py family_optima.py read_formats.py \
	read_containers.py run_record.py)
BINDINGS = -DSPINNERFIT_OCTAVE=ON -DSPINNERFIT_PYTHON=ON -DPython_EXECUTABLE=$(abspath $(PYTHON))
sources = $$(git ls-files --cached --others --exclude-standard $(1))

.PHONY: build demo test sanitize lint format bench archive package wheel clean venv
.PHONY: test-installs test-clang test-arm64
.PHONY: build-packages test-packages check-packages
.NOTPARALLEL:

build: build-packages
	$(CONFIGURE) -B $(BUILD)
	cmake --build $(BUILD) -j $(JOBS) --target spinnerfit

demo: build
	examples/demo.sh $(COMMAND)

test: test-packages $(VENV)/installed
	$(CONFIGURE) -B $(BUILD) -DSPINNERFIT_TESTS=ON $(BINDINGS)
	cmake --build $(BUILD) -j $(JOBS) --target all spinnerfit_portable
	ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure
	SPINNERFIT_CORE=$(abspath $(BUILD))/libspinnerfit.a tests/bindings/check_r.sh $(BUILD)
	SPINNERFIT=$(COMMAND) $(PYTHON) -m pytest -n $(JOBS)

sanitize: test-packages
	$(CONFIGURE) -B $(BUILD)-sanitize -DCMAKE_BUILD_TYPE=Sanitize -DSPINNERFIT_TESTS=ON
	cmake --build $(BUILD)-sanitize -j $(JOBS) --target test_programs fuzz_replay
	ctest --test-dir $(BUILD)-sanitize -j $(JOBS) --output-on-failure

lint: build-packages $(VENV)/installed
	@$(INSTALL) $(HEADER_PACKAGES) $(LINT_PACKAGES)
	@$(INSTALL_TIDY)
	clang-format --dry-run --Werror $(call sources,'*.cpp' '*.hpp')
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy $(call sources,'*.py')
	shellcheck .ci/run scripts/*-packages scripts/bundle fuzz/run bindings/r/configure bindings/r/cleanup \
	  $(call sources,'*.sh')
	Rscript scripts/lint.R $(call sources,'*.R')
	$(CONFIGURE) -B $(BUILD)-lint -DSPINNERFIT_WERROR=OFF -DSPINNERFIT_TESTS=ON $(BINDINGS)
	$(TIDY) -quiet -j $(JOBS) -p $(BUILD)-lint -config "$$(cat .clang-tidy)"

format: $(VENV)/installed
	@$(INSTALL) git clang-format
	clang-format -i $(call sources,'*.cpp' '*.hpp')
	$(PYTHON) -m ruff format

bench: build $(VENV)/installed
	@$(INSTALL) r-cran-glmnet time linux-perf
	cmake --build $(BUILD) --target bench_kernels bench_subnetworks
	SPINNERFIT=$(COMMAND) $(PYTHON) bench/run.py $(BENCH_FLAGS)

archive: build
	cmake --build $(BUILD) --target spinnerfit_portable
	mkdir -p dist
	scripts/bundle $(BUILD) dist

package: archive
	@$(INSTALL) dpkg-dev file
	cmake --build $(BUILD) -j $(JOBS) --target package

wheel: archive
	@$(INSTALL) python3-dev python3-venv
	python3 -m venv $(WHEEL_TOOLS)
	$(WHEEL_TOOLS)/bin/pip install --quiet --disable-pip-version-check auditwheel patchelf
	rm -rf $(BUILD)/wheel
	$(WHEEL_TOOLS)/bin/pip wheel --no-deps --wheel-dir $(BUILD)/wheel . \
	  --config-settings cmake.define.SPINNERFIT_BUNDLE=$(abspath $(BUILD))/bundle
	PATH="$(WHEEL_TOOLS)/bin:$$PATH" auditwheel repair --wheel-dir dist $(BUILD)/wheel/*.whl

test-installs: wheel $(VENV)/installed
	tests/installs/minimal_root.sh dist $(BUILD)-root $(PYTHON)

test-clang: test-packages $(VENV)/installed
	@$(INSTALL) clang-19 libc++-19-dev libc++abi-19-dev
	$(CONFIGURE) -B $(BUILD)-clang -DSPINNERFIT_TESTS=ON --toolchain cmake/toolchains/libc++.cmake
	cmake --build $(BUILD)-clang -j $(JOBS)
	ctest --test-dir $(BUILD)-clang -j $(JOBS) --output-on-failure
	SPINNERFIT=$(BUILD)-clang/spinnerfit $(PYTHON) -m pytest -n $(JOBS) tests/cli

test-arm64: test-packages $(VENV)/installed
	@$(INSTALL) g++-aarch64-linux-gnu qemu-user
	scripts/unpack-packages arm64 $(BUILD)-arm64/root $(LIBRARY_PACKAGES) $(TEST_LIBRARY_PACKAGES)
	$(CONFIGURE) -B $(BUILD)-arm64 -DSPINNERFIT_TESTS=ON --toolchain cmake/toolchains/arm64.cmake \
	  -DCMAKE_SYSROOT=$(abspath $(BUILD))-arm64/root
	cmake --build $(BUILD)-arm64 -j $(JOBS)
	ctest --test-dir $(BUILD)-arm64 -j $(JOBS) --output-on-failure
	SPINNERFIT=$(BUILD)-arm64/emulated $(PYTHON) -m pytest -n $(JOBS) $(EMULATED_TESTS)

clean:
	rm -rf $(BUILD) $(addprefix $(BUILD)-,sanitize lint clang arm64 root) demo dist

build-packages:
	@$(INSTALL) $(BUILD_PACKAGES)

test-packages:
	@$(INSTALL) $(BUILD_PACKAGES) $(HEADER_PACKAGES) $(TEST_PACKAGES)

check-packages:
	@$(INSTALL) $(BUILD_PACKAGES) $(HEADER_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES)
	@$(INSTALL_TIDY)

venv: $(VENV)/installed

$(VENV)/installed: requirements-dev.txt
	@$(INSTALL) python3 python3-venv
	python3 -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --disable-pip-version-check --no-compile -r $<
	touch $@
