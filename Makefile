# A thin front for the CMake presets. `make help` lists the targets.
JOBS ?= $(shell nproc)
PREFIX ?= /usr/local
BENCH ?= $(patsubst bench/%_bench.py,%,$(wildcard bench/*_bench.py))
WINDOWS_PYTHON ?= 3.11
# These start thousands of processes, and would take CI past its hour. `make test-asan SLOW_UNDER_ASAN=zam` adds all but Zam's.
SLOW_UNDER_ASAN ?= zam check check_sound diff verify
VENV := build/venv
build_preset = cmake --preset $(1) --log-level=WARNING >/dev/null && cmake --build $(2) -j $(JOBS)
# Python itself has no sanitizer, so it is given the one that the module needs.
sanitized = TRIMPOT_BUILD=build/$(1) LD_PRELOAD="$$(c++ -print-file-name=lib$(1).so) libstdc++.so.6" \
  TSAN_OPTIONS="halt_on_error=1 die_after_fork=0 suppressions='$(CURDIR)/tests/tsan-suppressions.txt'" \
  ASAN_OPTIONS=detect_leaks=0 $(VENV)/bin/pytest -q -n $(JOBS) \
  $(patsubst %,tests/python/test_%.py,chunks flow map match one_thread projects)
under_wine = TRIMPOT_BUILD=build/windows scripts/with-wine $(VENV)/bin/pytest -q -n $(JOBS)

.PHONY: all demo install deb wheel bench bench-build corpus fuzz test test-all test-release test-asan test-tsan lint format tools clean help
.PHONY: wheel-arm64 test-arm64 test-wheels windows windows-wheel test-windows test-windows-quick test-windows-wheel bench-windows
.NOTPARALLEL:

all: ## Build a release at build/bin/trimpot
	@scripts/install-packages build
	@$(call build_preset,release,build)

demo: ## Render a moving parameter, an MPE piece and a mixed song into build/demo, and match a compressor
	@scripts/install-packages build demo
	@$(call build_preset,release,build --target trimpot_command TrimpotSynth_clap)
	@demo/run

install: all ## Install the command, the library and the kit under PREFIX
	cmake --install build --prefix $(PREFIX)

deb: all ## Build a Debian package in build/
	@scripts/install-packages deb
	cd build && cpack

wheel: tools ## Build the Python wheel for x86-64 with glibc 2.28 or later, in dist/
	@scripts/install-packages wheel
	@JOBS=$(JOBS) scripts/manylinux-wheel x86_64

wheel-arm64: tools ## Build the same for 64-bit ARM
	@scripts/install-packages wheel
	@JOBS=$(JOBS) scripts/manylinux-wheel aarch64

bench: tools ## Run the benchmarks, or those named in BENCH
	@scripts/install-packages bench corpus
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check -r requirements-bench.txt
	@$(call build_preset,test,build)
	@set -e; for name in $(BENCH); do $(VENV)/bin/python bench/$${name}_bench.py; done

bench-build: tools ## Time make demo and pip install from a cold cache, beside the first release
	@scripts/install-packages demo
	@$(VENV)/bin/python bench/first_wait.py

corpus: tools all ## Try Debian 13's plugins, JUCE 8 and IEM, in roots of their own
	@scripts/install-packages corpus
	@scripts/corpus
	@scripts/corpus-juce

fuzz: tools ## Fuzz each parser for FUZZ_SECONDS (60)
	@scripts/install-packages fuzz
	@scripts/fuzz

test: test-release ## Run the tests on a release build

test-all: test-release test-asan test-tsan ## Run them, then the tests under ASan, UBSan and TSan

test-release: tools
	@$(call build_preset,test,build)
	ctest --test-dir build --output-on-failure -j $(JOBS)
	$(VENV)/bin/pytest -q -n $(JOBS) tests --ignore tests/corpus

test-asan: tools
	@$(call build_preset,asan,build/asan)
	ctest --test-dir build/asan --output-on-failure -j $(JOBS)
	TRIMPOT_BUILD=build/asan $(VENV)/bin/pytest -q -n $(JOBS) tests/cli $(SLOW_UNDER_ASAN:%=--ignore tests/cli/test_%.py)
	$(call sanitized,asan)

test-tsan: tools
	@$(call build_preset,tsan,build/tsan --target test_kit trimpot_command trimpot_python probes_clap probes_vst3)
	ctest --test-dir build/tsan --output-on-failure -R '^kit$$'
	$(call sanitized,tsan)

test-arm64: tools ## Cross-build for 64-bit ARM, and run the tests under qemu
	@scripts/install-packages arm64
	@$(call build_preset,test,build --target trimpot_command probes examples)
	@JOBS=$(JOBS) scripts/build-arm64 trimpot_command trimpot-live probes $(patsubst %,test_%,model io timeline kit surface live)
	scripts/with-qemu ctest --test-dir build/arm64 --output-on-failure -j $(JOBS)
	TRIMPOT_BUILD=build/arm64 scripts/with-qemu $(VENV)/bin/pytest -q -n $(JOBS) tests/cli tests/arm64

test-wheels: wheel wheel-arm64 ## Try both wheels with only glibc 2.28, that for ARM under qemu
	@scripts/install-packages arm64
	@$(call build_preset,test,build --target trimpot_command)
	@scripts/arm64-root
	scripts/with-qemu $(VENV)/bin/pytest -q tests/wheels

windows: ## Cross-build build/windows/bin/trimpot.exe, and a zip of it
	@scripts/install-packages build windows
	@scripts/build-windows
	@scripts/package-windows zip

windows-wheel: tools windows ## Cross-build the wheel for WINDOWS_PYTHON (3.11) in dist/
	@scripts/windows-wheel $(WINDOWS_PYTHON)

test-windows: tools windows ## Run the command's tests under Wine
	@scripts/install-packages wine
	@$(call build_preset,test,build --target trimpot_command probes examples)
	@scripts/build-windows probes zam
	$(under_wine) tests/cli tests/windows --ignore tests/windows/test_wheel.py

test-windows-wheel: windows-wheel
	@scripts/install-packages wine
	@scripts/build-windows probes
	WINDOWS_PYTHON=$(WINDOWS_PYTHON) $(under_wine) tests/windows/test_wheel.py

# The part of test-windows that CI has time for, and clang-tidy on the code for Windows.
test-windows-quick: tools
	@scripts/install-packages windows wine
	@$(call build_preset,test,build --target trimpot_command probes)
	@scripts/build-windows trimpot_command probes_vst3 probes_clap probes_windows
	$(under_wine) tests/windows/test_platform.py tests/windows/test_both_systems.py
	@scripts/lint-windows

bench-windows: tools windows
	@scripts/install-packages wine
	@scripts/build-windows bare_loop zam
	@scripts/with-wine $(VENV)/bin/python bench/under_wine.py

lint: tools ## Check format, lint and types
	@scripts/lint

format: tools ## Format the C++ and Python source
	git ls-files -co --exclude-standard '*.h' '*.cpp' | xargs $(VENV)/bin/clang-format -i
	$(VENV)/bin/ruff format --quiet

tools:
	@scripts/install-packages build test
	@cmp -s requirements-test.txt $(VENV)/requirements.txt || { \
	  echo "Installing requirements-test.txt into $(VENV)" && { test -d $(VENV) || python3 -m venv $(VENV); } && \
	  $(VENV)/bin/pip install --quiet --disable-pip-version-check -r requirements-test.txt && \
	  cp requirements-test.txt $(VENV)/requirements.txt; }

clean: ## Remove all that was built
	rm -rf build

help:
	@sed -n 's/^\([a-z0-9-]*\):.*## \(.*\)/make \1\t\2/p' Makefile | expand -t 20
