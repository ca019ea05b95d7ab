# The floating-point benchmark set: each design of the library, compiled at each LUT size.
#   make -f fp_benchmarks.mk [-j N] [FP_DIR=build/fp] [FP_OPS=...] [FP_BITS=...] [FP_SIZES=...] [FP_FORMAT=qasm]
# A circuit is rebuilt only if its design's Verilog, or a file in FP_COMPILER, has changed.

LHRS ?= lhrs
FP_DIR ?= build/fp
FP_OPS ?= add sub mult div cmp square recip sqrt invsqrt exp ln log2 sincos sincospi
FP_BITS ?= 16 32 64
FP_SIZES ?= 6 10 16
FP_FORMAT ?= qasm
# The sources of the designs and of the compiler, for those who edit them.
FP_LIBRARY ?=
FP_COMPILER ?=

fp_designs := $(foreach bits,$(FP_BITS),$(foreach op,$(FP_OPS),$(FP_DIR)/fp_$(op)$(bits)))

.PHONY: fp-circuits
fp-circuits: $(foreach k,$(FP_SIZES),$(fp_designs:=.k$(k).$(FP_FORMAT)))

define fp_design_rules
$(FP_DIR)/fp_$(1)$(2).stamp: $(FP_LIBRARY)
	@mkdir -p $(FP_DIR)
	$(LHRS) fp $(1) --bits $(2) > $$@.v
	@cmp -s $$@.v $$(@:.stamp=.v) && rm $$@.v || mv $$@.v $$(@:.stamp=.v)
	@touch $$@
$(FP_DIR)/fp_$(1)$(2).v: $(FP_DIR)/fp_$(1)$(2).stamp
	@test -f $$@ || $(LHRS) fp $(1) --bits $(2) -o $$@
endef
$(foreach bits,$(FP_BITS),$(foreach op,$(FP_OPS),$(eval $(call fp_design_rules,$(op),$(bits)))))

# The paper's settings: resyn2, then hybrid mapping with def_wo4.
define fp_circuit_rule
$(FP_DIR)/%.k$(1).$(FP_FORMAT): $(FP_DIR)/%.v $(FP_COMPILER)
	$(LHRS) synth $$< -k $(1) --optimize resyn2 -o $$@ --report $(FP_DIR)/$$*.k$(1).json
endef
$(foreach k,$(FP_SIZES),$(eval $(call fp_circuit_rule,$(k))))
