# Each target installs what it needs. The cache lies outside the clone, because HiGHS takes minutes to build.
export OAD_CACHE ?= $(HOME)/.cache/oad
export CARGO_TARGET_DIR ?= $(OAD_CACHE)/target
export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)

# One profile and one set of features everywhere, since any other would compile the dependencies again.
SCOPE := --release --workspace --locked
# Through env, because some versions of make look a command up in the PATH that they started with.
CARGO := env cargo
OAD := $(CARGO_TARGET_DIR)/release/oad

.PHONY: help demo build test lint toolchain

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-15s %s\n", $$1, $$2 }' Makefile

demo: build ## Design the steel example against its worst attack, and write the report to demo/
	"$(OAD)" example steel --out demo/steel --force
	"$(OAD)" solve demo/steel --attack-budget 25 --design-budget 1000000 --out demo/result

build: toolchain ## Build oad
	$(CARGO) build $(SCOPE)

test: build ## Run the Rust tests
	@scripts/setup.sh browser
	$(CARGO) test $(SCOPE)

lint: toolchain ## Run rustfmt and clippy
	@scripts/setup.sh lint
	$(CARGO) fmt --all --check
	$(CARGO) clippy $(SCOPE) --all-targets -- -D warnings

# Cargo judges freshness by file times, so it would take another clone's crates in the shared cache for ours.
toolchain:
	@scripts/setup.sh build
	@mkdir -p "$(CARGO_TARGET_DIR)"
	@if [ "$$(cat "$(CARGO_TARGET_DIR)/clone" 2>/dev/null)" != "$(CURDIR)" ]; then \
		rm -rf "$(CARGO_TARGET_DIR)"/release/.fingerprint/oad-*; \
		echo "$(CURDIR)" > "$(CARGO_TARGET_DIR)/clone"; \
	fi
