export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)

.PHONY: serve build test lint bench compare reproduce setup test-setup
.NOTPARALLEL:

# Without the slowest optimisations. `make build` gives the page to host.
serve: setup
	QUICK=1 node scripts/wasm.mjs build
	node scripts/site.mjs
	node node/cli.mjs

build: setup
	node scripts/wasm.mjs build
	node scripts/site.mjs

test: test-setup build lint
	cargo test
	node scripts/wasm.mjs test
	node --test tests/node/*.test.mjs
	npx playwright test

# tsc reads the solver's types from pkg/.
lint: test-setup build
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
