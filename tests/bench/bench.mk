# The benchmark. docs/performance.md explains its cases.
BENCH_SOURCES := $(wildcard tests/bench/*.c)

.PHONY: bench bench-instructions bench-shares

$(BUILD)/bench: $(call objects,$(BENCH_SOURCES) $(MODEL_SOURCES) $(MACHINE_SOURCES))
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@

bench: $(BUILD)/bench ## time the machine beside the model
	$(BUILD)/bench

bench-instructions: $(BUILD)/bench ## count the machine's instructions with callgrind
	tests/bench/instructions.sh $(BUILD)/bench

bench-shares: $(BUILD)/calstep ## show where `calstep fuzz` spends its time; needs perf
	tests/bench/shares.sh $(BUILD)/calstep
