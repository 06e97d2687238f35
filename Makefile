export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)

.PHONY: serve build test lint bench reproduce setup test-setup
.NOTPARALLEL:

serve: build
	node node/serve.mjs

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
	cargo fmt --check
	rustfmt --edition 2024 --check fuzz/fuzz_targets/*.rs tests/harness/lib.rs
	cargo clippy --all-targets -- -D warnings
	cargo clippy --all-targets --target wasm32-unknown-unknown -- -D warnings
	npx biome ci --error-on-warnings
	npx tsc

bench: test-setup build
	node benches/run.mjs
	node benches/page.mjs

reproduce: build
	node scripts/reproduce.mjs $(ARGS)

setup:
	@scripts/setup.sh

test-setup:
	@scripts/setup.sh --browser
