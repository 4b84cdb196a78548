# Mutation testing; docs/power.md explains it. ONLY=TEXT keeps to the mutants whose name holds TEXT.
.PHONY: mutation mutation-hosts

mutation-hosts: $(BUILD)/calstep
	$(MAKE) $(SANITIZED_BUILD) all

mutation: mutation-hosts ## score the fuzzer and the conformance corpus against mutants of the machine
	$(PYTHON) -m tests.mutation.score --build $(BUILD) --jobs $(JOBS) --only "$$ONLY"
