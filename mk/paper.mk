# The paper's experiment and the benchmarks. docs/paper.md explains them.

EXPERIMENTS := $(dir $(BUILT))examples/experiments
EXPERIMENT = $(EXPERIMENTS) --eqmut $(EQMUT)
RESULTS ?= results
TIMEOUT_FLAG = $(if $(TIMEOUT),--timeout $(TIMEOUT))

TCAS_VERSIONS := $(shell grep '^tcas' subjects/tcas/faults.tsv | cut -f1 | uniq)
# The slowest come first, so that no core is left alone with one at the end.
PROGRAMS := C432Order ArrayOperations BubbleSort CalculateRectArea CalculateRectPerimeter \
	CoffeeMachine FindEvenOrOddNumber FindLargestSmallestNumber GcdATC NumberFactorial
SUBJECTS := $(PROGRAMS) $(TCAS_VERSIONS)
ROWS := $(patsubst %,$(RESULTS)/paper/rows/%.json,$(or $(SUBJECT),$(SUBJECTS)))
STUDIES := $(patsubst %,$(RESULTS)/study/%.md,$(or $(STUDY),nd domain share plain))

.PHONY: paper paper-rows paper-setup study bench scaling mutantbench

$(EXPERIMENTS): $(wildcard examples/experiments/*.rs examples/experiments/*/*.rs) Cargo.lock | $(EQMUT)
	$(CARGO) build --release --locked --example experiments
	@touch $@

paper: ## rerun the paper's Table 1 (SUBJECT=tcas01 for one row, KEEP_MODELS=1 to keep the models)
	$(if $(filter-out $(SUBJECTS),$(SUBJECT)),$(error SUBJECT must be among $(SUBJECTS)))
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN)) paper-rows
	@$(EXPERIMENT) table --out $(RESULTS)/paper$(if $(SUBJECT),/selected) $(ROWS)

paper-rows: $(ROWS)
	@:

# A version's file is rewritten only if its text changes, so an edit to one fault redoes one row.
.PRECIOUS: $(RESULTS)/paper/sources/%/Tcas.java
$(RESULTS)/paper/sources/%/Tcas.java: subjects/tcas/Tcas.java subjects/tcas/faults.tsv | $(EXPERIMENTS)
	@$(EXPERIMENT) tcas $* $@

# The models of the whole table take 0.9 GB.
ROW_MODELS = $(if $(KEEP_MODELS),--models $(RUNS)/paper/$*)
ROW_FLAGS = $(TIMEOUT_FLAG) -- $(FLAGS)
MEASURE_ROW = $(EXPERIMENT) row $< $@ $(ROW_FLAGS) $(ROW_MODELS)

# It changes with the flags, so that no table mixes rows of two setups.
SETUP := $(RESULTS)/paper/setup
$(SETUP): paper-setup
	@mkdir -p $(@D)
	@echo "$(ROW_FLAGS) $(ROW_MODELS)" | cmp -s - $@ || echo "$(ROW_FLAGS) $(ROW_MODELS)" >$@

$(RESULTS)/paper/rows/%.json: subjects/%.java $(EQMUT) $(SETUP) | $(EXPERIMENTS)
	@$(MEASURE_ROW)

$(TCAS_VERSIONS:%=$(RESULTS)/paper/rows/%.json): $(RESULTS)/paper/rows/%.json: \
		$(RESULTS)/paper/sources/%/Tcas.java $(EQMUT) $(SETUP)
	@$(MEASURE_ROW)

# One study at a time, since each is timed on all cores.
study: ## the paper's algorithm under other settings (STUDY=nd, domain, share or plain for one)
	@$(MAKE) --no-print-directory --silent -j1 $(STUDIES)
	@for table in $(STUDIES); do echo; echo "$$table"; cat "$$table"; done

$(RESULTS)/study/%.md: $(wildcard subjects/*.java subjects/tcas/*) $(EQMUT) | $(EXPERIMENTS)
	@$(EXPERIMENT) study $* --out $(@D) $(TIMEOUT_FLAG) >/dev/null

# The peer is the z3 program of PyPI's wheel. Z3=PATH names another.
Z3_VERSION := 5.5.0.0
PYPI_Z3 := $(TARGET_DIR)/z3-$(Z3_VERSION)/bin/z3
Z3 ?= $(PYPI_Z3)

$(PYPI_Z3):
	@mk/setup.sh python
	python3 -m venv $(dir $(@D))
	$(@D)/pip install --quiet --only-binary :all: z3-solver==$(Z3_VERSION)

# The release that whole projects are timed against. RELEASED=PATH names a binary of it.
RELEASE := 05d0b9c
BUILT_RELEASE := $(TARGET_DIR)/eqmut-$(RELEASE)/target/release/eqmut
RELEASED ?= $(BUILT_RELEASE)

$(BUILT_RELEASE):
	@mk/setup.sh build
	mkdir -p $(TARGET_DIR)/eqmut-$(RELEASE)
	git archive --output $(TARGET_DIR)/eqmut-$(RELEASE).tar $(RELEASE)
	tar -x -f $(TARGET_DIR)/eqmut-$(RELEASE).tar -C $(TARGET_DIR)/eqmut-$(RELEASE)
	cd $(TARGET_DIR)/eqmut-$(RELEASE) && $(CARGO) build --release --locked --target-dir target

HAS_PROJECTS = $(and $(CSV)$(LANG3),$(filter projects,$(or $(CASE),projects)))
PROJECT_FLAGS = --released "$(RELEASED)" $(if $(CSV),--project "$(CSV)") \
	$(if $(LANG3),--project "$(LANG3)") $(if $(SAMPLE),--sample $(SAMPLE)) \
	$(if $(RELEASED_SAMPLE),--released-sample $(RELEASED_SAMPLE))

bench: $(filter $(PYPI_Z3),$(Z3)) $(if $(HAS_PROJECTS),$(filter $(BUILT_RELEASE),$(RELEASED)))
bench: $(EQMUT) $(EXPERIMENTS) ## time eqmut against its release (CSV=, LANG3=) and Z3 (CASE=projects, tcas, sort or gcd for one)
	@$(EXPERIMENT) bench $(CASE) --out $(RESULTS)/bench --z3 "$(Z3)" $(TIMEOUT_FLAG) \
		$(if $(REPEAT),--runs $(REPEAT)) $(if $(HAS_PROJECTS),$(PROJECT_FLAGS))

scaling: $(EQMUT) $(EXPERIMENTS) ## the cost of ten times the input, along each limited dimension
	@$(EXPERIMENT) scaling --out $(RESULTS)/scaling $(if $(REPEAT),--runs $(REPEAT))

mutantbench: $(EQMUT) $(EXPERIMENTS) ## judge MutantBench's mutants (DATA=its checkout, PROGRAM=Min for one)
	$(if $(DATA),,$(error set DATA to a checkout of github.com/MutantBench/MutantBench))
	@$(EXPERIMENT) mutantbench "$(DATA)" $(PROGRAM) --out $(RESULTS)/mutantbench $(TIMEOUT_FLAG)
