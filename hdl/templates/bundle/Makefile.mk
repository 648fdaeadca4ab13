# Checks {{ name }}. It needs Verilator 5 or Icarus Verilog, and not ricemill.
# {{ notice }}

VERILATOR ?= verilator
IVERILOG  ?= iverilog
VVP       ?= vvp
# Changes the stalls, and the state that Verilator powers up in.
SEED      ?= 1

# Verilator's makefile refuses a folder whose path has spaces. Every path here is relative, so it is
# not told the folder's name.
VERILATOR_BUILD = --cc --exe --build -j 2 --prefix Vcore -o tb --x-assign unique --x-initial unique \
    -MAKEFLAGS "-s CURDIR=. OPT_FAST=-O1 OPT_GLOBAL=-O0"

.PHONY: lint sim sim-icarus clean
.PHONY:{% for part in parts %} lint-{{ part.role }} sim-{{ part.role }} sim-icarus-{{ part.role }}{% endfor %}

{% for target in ["lint", "sim", "sim-icarus"] -%}
{{ target }}:{% for part in parts %} {{ target }}-{{ part.role }}{% endfor %}
{% endfor %}
{%- for part in parts %}
{%- let rtl = "{}_RTL"|format(part.role|upper) %}
{{ rtl }} ={% for file in part.rtl() %} \
    {{ file.path }}
{%- endfor %}

lint-{{ part.role }}:
	$(VERILATOR) --lint-only -Wall $({{ rtl }})

sim-{{ part.role }}:
	mkdir -p build
	cd build && $(VERILATOR) $(VERILATOR_BUILD) --Mdir {{ part.role }} \
	    $(addprefix ../,$({{ rtl }}) {{ part.path("tb", "_tb.cpp") }})
	build/{{ part.role }}/tb +seed=$(SEED)

sim-icarus-{{ part.role }}:
	mkdir -p build
	$(IVERILOG) -g2005 -Wall -o build/{{ part.role }}.vvp {{ part.path("tb", "_tb.v") }} $({{ rtl }})
	$(VVP) -N build/{{ part.role }}.vvp +seed=$(SEED)
{% endfor %}
{%- if let Some(stem) = c_decoder %}
# The C decoder's example: build/decode < STREAM prints the samples.
build/decode: decoder/example.c decoder/{{ stem }}.c decoder/{{ stem }}.h
	mkdir -p build
	$(CC) -std=c99 -O2 -Wall -Wextra -Wconversion $(CFLAGS) -o $@ $(filter %.c,$^)
{% endif %}
clean:
	rm -rf build
