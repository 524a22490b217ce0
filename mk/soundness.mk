# The hunt for false verdicts and panics. docs/soundness.md explains it.

SEED ?= 1
COUNT ?= 100000
OPERATORS ?= all
FAULTS ?= results/soundness
FUZZ_SECONDS ?= 600
# A copy of the crate with tests/data/planted.patch. It has a target folder of its own, so that
# its faulty binary is never taken for the real one.
PLANTED := $(abspath $(or $(CARGO_TARGET_DIR),target))/planted

CAMPAIGN = SOUNDNESS_SEED=$(SEED) SOUNDNESS_MUTANTS=$(COUNT) \
	$(CARGO) test --quiet --release --locked --test it -- --ignored --nocapture

# A fault, and an operator whose mutants reach it. Leaving out the others makes the hunt short.
catch = EQMUT_PLANTED=$(1) SOUNDNESS_EQMUT="$(PLANTED)/target/release/eqmut" \
	SOUNDNESS_OPERATORS=$(2) SOUNDNESS_FAULTS="results/planted/$(1)" $(CAMPAIGN) soundness::a_planted_fault

.PHONY: soundness planted fuzz

soundness: ## check COUNT verdicts on generated programs against a JVM and Z3 (SEED=n for others)
	@mk/setup.sh test
	SOUNDNESS_OPERATORS=$(OPERATORS) SOUNDNESS_FAULTS="$(FAULTS)" $(CAMPAIGN) soundness::campaign

planted: ## plant three faults in a copy of eqmut, and see the campaign catch each
	@mk/setup.sh test
	rm -rf "$(PLANTED)/src"
	mkdir -p "$(PLANTED)"
	cp -Rp build.rs Cargo.toml Cargo.lock README.md examples src "$(PLANTED)"
	patch -d "$(PLANTED)" -p1 --no-backup-if-mismatch < tests/data/planted.patch
	$(CARGO) build --release --locked --manifest-path "$(PLANTED)/Cargo.toml" --target-dir "$(PLANTED)/target"
	$(call catch,rewrite,SOR)
	$(call catch,division,ROR)
	$(call catch,invariant,AOIS)

fuzz: ## give each reader damaged input for FUZZ_SECONDS
	@mk/setup.sh build
	EQMUT_FUZZ_SECONDS=$(FUZZ_SECONDS) $(CARGO) test --release --locked --lib fuzzed -- --show-output
