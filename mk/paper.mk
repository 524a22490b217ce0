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
STUDIES := $(patsubst %,$(RESULTS)/study/%.md,$(or $(STUDY),nd domain share))

.PHONY: paper paper-rows paper-setup study bench scaling mutantbench

$(EXPERIMENTS): $(wildcard examples/experiments/*.rs examples/experiments/*/*.rs) Cargo.lock | $(EQMUT)
	$(CARGO) build --release --locked --example experiments
	@touch $@

paper: ## rerun the paper's Table 1 (SUBJECT=tcas01 for one row)
	$(if $(filter-out $(SUBJECTS),$(SUBJECT)),$(error SUBJECT must be among $(SUBJECTS)))
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN)) paper-rows
	@$(EXPERIMENT) table --out $(RESULTS)/paper$(if $(SUBJECT),/selected) $(ROWS)

paper-rows: $(ROWS)
	@:

# A version's file is rewritten only if its text changes, so an edit to one fault redoes one row.
.PRECIOUS: $(RESULTS)/paper/sources/%/Tcas.java
$(RESULTS)/paper/sources/%/Tcas.java: subjects/tcas/Tcas.java subjects/tcas/faults.tsv | $(EXPERIMENTS)
	@$(EXPERIMENT) tcas $* $@

ROW_FLAGS = $(TIMEOUT_FLAG) -- $(FLAGS)
MEASURE_ROW = $(EXPERIMENT) row $< $@ --models $(RUNS)/paper/$* $(ROW_FLAGS)

# It changes with the flags, so that no table mixes rows of two setups.
SETUP := $(RESULTS)/paper/setup
$(SETUP): paper-setup
	@mkdir -p $(@D)
	@echo "$(ROW_FLAGS)" | cmp -s - $@ || echo "$(ROW_FLAGS)" >$@

$(RESULTS)/paper/rows/%.json: subjects/%.java $(EQMUT) $(SETUP) | $(EXPERIMENTS)
	@$(MEASURE_ROW)

$(TCAS_VERSIONS:%=$(RESULTS)/paper/rows/%.json): $(RESULTS)/paper/rows/%.json: \
		$(RESULTS)/paper/sources/%/Tcas.java $(EQMUT) $(SETUP)
	@$(MEASURE_ROW)

# One study at a time, since each is timed on all cores.
study: ## verdicts and time against nd and the domain (STUDY=nd, domain or share for one)
	@$(MAKE) --no-print-directory --silent -j1 $(STUDIES)
	@for table in $(STUDIES); do echo; echo "$$table"; cat "$$table"; done

$(RESULTS)/study/%.md: $(wildcard subjects/*.java subjects/tcas/*) $(EQMUT) | $(EXPERIMENTS)
	@$(EXPERIMENT) study $* --out $(@D) $(TIMEOUT_FLAG) >/dev/null

bench: $(EQMUT) $(EXPERIMENTS) ## time MINION against Z3 (CASE=tcas, sort, gcd or scaling for one)
	@$(EXPERIMENT) bench $(CASE) --out $(RESULTS)/bench $(TIMEOUT_FLAG) $(if $(REPEAT),--runs $(REPEAT))

scaling: $(EQMUT) $(EXPERIMENTS) ## the cost of ten times the input, along each limited dimension
	@$(EXPERIMENT) scaling --out $(RESULTS)/scaling $(if $(REPEAT),--runs $(REPEAT))

mutantbench: $(EQMUT) $(EXPERIMENTS) ## judge MutantBench's mutants (DATA=its checkout, PROGRAM=Min for one)
	$(if $(DATA),,$(error set DATA to a checkout of github.com/MutantBench/MutantBench))
	@$(EXPERIMENT) mutantbench "$(DATA)" $(PROGRAM) --out $(RESULTS)/mutantbench $(TIMEOUT_FLAG)
