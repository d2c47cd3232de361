# Each target installs what it needs. The cache lies outside the clone, because HiGHS takes minutes to build.
export OAD_CACHE ?= $(HOME)/.cache/oad
export CARGO_TARGET_DIR ?= $(OAD_CACHE)/target
export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)

# One profile and one set of features everywhere, since any other would compile the dependencies again.
SCOPE := --release --workspace --locked
ASSERTIONS := --config profile.release.package.oad-solver.debug-assertions=true
# Through env, because some versions of make look a command up in the PATH that they started with.
CARGO := env cargo
OAD := $(CARGO_TARGET_DIR)/release/oad
TOOLS := scripts/with-tools.sh
PYTEST := cd tests/shipping && ../../$(TOOLS) pytest -q

.PHONY: help demo build test dist lint lint-scripts test-clients test-web test-manifests test-install test-deploy test-kubernetes
.PHONY: bench bench-devices bench-reading bench-service api release-api manifests toolchain tools

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-16s %s\n", $$1, $$2 }' Makefile

demo: build ## Advise on the steel example, and write the report to demo/
	"$(OAD)" example steel --out demo/steel
	"$(OAD)" advise demo/steel --out demo/result

build: toolchain ## Build oad
	$(CARGO) build $(SCOPE)

test: toolchain ## Run the Rust tests, with the solver's debug assertions on

	@scripts/setup.sh browser
	$(CARGO) build $(SCOPE) $(ASSERTIONS)
	$(CARGO) test $(SCOPE) $(ASSERTIONS)

bench: build ## Compare the two algorithms; or BENCH=threads, growth, shapes, global, periods, grid, simulation or calibration
	$(CARGO) bench --profile release --workspace --locked --bench solver -- $(BENCH)

bench-devices: toolchain ## Show what each device of the solver does: CASE="NETWORK A D SECONDS [DEVICE_OFF]..."
	$(CARGO) build $(SCOPE) --example devices
	"$(CARGO_TARGET_DIR)/release/examples/devices" $(CASE)

bench-reading: toolchain ## Measure the readers on a million rows
	$(CARGO) build $(SCOPE) --example reading
	"$(CARGO_TARGET_DIR)/release/examples/reading"

bench-service: build ## Measure the service's overhead, load, scaling and recovery
	$(CARGO) build $(SCOPE) --example service_bench
	"$(CARGO_TARGET_DIR)/release/examples/service_bench"

dist: build ## Pack the binary, its completions and the docs into dist/
	scripts/dist.sh "$(OAD)" dist

lint: toolchain ## Run rustfmt and clippy
	@scripts/setup.sh lint
	$(CARGO) fmt --all --check
	$(CARGO) clippy $(SCOPE) --all-targets -- -D warnings

lint-scripts: tools ## Check the Python, the shell scripts and the Dockerfile
	$(TOOLS) ruff format --no-cache --check
	$(TOOLS) ruff check --no-cache
	$(TOOLS) mypy --cache-dir "$(OAD_CACHE)/mypy" --config-file clients/python/pyproject.toml clients/python/src
	$(TOOLS) shellcheck .ci/run scripts/*.sh
	$(TOOLS) hadolint deploy/Dockerfile

test-clients: build tools ## Check the API, and run the Python, Go and buf clients against a coordinator
	@scripts/setup.sh go
	$(PYTEST) -o faulthandler_timeout=600 test_api.py test_python_tables.py test_python_client.py test_client_docs.py

test-web: build tools ## Check the JSON API with curl and schemathesis, and the web page in a browser
	@scripts/setup.sh browser
	$(PYTEST) test_json_api.py test_page.py

test-manifests: build tools ## Check the Helm chart, the plain manifests and the alerts
	@scripts/setup.sh promtool helm
	$(PYTEST) test_manifests.py test_pods.py

test-install: build tools ## Solve an example with the archive, and with `cargo install --git`
	$(PYTEST) test_install.py
	@# The install moved the cache's binary away. This puts it back.
	@$(CARGO) build $(SCOPE) --quiet

test-deploy: build tools ## Run the Compose stack through faults, and fill a disk; needs Docker, and root or sudo
	@scripts/setup.sh docker
	$(PYTEST) test_compose.py test_full_disk.py

test-kubernetes: build tools ## Run the chart and the manifests through faults on a real cluster; needs Docker and root
	@scripts/setup.sh docker helm kubernetes
	cd tests/shipping && ../../$(TOOLS) ../../scripts/with-cluster.sh "$(OAD)" pytest -q test_kubernetes.py

manifests: ## Write the plain Kubernetes manifests from the Helm chart
	@scripts/setup.sh helm
	$(TOOLS) scripts/render-manifests.sh deploy/kubernetes/overlays

api: tools ## Generate the Python client's messages from the protos
	$(TOOLS) scripts/python-messages.sh clients/python/src

release-api: tools ## Make the present API the one that later changes must not break
	$(TOOLS) buf breaking proto --against proto/released.binpb
	$(TOOLS) buf build proto --exclude-source-info --output proto/released.binpb

tools:
	@scripts/setup.sh tools

# Cargo judges freshness by file times, so it would take another clone's crates in the shared cache for ours.
toolchain:
	@scripts/setup.sh build
	@mkdir -p "$(CARGO_TARGET_DIR)"
	@if [ "$$(cat "$(CARGO_TARGET_DIR)/clone" 2>/dev/null)" != "$(CURDIR)" ]; then \
		rm -rf "$(CARGO_TARGET_DIR)"/release/.fingerprint/oad-*; \
		echo "$(CURDIR)" > "$(CARGO_TARGET_DIR)/clone"; \
	fi
