# `make help` lists the targets. Each uses the release profile, since every profile compiles
# MINION anew.

CARGO ?= cargo
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)
BUILT := $(TARGET_DIR)/release/eqmut
# Set EQMUT to the path of an installed eqmut to build nothing.
EQMUT ?= $(BUILT)
# What `make check` and the cluster targets judge, where they keep it, and further eqmut flags.
SRC ?= subjects/Mult.java
OUT ?= eqmut-out
FLAGS ?=
RUNS := minion-models/runs

# rustup installs cargo here, and a shell opened before that does not know it.
export PATH := $(PATH):$(HOME)/.cargo/bin

.DEFAULT_GOAL := build
.DELETE_ON_ERROR:
.PHONY: build demo check test lint help

build: $(EQMUT) ## compile eqmut and MINION

$(BUILT): build.rs Cargo.toml Cargo.lock $(shell find src java/runner/src -type f)
	@mk/setup.sh build
	$(CARGO) build --release --locked
	@touch $@

demo: $(EQMUT) ## judge every mutant of the paper's mult with MINION
	$(EQMUT) check subjects/Mult.java --solver-only --all --models $(RUNS)/demo
	@echo "The models are in $(RUNS)/demo; run one with: $(EQMUT) minion FILE"

check: $(EQMUT) ## judge SRC (a file or folder); results go to OUT, and a rerun continues
	$(EQMUT) check "$(SRC)" --out "$(OUT)" --models $(RUNS)/check $(FLAGS)

test: ## run every test
	@mk/setup.sh test
	$(CARGO) test --release --locked

lint: ## check formatting, and run clippy, shellcheck, javac's lints and checkstyle
	@mk/setup.sh lint
	$(CARGO) fmt --check
	$(CARGO) clippy --release --locked --all-targets -- -D warnings
	shellcheck .ci/run $(wildcard mk/*.sh)

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

include $(wildcard mk/*.mk)
