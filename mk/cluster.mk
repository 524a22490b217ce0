# One run as SHARDS parts, on existing schedulers. Every machine must see eqmut, SRC and OUT at
# the same paths. Each part has a folder of its own under OUT, so a rerun continues.

SHARDS ?= 4
PARALLEL_FLAGS ?=
SBATCH_FLAGS ?=

shard_numbers = $(shell seq 0 $$(($(SHARDS) - 1)))
shard_folder = $(OUT)/shard-$(1)-of-$(SHARDS)
shard_results = $(foreach k,$(shard_numbers),"$(call shard_folder,$(k))/results.json")
# The schedulers start `make shard`, which inherits these through the environment.
shard_variables = EQMUT SRC OUT FLAGS SHARDS
shard_command = $(MAKE_COMMAND) -s -o $(EQMUT) shard

.PHONY: parallel slurm shard merge

parallel slurm: export EQMUT := $(EQMUT)
parallel slurm: export SRC := $(SRC)
parallel slurm: export OUT := $(OUT)
parallel slurm: export FLAGS := $(FLAGS)
parallel slurm: export SHARDS := $(SHARDS)

parallel: $(EQMUT) ## judge SRC in SHARDS parts with GNU parallel, and merge them
	@mk/setup.sh parallel
	parallel --workdir . $(addprefix --env ,$(shard_variables)) $(PARALLEL_FLAGS) \
	    $(shard_command) SHARD={} ::: $(shard_numbers)
	@$(MAKE) -s merge

slurm: $(EQMUT) ## judge SRC in SHARDS parts as a Slurm job array, and merge them
	@mkdir -p "$(OUT)"
	sbatch --wait --job-name eqmut --array 0-$(lastword $(shard_numbers)) \
	    --output "$(OUT)/slurm-%A-%a.log" $(SBATCH_FLAGS) \
	    --wrap '$(shard_command) SHARD=$$SLURM_ARRAY_TASK_ID'
	@$(MAKE) -s merge

# The scheduler decides how many run at once, so each takes one core unless Slurm grants more.
shard: $(EQMUT)
	$(EQMUT) check "$(SRC)" --shard $(SHARD)/$(SHARDS) --jobs $${SLURM_CPUS_PER_TASK:-1} \
	    --out "$(call shard_folder,$(SHARD))" --models "$(OUT)/models" $(FLAGS) >/dev/null

merge: $(EQMUT)
	$(EQMUT) merge $(shard_results) --out "$(OUT)"
