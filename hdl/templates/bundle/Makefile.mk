# Checks {{ name }}. It needs any POSIX make, and Verilator 5, Icarus Verilog or Yosys.
# It does not need ricemill.
# {{ notice }}

VERILATOR ?= verilator
IVERILOG  ?= iverilog
VVP       ?= vvp
YOSYS     ?= yosys
ABC       ?= yosys-abc
# The seed changes the stalls, and the state that Verilator powers up in.
SEED      ?= 1
{%- let is_block = parts[0].core.spec().host_fifo().is_some() %}
{%- let bench_ending = ["_tb.cpp", "_tb.v"][is_block as usize] %}
{%- if is_block %}
# With -DRICEMILL_SET_COUNTERS, the testbench makes the long counters wrap. `make coverage` does too.
DEFINES   ?=
{%- endif %}

VERILATOR_BUILD = --cc --exe --no-MMD --prefix Vcore -o tb --x-assign unique --x-initial unique

# Verilator writes a makefile for GNU make, which must not get the flags of the make that runs this one.
# That makefile refuses a folder whose path has spaces. Every path is relative, so CURDIR hides it.
GNU_MAKE ?= "$$(command -v gmake || echo make)"
COMPILE = MAKEFLAGS= MAKELEVEL= $(GNU_MAKE) -s -j 2 -f Vcore.mk CURDIR=. OPT_FAST=-O1 OPT_GLOBAL=-O0

# Runs a check, and notes its result for the table in build/README.md.
RECORD = sh record.sh $@

.PHONY: lint sim sim-icarus prove clean
.PHONY:{% for part in parts %} lint-{{ part.role }} sim-{{ part.role }} sim-icarus-{{ part.role }}{% endfor %}

{% for target in ["lint", "sim", "sim-icarus"] -%}
{{ target }}:{% for part in parts %} {{ target }}-{{ part.role }}{% endfor %}
{% endfor %}
{%- for part in parts %}
{%- let rtl = "{}_RTL"|format(part.role|upper) %}
{%- let bench = part.path("tb", bench_ending) %}
{{ rtl }} ={% for file in part.rtl() %} \
    {{ file.path }}
{%- endfor %}

lint-{{ part.role }}:
	$(VERILATOR) --lint-only -Wall $({{ rtl }})

sim-{{ part.role }}:
	mkdir -p build
	(cd build && $(VERILATOR) $(VERILATOR_BUILD) --Mdir {{ part.role }} \
{%- if is_block %}
	    --main --timing -Wno-MULTIDRIVEN --top-module {{ name }}_tb $(DEFINES) \
{%- endif %}
	    $$(printf '../%s ' $({{ rtl }}) {{ bench }}))
	$(COMPILE) -C build/{{ part.role }}
	$(RECORD) build/{{ part.role }}/tb +seed=$(SEED){% if is_block %} +verilator+rand+reset+2 +verilator+seed+1$(SEED){% endif %}

.PHONY: coverage coverage-{{ part.role }}
coverage: coverage-{{ part.role }}
coverage-{{ part.role }}:
	mkdir -p build
	(cd build && $(VERILATOR) $(VERILATOR_BUILD) --Mdir $@ --coverage-line --coverage-toggle -DSYNTHESIS \
{%- if is_block %}
	    --main --timing -Wno-MULTIDRIVEN --top-module {{ name }}_tb -DRICEMILL_SET_COUNTERS -DRICEMILL_COVERAGE \
{%- endif %}
	    $$(printf '../%s ' $({{ rtl }}) {{ bench }}))
	$(COMPILE) -C build/$@
	build/$@/tb +seed=$(SEED)
	YOSYS='$(YOSYS)' ABC='$(ABC)' $(RECORD) sh tb/coverage.sh build/$@ {{ part.core.top() }} $({{ rtl }})

sim-icarus-{{ part.role }}:
	mkdir -p build
	$(IVERILOG) -g2005 -Wall{% if is_block %} $(DEFINES){% endif %} -o build/{{ part.role }}.vvp {{ part.path("tb", "_tb.v") }} $({{ rtl }})
	$(RECORD) $(VVP) -N build/{{ part.role }}.vvp +seed=$(SEED)
{% endfor %}
prove:
	YOSYS='$(YOSYS)' ABC='$(ABC)' $(RECORD) sh proof/prove.sh
{% if let Some(stem) = c_decoder %}
# The C decoder's example: build/decode < STREAM prints the samples.
build/decode: decoder/example.c decoder/{{ stem }}.c decoder/{{ stem }}.h
	mkdir -p build
	$(CC) -std=c99 -O2 -Wall -Wextra -Wconversion -Idecoder $(CFLAGS) -o $@ decoder/example.c decoder/{{ stem }}.c
{% endif %}
clean:
	rm -rf build
