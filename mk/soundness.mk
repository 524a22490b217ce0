# The hunt for false verdicts and panics. docs/soundness.md explains it.

SEED ?= 1
COUNT ?= 100000
OPERATORS ?= all
# In the campaign for classes, one shard of this many also gets tests; 0 for none.
TESTED ?= 8
FAULTS ?= results/soundness
FUZZ_SECONDS ?= 600
# A copy of the crate with tests/data/planted.patch. It has a target folder of its own, so that
# its faulty binary is never taken for the real one.
PLANTED := $(abspath $(or $(CARGO_TARGET_DIR),target))/planted

CAMPAIGN = SOUNDNESS_SEED=$(SEED) SOUNDNESS_MUTANTS=$(COUNT) SOUNDNESS_TESTED=$(TESTED) \
	$(CARGO) test --quiet --release --locked --test it -- --ignored --nocapture

# A fault, the operators, and the campaign's module. Leaving out operators makes the hunt short.
catch = EQMUT_PLANTED=$(1) SOUNDNESS_EQMUT="$(PLANTED)/target/release/eqmut" \
	SOUNDNESS_OPERATORS=$(2) SOUNDNESS_FAULTS="results/planted/$(1)" $(CAMPAIGN) $(3)::a_planted_fault

.PHONY: oracle soundness soundness-classes planted fuzz

oracle: $(EQMUT) $(EXPERIMENTS) ## check that no mutant which the tests of Maven PROJECTS kill is equivalent
	$(if $(PROJECTS),,$(error give the folders of Maven projects, as in PROJECTS='../a ../b'))
	@mk/setup.sh maven
	@$(EXPERIMENT) oracle --out $(RESULTS)/oracle $(if $(EXCEPTIONS),--exceptions "$(EXCEPTIONS)") $(TIMEOUT_FLAG) \
		$(if $(PIT),--pit $(PIT)) $(if $(MUTATORS),--mutators $(MUTATORS)) $(PROJECTS)

soundness: ## check COUNT verdicts on generated methods against a JVM and Z3 (SEED=n for others)
	@mk/setup.sh test
	SOUNDNESS_OPERATORS=$(OPERATORS) SOUNDNESS_FAULTS="$(FAULTS)" $(CAMPAIGN) soundness::campaign

soundness-classes: ## check COUNT verdicts on generated classes with random calls and JUnit
	@mk/setup.sh test
	SOUNDNESS_FAULTS="$(FAULTS)" $(CAMPAIGN) soundness::classes::campaign

planted: $(EQMUT) ## plant six faults in a copy of eqmut, and see the campaigns catch each
	@mk/setup.sh test
	rm -rf "$(PLANTED)/src" "$(PLANTED)/java"
	mkdir -p "$(PLANTED)/target/release"
	@# The dependencies, MINION among them, need not be compiled again.
	cd $(TARGET_DIR)/release && cp -Rpu .fingerprint build deps "$(PLANTED)/target/release"
	cp -Rp build.rs Cargo.toml Cargo.lock README.md examples java src "$(PLANTED)"
	patch -d "$(PLANTED)" -p1 --no-backup-if-mismatch < tests/data/planted.patch
	$(CARGO) build --release --locked --manifest-path "$(PLANTED)/Cargo.toml" --target-dir "$(PLANTED)/target"
	$(call catch,rewrite,SOR,soundness)
	$(call catch,division,ROR,soundness)
	$(call catch,invariant,AOIS,soundness)
	$(call catch,local,all,soundness::classes)
	$(call catch,contract,all,soundness::classes)
	$(call catch,class-invariant,all,soundness::classes)

fuzz: ## give each reader damaged input for FUZZ_SECONDS
	@mk/setup.sh build
	EQMUT_FUZZ_SECONDS=$(FUZZ_SECONDS) $(CARGO) test --release --locked --lib fuzzed -- --show-output
