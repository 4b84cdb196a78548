# The proof of the model against spec/formal. docs/assurance.md says what it covers.
.PHONY: prove

prove: ## prove the model against the formal rules; ONLY=NAME proves one function or header
	$(PYTHON) -B -m tests.proof.prove --jobs $(JOBS) --out $(BUILD)/proof $(ONLY)
