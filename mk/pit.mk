# The plugin for PIT, and the example of a Maven project.

MVN ?= mvn --batch-mode --quiet
PLUGIN = $(MVN) --file java/pit-plugin/pom.xml -Doutput="$(abspath $(PLUGIN_OUT))"
PLUGIN_OUT ?= target/pit-plugin
# The example is copied there, since tests are added to it.
EXAMPLE_OUT ?= target/maven-example
EXAMPLE_PIT = cd "$(EXAMPLE_OUT)" && $(MVN) test-compile pitest:mutationCoverage $(PIT_FLAGS)

.PHONY: pit-plugin maven-example lint-pit

pit-plugin: $(EQMUT) ## install the plugin for PIT into the local Maven repository
	@mk/setup.sh maven
	$(PLUGIN) -Deqmut.built="$(abspath $(EQMUT))" install

maven-example: pit-plugin ## run PIT with eqmut on examples/maven, add eqmut's tests, and run PIT again
	mkdir -p "$(EXAMPLE_OUT)"
	rm -rf "$(EXAMPLE_OUT)/src" "$(EXAMPLE_OUT)/target"
	cp -R examples/maven/pom.xml examples/maven/src "$(EXAMPLE_OUT)"
	$(EXAMPLE_PIT) -DreportsDirectory=target/before
	cp -R "$(EXAMPLE_OUT)/target/before/eqmut/tests/." "$(EXAMPLE_OUT)/src/test/java"
	$(EXAMPLE_PIT) -DmutationThreshold=100
	@echo "PIT's reports are in $(EXAMPLE_OUT)/target: before/ and pit-reports/"

lint: lint-pit

# The plugin's build has javac's lints as errors, and the test that uses tests/pit/harness too.
lint-pit:
	@mk/setup.sh maven
	$(PLUGIN) compile checkstyle:check
