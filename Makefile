export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)

.PHONY: serve quick-build build test test-all test-browsers lint bench compare reproduce setup test-setup
.NOTPARALLEL:

serve: quick-build
	node node/cli.mjs

# Without the slowest optimisations. `make build` gives the page to host.
quick-build: setup
	QUICK=1 node scripts/wasm.mjs build
	node scripts/site.mjs

build: setup
	node scripts/wasm.mjs build
	node scripts/site.mjs

# On the way to test-all, these run on the page that is hosted, so that only one is built.
test: test-setup $(if $(filter test-all,$(MAKECMDGOALS)),build,quick-build)
	cargo test
	node --test tests/node/*.test.mjs
	npx playwright test --grep @core

test-all: test lint
	@scripts/setup.sh --wasm-pack
	cargo test --tests -- --ignored
	node scripts/wasm.mjs test
	npx playwright test --grep-invert @core

# WebKit has no headless mode.
test-browsers: build
	@scripts/setup.sh --other-browsers
	xvfb-run --auto-servernum --server-args="-screen 0 1400x1100x24" node --test tests/other-browsers/*.test.mjs

# tsc reads the solver's types from pkg/.
lint: build
	@scripts/setup.sh --linters
	cargo fmt --all --check
	rustfmt --edition 2024 --check fuzz/fuzz_targets/*.rs
	cargo clippy --all-targets -- -D warnings
	cargo clippy --all-targets --target wasm32-unknown-unknown -- -D warnings
	cargo clippy --profile tool --package bundler -- -D warnings
	npx biome ci --error-on-warnings
	npx tsc

bench: test-setup build
	node benches/run.mjs
	node benches/page.mjs
	node benches/figures.mjs

compare: build target/python/installed
	node benches/compare.mjs target/python/bin/python

target/python/installed: benches/requirements.txt
	python3 -m venv target/python
	target/python/bin/pip install --quiet --requirement $<
	touch $@

reproduce: build
	node scripts/reproduce.mjs $(ARGS)

setup:
	@scripts/setup.sh

test-setup:
	@scripts/setup.sh --browser
