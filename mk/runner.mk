# The Java that runs beside the subject: its lints, and its measurement on real projects.

RUNNER := java/runner/src/main
RUNNER_OUT ?= target/runner
# The javac of a JDK 24 or later, for the half of the runner that only those can compile.
NEW_JAVAC ?= $(firstword $(wildcard /usr/lib/jvm/*-2[4-9]-*/bin/javac /usr/lib/jvm/*-[3-9][0-9]-*/bin/javac))
RUNNER_LINTS := -Xlint:all,-exports,-missing-explicit-ctor -Werror -proc:none
comma := ,

.PHONY: kills lint-runner

kills: $(EQMUT) $(EXPERIMENTS) ## kill labelled mutants and check the tests (LOGS=, CSV=, LANG3=, COLLECTIONS=; or PROJECTS=)
	$(if $(or $(PROJECTS),$(and $(LOGS),$(CSV),$(LANG3),$(COLLECTIONS))),,$(error see docs/performance.md for the folders))
	@mk/setup.sh test
	@$(EXPERIMENT) kills --out $(RESULTS)/kills $(TIMEOUT_FLAG) $(or $(PROJECTS),\
		$(LOGS)/csv-different.log$(comma)$(CSV)/src/main/java \
		$(LOGS)/lang-different.log$(comma)$(LANG3)/src/main/java \
		$(LOGS)/collections-different.log$(comma)$(COLLECTIONS)/src/main/java)

lint: lint-runner

lint-runner:
	@mk/setup.sh maven
	if javac -version 2>&1 | grep -Eq 'javac (1[7-9]|2[0-3])'; then \
		javac $(RUNNER_LINTS) -d $(RUNNER_OUT)/asm \
			--add-exports java.base/jdk.internal.org.objectweb.asm=eqmut.runner \
			$$(find $(RUNNER)/java $(RUNNER)/java-asm -name '*.java'); fi
	$(if $(NEW_JAVAC),$(NEW_JAVAC) $(RUNNER_LINTS) -d $(RUNNER_OUT)/classfile \
		$$(find $(RUNNER)/java $(RUNNER)/java-classfile -name '*.java'),\
		@echo "No JDK 24 or later: java-classfile gets only checkstyle. NEW_JAVAC names one.")
	$(MVN) --file java/runner/pom.xml -Doutput="$(abspath $(RUNNER_OUT))" checkstyle:check
