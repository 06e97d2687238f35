export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)
WASM := wasm32-unknown-unknown

.PHONY: build wasm setup

build: wasm
	node scripts/site.mjs

wasm: setup
	node scripts/wasm.mjs build

setup:
	@scripts/setup.sh
