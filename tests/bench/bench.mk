# The benchmark. docs/machine.md explains its cases.
BENCH_SOURCES := $(wildcard tests/bench/*.c)

.PHONY: bench bench-instructions

$(BUILD)/bench: $(call objects,$(BENCH_SOURCES) $(MODEL_SOURCES) $(MACHINE_SOURCES))
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@

bench: $(BUILD)/bench ## time the machine beside the model
	$(BUILD)/bench

bench-instructions: $(BUILD)/bench ## count the machine's instructions with callgrind
	tests/bench/instructions.sh $(BUILD)/bench
