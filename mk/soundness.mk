# The hunt for false verdicts. docs/soundness.md explains it.

SEED ?= 1
COUNT ?= 100000
FAULTS ?= results/soundness

.PHONY: soundness

soundness: ## check COUNT verdicts on generated programs against a JVM (SEED=n for others)
	@mk/setup.sh test
	SOUNDNESS_SEED=$(SEED) SOUNDNESS_MUTANTS=$(COUNT) SOUNDNESS_FAULTS="$(FAULTS)" \
		$(CARGO) test --release --locked --test it soundness::campaign -- --ignored --nocapture
