read_liberty cells.lib
read_verilog gates.v
link_design {{ core.top() }}
set_cmd_units -time ns

create_clock -name aclk -period {{ period_ns }} [get_ports aclk]
set_input_delay -clock aclk 0 [get_ports {aresetn
{%- for port in core.ports() if port.is_input %} {{ port.name }}*{% endfor %}}]
set_output_delay -clock aclk 0 [all_outputs]
report_checks -path_delay max -path_group aclk -digits 4

set_power_activity -global -activity {{ activity }}
report_power -digits 6
