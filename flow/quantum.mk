# `make quantum DESIGN=x.v` writes x.qasm, x.real, x.qs and x.json. In your Makefile:
#
#     include $(shell lhrs path makefile)
#
# Set these before or after that line, or on the command line, which also takes the short forms in brackets.
#
#   QUANTUM_DESIGN      the design file [DESIGN, which a Makefile may set too]
#   QUANTUM_TOP         the top module [TOP]
#   QUANTUM_SOURCES     further source files [SOURCES]
#   QUANTUM_INCLUDES    folders to search for included files and tables
#   QUANTUM_DEFINES     macros, each NAME or NAME=VALUE
#   QUANTUM_PARAMETERS  parameters of the top module, each NAME=VALUE
#   QUANTUM_CYCLES      the clock edges to run a clocked design for [CYCLES]
#   QUANTUM_SET         inputs to tie, each PORT=V or PORT=V,V,... [SET]
#   QUANTUM_MAX_QUBITS  the qubit budget [MAX_QUBITS]
#   QUANTUM_FORMATS     some of qasm, qasm3, real, qs and kmx [FORMATS]
#   QUANTUM_OUT         the output folder [OUT]
#   QUANTUM_FLAGS       further arguments of `lhrs synth` [LHRS_FLAGS]
#   QUANTUM_SEARCH      folders to look in for a design that is not in the current one
#   QUANTUM_LHRS        the command that runs lhrs
#
# make's rules cannot carry every file name, so lhrs decides what is up to date. The settings reach it through the
# environment of this one recipe, where no shell reads them.

ifeq ($(origin QUANTUM_HOST_GOAL),undefined)
QUANTUM_HOST_GOAL := $(.DEFAULT_GOAL)

QUANTUM_LHRS ?= lhrs
QUANTUM_SETTINGS := DESIGN TOP SOURCES INCLUDES DEFINES PARAMETERS CYCLES SET MAX_QUBITS FORMATS OUT FLAGS SEARCH
QUANTUM_GIVEN := $(foreach QUANTUM_NAME, \
	DESIGN TOP SOURCES CYCLES SET MAX_QUBITS FORMATS OUT LHRS_FLAGS $(addprefix QUANTUM_,$(QUANTUM_SETTINGS)), \
	$(if $(filter command,$(origin $(QUANTUM_NAME))),$(QUANTUM_NAME)))

# The variable that holds a setting: one from the command line, or else the long form. Only DESIGN has a third.
QUANTUM_SHORT = $(patsubst FLAGS,LHRS_FLAGS,$1)
QUANTUM_HOLDER = $(firstword $(filter QUANTUM_$1,$(QUANTUM_GIVEN)) $(filter $(QUANTUM_SHORT),$(QUANTUM_GIVEN)) \
	$(if $(filter DESIGN/undefined,$1/$(origin QUANTUM_$1)),DESIGN,QUANTUM_$1))
# A Makefile's value may use other variables; one from the environment is text.
QUANTUM_VALUE = $(if $(filter environment undefined,$(origin $1)),$(value $1),$($1))
unexport QUANTUM_HOST_GOAL QUANTUM_SETTINGS QUANTUM_GIVEN QUANTUM_SHORT QUANTUM_HOLDER QUANTUM_VALUE

# Values from the command line are text too. Without this, make would expand them to export them to the recipe.
# Make 3.81 takes `export` and `override` only in separate lines, and later versions need them in one.
$(foreach QUANTUM_NAME,$(QUANTUM_GIVEN), \
	$(if $(filter 3.81,$(MAKE_VERSION)),$(eval quantum: export $(QUANTUM_NAME) := $$(value $(QUANTUM_NAME)))) \
	$(eval quantum: override $(if $(filter 3.81,$(MAKE_VERSION)),,export) $(QUANTUM_NAME) := $$(value $(QUANTUM_NAME))))
$(foreach QUANTUM_NAME,$(QUANTUM_SETTINGS),$(eval \
	quantum: export QUANTUM_ARG_$(QUANTUM_NAME) = $$(call QUANTUM_VALUE,$$(call QUANTUM_HOLDER,$(QUANTUM_NAME)))))
quantum: export QUANTUM_ARG_ALWAYS = $(findstring B,$(filter-out --% -I%,$(firstword $(MFLAGS))))

.PHONY: quantum
quantum:
	@$(QUANTUM_LHRS) synth --from-make

.DEFAULT_GOAL := $(QUANTUM_HOST_GOAL)
endif
