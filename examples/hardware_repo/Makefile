# A hardware repo's own Makefile. `make` lists the sources for a simulator; `make quantum` compiles them with lhrs.

RTL := rtl/checksum.v rtl/end_around_adder.v

build/files.f: $(RTL) Makefile
	mkdir -p build
	printf '%s\n' +incdir+include $(RTL) > $@

.PHONY: clean
clean:
	rm -rf build

DESIGN = rtl/checksum.v
QUANTUM_SOURCES = $(RTL)
QUANTUM_INCLUDES = include
QUANTUM_OUT = build/quantum
include $(shell lhrs path makefile)
