# The committed models, which minion-models/README.md describes. A test keeps them fresh.

MODELS ?= minion-models

# $(call mult_model,NAME,sed's edit of Mult.java,flags,the kept model's tag)
mult_model = work=$$(mktemp -d) && trap 'rm -rf "$$work"' EXIT && \
	sed '$(2)' subjects/Mult.java > "$$work/Mult.java" && \
	$(EQMUT) compare subjects/Mult.java "$$work/Mult.java" $(3) --models "$$work" >/dev/null && \
	cp "$$work/Mult/mutant.$(4).minion" "$(MODELS)/$(1).minion"

.PHONY: models

models: $(EQMUT) ## refresh the committed models in minion-models/
	@mkdir -p "$(MODELS)"
	@$(EQMUT) convert subjects/Mult.java --paper --nd 1 > "$(MODELS)/mult.minion"
	@$(call mult_model,mult-killable,s/i < a/i <= a/,--paper,nd2)
	@$(call mult_model,mult-plain,s/i < a/i <= a/,--paper --plain,nd2)
	@$(call mult_model,mult-equivalent,s/return res/return res++/,--paper --nd-max 2,nd2)
	@$(call mult_model,mult-diverges,s/i < a/i != a/,--solver-only,nd2.endless)
	@ls "$(MODELS)"/*.minion
